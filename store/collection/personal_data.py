"""What collection jobs hold about one person."""

from store.collection import jobs
from store.collection.contributors import personal_data as contributors
from store.collection.projects import personal_data as projects
from store.kind import PersonalData

_SECTIONS = {
    "submissions": """
        SELECT s.id, job_id, status, gross_micros - fee_micros AS pay_micros, text, reason,
               created_at, reviewed_at, :media_url || m.key AS file_url
        FROM submissions s LEFT JOIN media m ON m.id = s.id AND NOT (is_discarded OR is_withheld)
        WHERE contributor_id = :id
    """,
    "memberships": "SELECT job_id, joined_at, banned_at FROM members WHERE account_id = :id",
    "job_visits": "SELECT job_id, opened_at FROM job_visits WHERE account_id = :id",
    "jobs": """
        SELECT id, instructions, example_text, pay_micros, target, created_at, deleted_at
        FROM jobs WHERE buyer_id = :id AND NOT is_project
    """,
}
_IS_BUSY = """
    SELECT true FROM submissions WHERE contributor_id = :id AND status IN ('pending', 'held')
"""
_UNPAID_WORK = """
    SELECT id FROM submissions
    WHERE contributor_id = :id AND status IN ('rejected', 'expired', 'cancelled')
"""
_ERASURE = (
    """UPDATE media SET keep_until = now()
       WHERE id IN (SELECT example_id FROM jobs WHERE buyer_id = :id)""",
    """UPDATE jobs SET is_paused = true, is_blocked = true, title = 'A job whose buyer has left',
       instructions = '', example_text = NULL, search_text = '', tags = '{}'
       WHERE buyer_id = :id""",
    "DELETE FROM allowed_emails WHERE job_id IN (SELECT id FROM jobs WHERE buyer_id = :id)",
    # Another's allowlist keeps a placeholder, since emptying it would let anyone in.
    "UPDATE allowed_emails SET email = :placeholder WHERE email = :email",
    """UPDATE approvals SET payload = replace(payload::text, :email, :placeholder)::jsonb,
                            quote = replace(quote::text, :email, :placeholder)::jsonb
       WHERE payload #> '{draft,allowed_emails}' ? :email""",
    "DELETE FROM job_visits WHERE account_id = :id",
    # A ban stays, for the other accounts of the mailbox.
    "DELETE FROM members WHERE account_id = :id AND banned_at IS NULL",
    f"UPDATE media SET is_discarded = true WHERE id IN ({_UNPAID_WORK})",
    f"UPDATE submissions SET text = NULL, reason = NULL, deadline = NULL "
    f"WHERE id IN ({_UNPAID_WORK})",
)


PERSONAL_DATA = PersonalData(
    sections=_SECTIONS | projects.SECTIONS | contributors.SECTIONS,
    is_busy=f"{_IS_BUSY} UNION {projects.IS_BUSY}",
    erasure=(*_ERASURE, *projects.ERASURE, *contributors.ERASURE),
    lock=jobs.lock_all_involving,
)
