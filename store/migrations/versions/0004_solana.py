"""Deposits, and the transfers that we send."""

from alembic import op

revision = "0004"
down_revision = "0003"

SCHEMA = """
CREATE TABLE deposit_addresses (
    number         bigint PRIMARY KEY,
    address        text NOT NULL UNIQUE,
    token_account  text NOT NULL UNIQUE,
    account_id     uuid UNIQUE REFERENCES accounts,
    last_signature text,
    unswept_micros bigint NOT NULL DEFAULT 0 CHECK (unswept_micros >= 0)
);
CREATE INDEX spare_addresses ON deposit_addresses (number) WHERE account_id IS NULL;

CREATE TABLE deposits (
    id            uuid PRIMARY KEY,
    account_id    uuid NOT NULL REFERENCES accounts,
    signature     text NOT NULL,
    token_account text NOT NULL,
    amount_micros bigint NOT NULL CHECK (amount_micros > 0),
    created_at    timestamptz NOT NULL,
    UNIQUE (signature, token_account)
);

CREATE TABLE transfers (
    id            uuid PRIMARY KEY,
    kind          text NOT NULL,
    account_id    uuid NOT NULL REFERENCES accounts,
    address       text NOT NULL,
    amount_micros bigint NOT NULL CHECK (amount_micros > 0),
    status        text NOT NULL,
    reason        text,
    signature     text UNIQUE,
    created_at    timestamptz NOT NULL,
    CHECK ((signature IS NOT NULL) = (status = 'confirmed'))
);
CREATE INDEX ON transfers (account_id, created_at, id);
CREATE INDEX open_transfers ON transfers (id) WHERE status IN ('pending', 'waiting');
CREATE UNIQUE INDEX one_sweep_at_a_time ON transfers (address)
WHERE kind = 'sweep' AND status IN ('pending', 'waiting');

CREATE TABLE attempts (
    signature         text PRIMARY KEY,
    transfer_id       uuid NOT NULL REFERENCES transfers,
    signed_bytes      bytea NOT NULL,
    signed_at_slot    bigint NOT NULL,
    last_valid_height bigint NOT NULL,
    fate              text NOT NULL
);
CREATE INDEX ON attempts (transfer_id);
-- This is what "exactly once" rests on: a second transaction cannot be stored, and so cannot be
-- sent, while the first could land or once it has.
CREATE UNIQUE INDEX one_live_attempt ON attempts (transfer_id) WHERE fate IN ('unknown', 'landed');

CREATE TABLE sanctioned_addresses (address text PRIMARY KEY);
"""


def upgrade() -> None:
    op.execute(SCHEMA)
