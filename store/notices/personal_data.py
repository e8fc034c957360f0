"""What notices hold about one person. Their subscriptions end with their sessions."""

SECTIONS = {
    "notices": """
        SELECT topic, news, path, count, amount_micros, title, reason, is_read, created_at
        FROM notices WHERE account_id = :id ORDER BY created_at
    """,
    "muted_notices": "SELECT muted_mail, muted_push FROM notice_boxes WHERE id = :id",
    "push_subscriptions": """
        SELECT endpoint, created_at FROM push_subscriptions WHERE account_id = :id
    """,
}
ERASURE = (
    "DELETE FROM notice_boxes WHERE id = :id",
    "DELETE FROM notices WHERE account_id = :id",
    "UPDATE notices SET title = '', reason = '', author_id = NULL WHERE author_id = :id",
)
