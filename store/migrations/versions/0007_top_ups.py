"""Top-ups, and money that is paid by card."""

from alembic import op

revision = "0007"
down_revision = "0006"

SCHEMA = """
ALTER TABLE entries
    DROP CONSTRAINT book_has_owner,
    ADD CONSTRAINT book_has_owner
        CHECK ((account_id IS NULL) = (book IN ('fees', 'custody', 'cards')));

CREATE TABLE top_ups (
    id              uuid PRIMARY KEY,
    account_id      uuid NOT NULL REFERENCES accounts,
    amount_micros   bigint NOT NULL CHECK (amount_micros > 0),
    received_micros bigint NOT NULL,
    status          text NOT NULL,
    checkout_id     text UNIQUE,
    created_at      timestamptz NOT NULL,
    completed_at    timestamptz,
    deadline        timestamptz
);
CREATE INDEX ON top_ups (account_id, status);
CREATE INDEX ON top_ups (deadline) WHERE deadline IS NOT NULL;

ALTER TABLE deposits ADD top_up_id uuid REFERENCES top_ups;

-- A top-up has one checkout, and its payment has the top-up's id.
CREATE TABLE card_payments (
    id            uuid PRIMARY KEY REFERENCES top_ups,
    amount_micros bigint NOT NULL CHECK (amount_micros > 0),
    reference     text NOT NULL,
    credited_at   timestamptz
);
"""


def upgrade() -> None:
    op.execute(SCHEMA)
