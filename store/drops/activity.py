"""Drops in the operator's figures. One that is not paid for has not been posted."""

from store.kind import Activity

ACTIVITY = (
    Activity(
        label="Drops",
        filled_when="it has its first entry",
        posted="""
            SELECT account_id AS buyer_id, created_at AS posted_at,
                   (SELECT min(entered_at) FROM drop_claims WHERE drop_id = d.id) AS filled_at
            FROM drops d WHERE created_at >= :since AND closes_at IS NOT NULL
        """,
        sent="SELECT person_id AS author_id FROM drop_claims WHERE entered_at >= :since",
    ),
)
