"""Collection jobs, their members, their submissions and their media."""

from alembic import op

revision = "0003"
down_revision = "0002"

SCHEMA = """
CREATE EXTENSION IF NOT EXISTS vector;

CREATE TABLE media (
    id              uuid PRIMARY KEY,
    owner_id        uuid NOT NULL REFERENCES accounts,
    key             text NOT NULL UNIQUE,
    preview_key     text,
    modality        text NOT NULL,
    size_bytes      bigint NOT NULL,
    width           integer,
    height          integer,
    duration_ms     integer,
    original_sha256 text,
    clean_sha256    text,
    embedding       vector,
    embedding_model text,
    keep_until      timestamptz,  -- set on an example that no job may be using
    is_discarded    boolean NOT NULL DEFAULT false,
    CHECK ((embedding IS NULL) = (embedding_model IS NULL))
);
CREATE INDEX ON media USING hash (original_sha256);
CREATE INDEX ON media USING hash (clean_sha256);
CREATE INDEX ON media (keep_until) WHERE keep_until IS NOT NULL;
CREATE UNIQUE INDEX ON media (preview_key) WHERE preview_key IS NOT NULL;
CREATE INDEX media_discarded ON media (id) WHERE is_discarded;

CREATE TABLE jobs (
    id              uuid PRIMARY KEY,
    buyer_id        uuid NOT NULL REFERENCES accounts,
    modality        text NOT NULL,
    instructions    text NOT NULL,
    title           text NOT NULL,
    tags            text[] NOT NULL,
    search_text     text NOT NULL,
    pay_micros      bigint NOT NULL CHECK (pay_micros > 0),
    target          integer NOT NULL,
    example_id      uuid REFERENCES media ON DELETE SET NULL,
    example_text    text,
    orientation     text,
    max_seconds     integer,
    language        text,
    min_characters  integer,
    max_characters  integer,
    audio_category  text,
    countries       text[],
    visibility      text NOT NULL,
    share_token     text UNIQUE,
    max_members     integer,
    is_paused       boolean NOT NULL,
    submitted_count integer NOT NULL,
    pending_count   integer NOT NULL CHECK (pending_count >= 0),
    approved_count  integer NOT NULL,
    created_at      timestamptz NOT NULL,
    deleted_at      timestamptz,
    CONSTRAINT within_target CHECK (approved_count BETWEEN 0 AND target)
) WITH (fillfactor = 80);
CREATE INDEX ON jobs (buyer_id, created_at, id) WHERE deleted_at IS NULL;
CREATE INDEX ON jobs (example_id) WHERE example_id IS NOT NULL;
CREATE INDEX jobs_words ON jobs USING gin (to_tsvector('english', search_text));
CREATE INDEX jobs_feed ON jobs (created_at, id)
WHERE deleted_at IS NULL AND NOT is_paused AND visibility = 'public';

CREATE TABLE members (
    job_id     uuid NOT NULL REFERENCES jobs,
    account_id uuid NOT NULL REFERENCES accounts,
    joined_at  timestamptz NOT NULL DEFAULT now(),
    banned_at  timestamptz,
    PRIMARY KEY (job_id, account_id)
);
CREATE INDEX ON members (account_id);

CREATE TABLE allowed_emails (
    id         uuid PRIMARY KEY,
    job_id     uuid NOT NULL REFERENCES jobs,
    email      text NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now(),
    UNIQUE (job_id, email)
);

-- A submission's file, if it has one, is the media row with the same id.
CREATE TABLE submissions (
    id             uuid PRIMARY KEY,
    job_id         uuid NOT NULL REFERENCES jobs,
    buyer_id       uuid NOT NULL REFERENCES accounts,
    contributor_id uuid NOT NULL REFERENCES accounts,
    modality       text NOT NULL,
    status         text NOT NULL,
    gross_micros   bigint NOT NULL,
    fee_micros     bigint NOT NULL,
    text           text,
    created_at     timestamptz NOT NULL,
    pending_since  timestamptz NOT NULL,
    deadline       timestamptz,
    reviewed_at    timestamptz,
    reason         text,
    CHECK (buyer_id <> contributor_id),
    CHECK (fee_micros >= 0 AND fee_micros < gross_micros),
    CHECK (deadline IS NOT NULL OR status NOT IN ('pending', 'held'))
);
CREATE INDEX ON submissions (job_id, created_at, id);
CREATE INDEX ON submissions (job_id, status, created_at, id);
CREATE INDEX ON submissions (contributor_id, created_at, id);
CREATE INDEX ON submissions (deadline, id) WHERE deadline IS NOT NULL;
"""


def upgrade() -> None:
    op.execute(SCHEMA)
