"""What the audit checks of projects."""

CHECKS = {
    "Every item's counts agree with its pages and answers, and are within its overlap": """
        WITH places (project_id, number, is_answer) AS (
            SELECT project_id, item_number, true FROM answers a
            JOIN submissions s ON s.id = a.submission_id
            WHERE status IN ('pending', 'approved', 'auto_approved')
            UNION ALL
            SELECT project_id, unnest(item_numbers), false FROM pages WHERE status = 'leased'
        )
        SELECT concat('item ', number, ' of project ', project_id, ' counts ', i.taken, ' and ',
                      i.answered, ' of ', overlap, '; its rows say ', p.taken, ' and ', p.answered)
        FROM items i FULL JOIN (
            SELECT project_id, number, count(*) AS taken,
                   count(*) FILTER (WHERE is_answer) AS answered
            FROM places GROUP BY 1, 2
        ) p USING (project_id, number)
        WHERE (i.taken, i.answered) IS DISTINCT FROM (coalesce(p.taken, 0), coalesce(p.answered, 0))
           OR p.taken > overlap
    """,
    "Every page is priced by its answers, and nobody has answered more than they may": """
        SELECT concat('submission ', s.id, ' costs ', gross_micros, ' for ', a.total, ' answers')
        FROM submissions s JOIN jobs j ON j.id = job_id AND is_project, LATERAL (
            SELECT count(*) AS total FROM answers WHERE submission_id = s.id
        ) a WHERE gross_micros <> a.total * pay_micros OR answer_count IS DISTINCT FROM a.total
        UNION ALL
        SELECT concat('item ', item_number, ' of project ', p.id, ' has ', count(*),
                      ' answers from ', contributor_id)
        FROM answers JOIN projects p ON p.id = project_id WHERE submission_id IS NOT NULL
        GROUP BY p.id, item_number, contributor_id
        HAVING count(*) > CAST(p.terms ->> 'per_person' AS integer)
    """,
    "Nobody has checked their own answer": """
        SELECT concat('answer ', checked.id, ' has a vote of its own author')
        FROM items i JOIN answers checked ON checked.id = answer_id
        JOIN answers vote ON (vote.project_id, vote.item_number) = (i.project_id, number)
        WHERE vote.submission_id IS NOT NULL AND vote.contributor_id = checked.contributor_id
    """,
    "Every project's counts agree with its items, and it is within what was committed": """
        SELECT concat('project ', p.id, ' counts ',
                      (items_total, items_done, answers_wanted, answers_taken, answers_total),
                      ', with room for ', p.room,
                      ', ', answers_paid, ' paid and ', committed_micros,
                      ' committed; its rows say ', i, ', with ', s.paid, ' paid')
        FROM projects p JOIN jobs j USING (id), LATERAL (
            SELECT count(*) AS total,
                   count(*) FILTER (WHERE answered = overlap OR role <> 'work') AS done,
                   coalesce(sum(overlap), 0) AS wanted, coalesce(sum(taken), 0) AS taken,
                   coalesce(sum(answered), 0) AS answered, coalesce(sum(room), 0) AS room
            FROM items WHERE project_id = p.id
        ) i, LATERAL (
            SELECT coalesce(sum(answer_count), 0) AS paid FROM submissions
            WHERE job_id = p.id AND status IN ('approved', 'auto_approved')
        ) s
        WHERE (items_total, items_done, answers_wanted, answers_taken, answers_total, answers_paid)
              <> (i.total, i.done, i.wanted, i.taken, i.answered, s.paid)
           OR p.room <> i.room
           OR checked_id IS NULL AND committed_micros < pay_micros * CASE
                  WHEN is_paused THEN i.taken ELSE i.wanted + i.room END
    """,
}
