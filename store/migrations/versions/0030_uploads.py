"""Uploads that can be resumed."""

from alembic import op

revision = "0030"
down_revision = "0029"

SCHEMA = """
CREATE TABLE uploads (
    id uuid PRIMARY KEY,
    owner_id uuid NOT NULL REFERENCES accounts,
    size_bytes bigint NOT NULL,
    received_bytes bigint NOT NULL CHECK (received_bytes BETWEEN 0 AND size_bytes),
    piece_ids uuid[] NOT NULL,
    metadata text NOT NULL,
    expires_at timestamptz NOT NULL
);
CREATE INDEX ON uploads (owner_id);
CREATE INDEX ON uploads (expires_at);
"""


def upgrade() -> None:
    op.execute(SCHEMA)
