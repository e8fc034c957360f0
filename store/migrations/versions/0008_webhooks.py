"""The order of events, and their delivery to webhooks."""

from alembic import op

revision = "0008"
down_revision = "0007"

SCHEMA = """
-- `arrival` is the order of writing. `number` is the order of reading: see store/events.py.
CREATE SEQUENCE event_arrivals;
CREATE SEQUENCE event_numbers;
ALTER TABLE events
    ADD data    jsonb,
    ADD arrival bigint NOT NULL DEFAULT nextval('event_arrivals'),
    ADD number  bigint;
CREATE INDEX unnumbered_events ON events (account_id, arrival) WHERE number IS NULL;
CREATE INDEX numbered_events ON events (account_id, number) WHERE number IS NOT NULL;

CREATE TABLE webhooks (
    id              uuid PRIMARY KEY,
    account_id      uuid NOT NULL REFERENCES accounts,
    creator_id      uuid NOT NULL REFERENCES accounts,
    url             text NOT NULL,
    event_types     text[] NOT NULL,
    secret          text NOT NULL,
    after_arrival   bigint NOT NULL DEFAULT nextval('event_arrivals'),
    failure_count   integer NOT NULL,
    created_at      timestamptz NOT NULL,
    disabled_at     timestamptz
);
CREATE INDEX ON webhooks (account_id);
CREATE INDEX ON webhooks (creator_id);

CREATE TABLE deliveries (
    id            uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    webhook_id    uuid NOT NULL REFERENCES webhooks ON DELETE CASCADE,
    event_id      uuid NOT NULL REFERENCES events,
    event_number  bigint NOT NULL,
    status        text NOT NULL DEFAULT 'queued',
    attempt_count smallint NOT NULL DEFAULT 0,
    last_answer   text,
    created_at    timestamptz NOT NULL DEFAULT now(),
    deadline      timestamptz,
    UNIQUE (webhook_id, event_number)
);
CREATE INDEX open_deliveries ON deliveries (webhook_id, status, event_number)
    WHERE status IN ('queued', 'sending');
CREATE INDEX ON deliveries (deadline) WHERE deadline IS NOT NULL;
CREATE INDEX ON deliveries (created_at);
"""


def upgrade() -> None:
    op.execute(SCHEMA)
