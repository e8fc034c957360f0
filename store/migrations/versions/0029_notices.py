"""Notices, how each person wants them, and the browsers that they are pushed to."""

from alembic import op

revision = "0029"
down_revision = "0028"

SCHEMA = """
CREATE TABLE notices (
    id            uuid PRIMARY KEY,
    account_id    uuid NOT NULL REFERENCES accounts,
    topic         text NOT NULL,
    news          text NOT NULL,
    path          text NOT NULL,
    count         integer NOT NULL,
    amount_micros bigint NOT NULL,
    title         text NOT NULL,
    reason        text NOT NULL,
    author_id     uuid,
    once_key      text,
    is_unsent     boolean NOT NULL,
    is_read       boolean NOT NULL DEFAULT false,
    created_at    timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX ON notices (account_id, created_at, id);
CREATE INDEX ON notices (created_at);
CREATE INDEX ON notices (author_id) WHERE author_id IS NOT NULL;
CREATE UNIQUE INDEX ON notices (account_id, once_key) WHERE once_key IS NOT NULL;
CREATE INDEX unread_notices ON notices (account_id) WHERE NOT is_read;
CREATE INDEX unsent_notices ON notices (account_id) WHERE is_unsent;

-- The id is its account's. An account with no row wants everything.
CREATE TABLE notice_boxes (
    id         uuid PRIMARY KEY REFERENCES accounts,
    muted_mail text[] NOT NULL DEFAULT '{}',
    muted_push text[] NOT NULL DEFAULT '{}',
    deadline   timestamptz
);
CREATE INDEX ON notice_boxes (deadline) WHERE deadline IS NOT NULL;

-- A browser is pushed to for as long as it is signed in.
CREATE TABLE push_subscriptions (
    session_id  uuid PRIMARY KEY REFERENCES sessions ON DELETE CASCADE,
    account_id  uuid NOT NULL REFERENCES accounts,
    endpoint    text NOT NULL,
    public_key  bytea NOT NULL,
    auth_secret bytea NOT NULL,
    created_at  timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX ON push_subscriptions (account_id);
CREATE INDEX ON push_subscriptions USING hash (endpoint);

CREATE TABLE pushes (
    id         uuid PRIMARY KEY,
    session_id uuid NOT NULL REFERENCES push_subscriptions ON DELETE CASCADE,
    payload    text NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX ON pushes (session_id);

ALTER TABLE mail ADD unsubscribe_url text;

INSERT INTO installation (name, value)
VALUES ('push_secret', concat(gen_random_uuid(), gen_random_uuid(), gen_random_uuid()));
"""


def upgrade() -> None:
    op.execute(SCHEMA)
