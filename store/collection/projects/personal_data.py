"""What projects hold about one person."""

SECTIONS = {
    "answers": """
        SELECT a.submission_id, a.project_id, content AS "values", (
            SELECT json_object_agg(field, :media_url || key)
            FROM answer_files f JOIN media USING (id)
            WHERE f.project_id = a.project_id AND f.contributor_id = :id
              AND content ->> field = CAST(f.id AS text) AND NOT is_discarded
        ) AS file_urls
        FROM submissions s JOIN answers a ON a.submission_id = s.id
        WHERE s.contributor_id = :id AND content IS NOT NULL
    """,
    "about_you": """
        SELECT project_id, pseudonym, about_you, barred_at FROM project_people
        WHERE account_id = :id
    """,
    "projects": """
        SELECT id, terms, created_at FROM projects JOIN jobs USING (id) WHERE buyer_id = :id
    """,
}
IS_BUSY = "SELECT true FROM pages WHERE contributor_id = :id AND status = 'leased'"

_THEIRS = "SELECT id FROM jobs WHERE buyer_id = :id"
_UNPAID = """
    submission_id IN (SELECT id FROM submissions WHERE contributor_id = :id AND status = 'rejected')
"""
ERASURE = (
    f"""UPDATE media SET is_discarded = true WHERE id IN (
        SELECT f.id FROM answers a JOIN answer_files f USING (project_id, contributor_id)
        WHERE {_UNPAID} AND content ->> field = CAST(f.id AS text)
    )""",
    f"UPDATE answers SET content = NULL WHERE {_UNPAID}",
    "UPDATE project_people SET about_you = NULL WHERE account_id = :id",
    f"""UPDATE media SET is_discarded = true
        WHERE id IN (SELECT id FROM project_files WHERE project_id IN ({_THEIRS}))""",
    f"""UPDATE items SET key = id, data = '{{}}', files = NULL, gold = NULL, guess = NULL,
                         why = NULL
        WHERE project_id IN ({_THEIRS})""",
    f"""UPDATE projects SET terms = terms - 'guidelines' - 'invite'
                                    || jsonb_build_object('title', 'A project whose buyer has left')
        WHERE id IN ({_THEIRS})""",
)
