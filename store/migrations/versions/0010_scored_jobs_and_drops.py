"""Scored jobs and drops, and what they need of media, webhooks and events."""

from alembic import op

revision = "0010"
down_revision = "0009"

SCHEMA = """
INSERT INTO installation (name, value)
SELECT name, concat(gen_random_uuid(), gen_random_uuid(), gen_random_uuid())
FROM unnest(ARRAY['link_secret', 'sandbox_encryption_secret']) AS name;

ALTER TABLE media ADD appraisal jsonb;
ALTER TABLE webhooks ADD dialect text NOT NULL DEFAULT 'opentrain',
                     ADD description text NOT NULL DEFAULT '';
-- An event can be replayed.
ALTER TABLE deliveries DROP CONSTRAINT deliveries_webhook_id_event_number_key;
CREATE INDEX ON deliveries (webhook_id, event_number);
CREATE INDEX ON events (account_id, arrival) WHERE type LIKE 'scored%';
CREATE INDEX ON events (job_id, arrival) WHERE type LIKE 'scored%';

CREATE TABLE scoring_defaults (
    account_id      uuid PRIMARY KEY REFERENCES accounts,
    min_star_rating smallint NOT NULL
);

CREATE TABLE scored_jobs (
    id             uuid PRIMARY KEY,
    account_id     uuid NOT NULL REFERENCES accounts,
    terms          jsonb NOT NULL,
    status         text NOT NULL,
    approved_count integer NOT NULL CHECK (approved_count >= 0),
    taken_count    integer NOT NULL CHECK (taken_count >= 0),
    free_count     integer NOT NULL CHECK (free_count >= 0),
    rating         smallint,
    feedback       text,
    created_at     timestamptz NOT NULL,
    completed_at   timestamptz,
    cancelled_at   timestamptz
);
CREATE INDEX ON scored_jobs (account_id, created_at, id);
CREATE INDEX ON scored_jobs (created_at, id) WHERE free_count > 0;

CREATE TABLE slots (
    id             uuid PRIMARY KEY,
    job_id         uuid NOT NULL REFERENCES scored_jobs,
    contributor_id uuid NOT NULL REFERENCES accounts,
    places         smallint NOT NULL CHECK (places >= 0),
    created_at     timestamptz NOT NULL,
    deadline       timestamptz,
    CHECK ((places > 0) = (deadline IS NOT NULL))
);
CREATE UNIQUE INDEX ON slots (contributor_id, job_id) WHERE deadline IS NOT NULL;
CREATE INDEX ON slots (job_id) WHERE deadline IS NOT NULL;

CREATE TABLE scored_files (
    id             uuid PRIMARY KEY,
    job_id         uuid NOT NULL REFERENCES scored_jobs,
    slot_id        uuid NOT NULL REFERENCES slots,
    contributor_id uuid NOT NULL REFERENCES accounts,
    status         text NOT NULL,
    is_retry       boolean NOT NULL,
    gross_micros   bigint NOT NULL,
    fee_micros     bigint NOT NULL CHECK (fee_micros BETWEEN 0 AND gross_micros),
    details        jsonb NOT NULL,
    origin         jsonb NOT NULL,
    stars          smallint,
    reasoning      text NOT NULL,
    annotations    jsonb,
    created_at     timestamptz NOT NULL,
    scored_at      timestamptz,
    deadline       timestamptz
);
CREATE INDEX ON scored_files (job_id, created_at, id);
CREATE INDEX ON scored_files (contributor_id, created_at, id);
CREATE INDEX ON scored_files (deadline) WHERE deadline IS NOT NULL;

CREATE TABLE drops (
    id                 uuid PRIMARY KEY,
    account_id         uuid NOT NULL REFERENCES accounts,
    prompt             text NOT NULL,
    pack               text NOT NULL,
    price_micros       bigint NOT NULL CHECK (price_micros > 0),
    fee_micros         bigint NOT NULL CHECK (fee_micros BETWEEN 0 AND price_micros),
    time_limit_seconds integer NOT NULL,
    sealed_variables   text,
    attachments        jsonb NOT NULL,
    status             text NOT NULL,
    is_cancelling      boolean NOT NULL,
    ranked_by          text,
    created_at         timestamptz NOT NULL,
    updated_at         timestamptz NOT NULL,
    closes_at          timestamptz,
    deadline           timestamptz
);
CREATE INDEX ON drops (account_id, created_at, id);
CREATE INDEX ON drops (created_at, id) WHERE status = 'open';
CREATE INDEX ON drops (updated_at) WHERE status = 'verified';
CREATE INDEX ON drops (deadline) WHERE deadline IS NOT NULL;

CREATE TABLE drop_claims (
    id          uuid PRIMARY KEY,
    drop_id     uuid NOT NULL REFERENCES drops,
    person_id   uuid NOT NULL REFERENCES accounts,
    agent_id    text,
    created_at  timestamptz NOT NULL,
    expires_at  timestamptz NOT NULL,
    entered_at  timestamptz,
    text        text NOT NULL,
    attachments jsonb NOT NULL,
    rank        smallint,
    grade       text,
    rationale   text NOT NULL,
    paid_micros bigint NOT NULL CHECK (paid_micros >= 0),
    UNIQUE (drop_id, person_id)
);
CREATE INDEX ON drop_claims (person_id, created_at, id);

CREATE TABLE attachments (
    id           uuid PRIMARY KEY,
    owner_id     uuid NOT NULL REFERENCES accounts,
    name         text NOT NULL,
    size_bytes   bigint NOT NULL,
    content_type text NOT NULL,
    blob_key     text NOT NULL,
    keep_until   timestamptz
);
CREATE INDEX ON attachments (owner_id);
CREATE INDEX ON attachments (keep_until) WHERE keep_until IS NOT NULL;
"""


def upgrade() -> None:
    op.get_bind().exec_driver_sql(SCHEMA.replace("%", "%%"))
