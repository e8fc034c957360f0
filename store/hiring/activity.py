"""Listings in the operator's figures."""

from store.kind import Activity

ACTIVITY = (
    Activity(
        label="Listings",
        filled_when="it has its first hire",
        posted="""
            SELECT account_id AS buyer_id, published_at AS posted_at,
                   (SELECT min(created_at) FROM contracts WHERE listing_id = l.id) AS filled_at
            FROM listings l WHERE published_at >= :since
        """,
        sent="""
            SELECT trainer_id AS author_id FROM proposals
            WHERE created_at >= :since AND bid_micros IS NOT NULL
              AND status NOT IN ('STARTED', 'INVITED')
        """,
    ),
)
