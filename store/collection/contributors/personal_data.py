"""What bonuses hold about one person."""

SECTIONS = {
    "bonuses_received": """
        SELECT id, gross_micros - fee_micros AS net_micros, reason, created_at
        FROM bonuses WHERE account_id = :id
    """,
    "bonuses_paid": """
        SELECT id, known_as, gross_micros, reason, created_at FROM bonuses WHERE buyer_id = :id
    """,
}
ERASURE = ("UPDATE bonuses SET reason = '' WHERE :id IN (buyer_id, account_id)",)
