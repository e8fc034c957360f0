"""Accounts, their keys, their commands and their events."""

from alembic import op

revision = "0001"
down_revision = None

SCHEMA = """
CREATE TABLE installation (name text PRIMARY KEY, value text NOT NULL);

CREATE UNLOGGED TABLE workers (
    id      uuid NOT NULL,
    queue   text NOT NULL,
    model   text,
    seen_at timestamptz NOT NULL,
    PRIMARY KEY (id, queue)
);

CREATE TABLE accounts (
    id         uuid PRIMARY KEY,
    email      text NOT NULL UNIQUE,
    name       text NOT NULL,
    is_active  boolean NOT NULL DEFAULT true,
    created_at timestamptz NOT NULL DEFAULT now()
);

CREATE TABLE tokens (
    id         uuid PRIMARY KEY,
    account_id uuid NOT NULL REFERENCES accounts,
    key_hash   bytea NOT NULL UNIQUE,
    scopes     text[] NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now(),
    revoked_at timestamptz
);
CREATE INDEX ON tokens (account_id);

-- Unlogged, because a crash may forgive a minute's requests.
CREATE UNLOGGED TABLE rate_limits (
    subject_id uuid NOT NULL,
    bucket     text NOT NULL,
    hits       timestamptz[] NOT NULL,
    PRIMARY KEY (subject_id, bucket)
);

CREATE TABLE commands (
    id              uuid PRIMARY KEY,
    account_id      uuid NOT NULL REFERENCES accounts,
    kind            text NOT NULL,
    idempotency_key text,
    fingerprint     bytea NOT NULL,
    payload         jsonb,
    outcome         jsonb,
    refusal         jsonb,
    created_at      timestamptz NOT NULL DEFAULT now(),
    UNIQUE (account_id, idempotency_key),
    CHECK (num_nonnulls(payload, outcome, refusal) = 1)
);
CREATE INDEX ON commands (created_at);
CREATE INDEX commands_open ON commands (id) WHERE payload IS NOT NULL;

CREATE TABLE events (
    id         uuid PRIMARY KEY,
    account_id uuid NOT NULL REFERENCES accounts,
    type       text NOT NULL,
    subject_id uuid NOT NULL,
    job_id     uuid,
    created_at timestamptz NOT NULL
);
"""


def upgrade() -> None:
    op.execute(SCHEMA)
