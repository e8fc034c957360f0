"""Scored jobs in the operator's figures."""

from store.kind import Activity

ACTIVITY = (
    Activity(
        label="Scored jobs",
        filled_when="the last file that it needs is approved",
        posted="""
            SELECT account_id AS buyer_id, created_at AS posted_at, completed_at AS filled_at
            FROM scored_jobs WHERE created_at >= :since
        """,
        sent="SELECT contributor_id AS author_id FROM scored_files WHERE created_at >= :since",
    ),
)
