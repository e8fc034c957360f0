"""What the audit checks of bonuses, and of contributors' totals."""

CHECKS = {
    "Every bonus has moved exactly its amount": """
        WITH differences (subject_id, account_id, book, amount_micros) AS (
            SELECT p.subject_id, e.account_id, e.book, e.amount_micros
            FROM postings p JOIN entries e ON e.posting_id = p.id
            WHERE p.kind = 'payment' AND starts_with(p.key, 'bonus:')
            UNION ALL SELECT id, buyer_id, 'available', gross_micros FROM bonuses
            UNION ALL SELECT id, account_id, 'available', fee_micros - gross_micros FROM bonuses
            UNION ALL SELECT id, NULL, 'fees', -fee_micros FROM bonuses
        )
        SELECT concat('bonus ', subject_id, ' is off by ', sum(amount_micros), ' in ', book)
        FROM differences GROUP BY subject_id, account_id, book HAVING sum(amount_micros) <> 0
    """,
    "Every contributor's totals agree with their pages": """
        SELECT concat('account ', account_id, ' counts ', (answers_paid, answers_rejected,
                      earned_micros), ' paid, rejected and earned in project ', project_id,
                      '; its pages say ', (paid, rejected, earned))
        FROM contributions FULL JOIN (
            SELECT job_id AS project_id, contributor_id AS account_id,
                   sum(answer_count * is_paid) AS paid,
                   sum(answer_count * CAST(status = 'rejected' AS integer)) AS rejected,
                   sum((gross_micros - fee_micros) * is_paid) AS earned
            FROM submissions, CAST(status IN ('approved', 'auto_approved') AS integer) is_paid
            WHERE answer_count IS NOT NULL GROUP BY 1, 2
        ) pages USING (project_id, account_id)
        WHERE (answers_paid, answers_rejected, earned_micros)
              IS DISTINCT FROM (paid, rejected, earned)
    """,
}
