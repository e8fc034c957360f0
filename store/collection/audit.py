"""What the audit checks of collection jobs."""

from store.collection.contributors import audit as contributors
from store.collection.projects import audit as projects
from store.kind import Audit

_PRICED = """
    SELECT id, buyer_id, contributor_id, gross_micros, fee_micros,
           status IN ('pending', 'held') AS is_open,
           status IN ('approved', 'auto_approved') AS is_paid
    FROM submissions
    UNION ALL
    SELECT id, buyer_id, contributor_id, cardinality(item_numbers) * pay_micros, 0, true, false
    FROM pages WHERE status = 'leased'
"""
_CHECKS = {
    "Earmarks equal the price of the work that awaits a decision": f"""
        SELECT concat('account ', account_id, ' has ', coalesce(e.total, 0), ' earmarked for ',
                      coalesce(s.total, 0), ' of open work')
        FROM (
            SELECT account_id, sum(amount_micros) AS total FROM entries
            WHERE book = 'earmarked' GROUP BY 1
        ) e FULL JOIN (
            SELECT buyer_id AS account_id, sum(gross_micros) AS total FROM ({_PRICED}) priced
            WHERE is_open GROUP BY 1
        ) s USING (account_id)
        WHERE coalesce(e.total, 0) <> coalesce(s.total, 0)
    """,
    "Every submission has moved exactly the money that its status calls for": f"""
        WITH priced AS ({_PRICED}), differences (subject_id, account_id, book, amount_micros) AS (
            SELECT p.subject_id, e.account_id, e.book, e.amount_micros
            FROM postings p JOIN entries e ON e.posting_id = p.id
            WHERE p.kind IN ('earmark', 'payment', 'release') AND NOT starts_with(p.key, 'bonus:')
            UNION ALL SELECT id, buyer_id, 'available', gross_micros
                      FROM priced WHERE is_open OR is_paid
            UNION ALL SELECT id, buyer_id, 'earmarked', -gross_micros FROM priced WHERE is_open
            UNION ALL SELECT id, contributor_id, 'available', fee_micros - gross_micros
                      FROM priced WHERE is_paid
            UNION ALL SELECT id, NULL, 'fees', -fee_micros FROM priced WHERE is_paid
        )
        SELECT concat('submission ', subject_id, ' is off by ', sum(amount_micros), ' in ', book,
                      ' of ', coalesce(account_id::text, 'the platform'))
        FROM differences GROUP BY subject_id, account_id, book HAVING sum(amount_micros) <> 0
    """,
    "Every job's counters and stage agree with its submissions": """
        SELECT concat('job ', j.id, ' counts ', j.approved_count, ' of ', j.target, ' approved, ',
                      j.pending_count, ' pending and ', j.submitted_count, ' in all; its rows say ',
                      s.paid, ', ', s.pending, ' and ', s.total, ', with ', s.held, ' held')
        FROM jobs j, LATERAL (
            SELECT count(*) AS total,
                   count(*) FILTER (WHERE status = 'pending') AS pending,
                   count(*) FILTER (WHERE status = 'held') AS held,
                   count(*) FILTER (WHERE status IN ('approved', 'auto_approved')) AS paid
            FROM submissions WHERE job_id = j.id
        ) s
        WHERE (j.approved_count, j.pending_count, j.submitted_count) <> (s.paid, s.pending, s.total)
           OR s.paid > j.target
           OR (s.paid = j.target AND s.pending > 0)
           OR (j.deleted_at IS NOT NULL AND s.paid + s.pending + s.held > 0)
    """,
}

AUDIT = Audit(checks=_CHECKS | projects.CHECKS | contributors.CHECKS)
