"""Hiring: listings, profiles, proposals, contracts and messages."""

from alembic import op

revision = "0009"
down_revision = "0008"

SCHEMA = """
CREATE TABLE listings (
    id           uuid PRIMARY KEY,
    account_id   uuid NOT NULL REFERENCES accounts,
    status       text NOT NULL,
    particulars  jsonb NOT NULL,
    source       jsonb NOT NULL,
    import_key   text,
    report       jsonb NOT NULL,
    instructions text NOT NULL,
    is_listed    boolean NOT NULL,
    has_passed_moderation boolean NOT NULL,
    words        tsvector,
    last_change  text,
    changed_at   timestamptz,
    created_at   timestamptz NOT NULL,
    updated_at   timestamptz NOT NULL,
    published_at timestamptz,
    UNIQUE (account_id, import_key)
);
CREATE INDEX ON listings (account_id, created_at, id);
CREATE INDEX ON listings (published_at, id) WHERE is_listed;
CREATE INDEX ON listings USING gin (words) WHERE is_listed;
CREATE INDEX ON listings (changed_at) WHERE changed_at IS NOT NULL;

CREATE TABLE publications (
    id         uuid PRIMARY KEY,
    account_id uuid NOT NULL REFERENCES accounts,
    created_at timestamptz NOT NULL
);
CREATE INDEX ON publications (account_id, created_at);

CREATE TABLE listing_shares (
    listing_id uuid NOT NULL REFERENCES listings,
    person_id  uuid NOT NULL REFERENCES accounts,
    PRIMARY KEY (person_id, listing_id)
);
CREATE INDEX ON listing_shares (listing_id);

CREATE TABLE saved_listings (
    listing_id uuid NOT NULL REFERENCES listings,
    person_id  uuid NOT NULL REFERENCES accounts,
    PRIMARY KEY (person_id, listing_id)
);

CREATE TABLE profiles (
    id      uuid PRIMARY KEY REFERENCES accounts,
    handle  text NOT NULL UNIQUE,
    details jsonb NOT NULL
);

CREATE TABLE proposals (
    id           uuid PRIMARY KEY,
    listing_id   uuid NOT NULL REFERENCES listings,
    trainer_id   uuid NOT NULL REFERENCES profiles,
    status       text NOT NULL,
    payment_type text,
    bid_micros   bigint CHECK (bid_micros > 0),
    letter       text NOT NULL,
    interview    jsonb,
    invited_at   timestamptz,
    created_at   timestamptz NOT NULL,
    updated_at   timestamptz NOT NULL,
    UNIQUE (trainer_id, listing_id)
);
CREATE INDEX ON proposals (listing_id, created_at, id);

CREATE TABLE contracts (
    id               uuid PRIMARY KEY,
    account_id       uuid NOT NULL REFERENCES accounts,
    trainer_id       uuid NOT NULL REFERENCES profiles,
    listing_id       uuid NOT NULL REFERENCES listings,
    proposal_id      uuid NOT NULL UNIQUE REFERENCES proposals,
    title            text NOT NULL,
    payment_type     text NOT NULL,
    rate_micros      bigint NOT NULL CHECK (rate_micros > 0),
    estimated_volume numeric,
    rating           smallint CHECK (rating BETWEEN 1 AND 5),
    comment          text NOT NULL,
    created_at       timestamptz NOT NULL,
    updated_at       timestamptz NOT NULL,
    ended_at         timestamptz,
    deadline         timestamptz,
    CHECK (account_id <> trainer_id)
);
CREATE INDEX ON contracts (account_id, created_at, id);
CREATE INDEX ON contracts (trainer_id, created_at, id);
CREATE INDEX ON contracts (listing_id);
CREATE INDEX ON contracts (deadline) WHERE deadline IS NOT NULL;

CREATE TABLE milestones (
    id                    uuid PRIMARY KEY,
    contract_id           uuid NOT NULL REFERENCES contracts,
    number                integer NOT NULL,
    name                  text NOT NULL,
    description           text NOT NULL,
    amount_micros         bigint NOT NULL CHECK (amount_micros > 0),
    volume                numeric,
    due_at                timestamptz,
    status                text NOT NULL,
    fee_micros            bigint NOT NULL,
    initiation_fee_micros bigint NOT NULL,
    paid_micros           bigint NOT NULL CHECK (paid_micros BETWEEN 0 AND amount_micros),
    note                  text NOT NULL,
    complaint             text NOT NULL,
    created_at            timestamptz NOT NULL,
    deadline              timestamptz,
    UNIQUE (contract_id, number),
    CHECK ((status = 'paid') = (paid_micros > 0))
);
CREATE INDEX disputed_milestones ON milestones (id) WHERE status = 'disputed';

CREATE TABLE invoices (
    id           uuid PRIMARY KEY,
    number       bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
    kind         text NOT NULL,
    milestone_id uuid NOT NULL REFERENCES milestones,
    created_at   timestamptz NOT NULL,
    UNIQUE (milestone_id, kind)
);

CREATE TABLE conversations (
    id             uuid PRIMARY KEY,
    kind           text NOT NULL,
    account_id     uuid NOT NULL REFERENCES accounts,
    listing_id     uuid NOT NULL REFERENCES listings,
    name           text NOT NULL,
    adds_new_hires boolean NOT NULL,
    is_read_only   boolean NOT NULL,
    message_count  integer NOT NULL,
    updated_at     timestamptz NOT NULL
);
CREATE INDEX ON conversations (account_id, updated_at, id);
CREATE INDEX ON conversations (listing_id);

-- The trainers in a conversation. Its other side is whoever can open its listing.
CREATE TABLE participants (
    conversation_id uuid NOT NULL REFERENCES conversations,
    trainer_id      uuid NOT NULL REFERENCES profiles,
    PRIMARY KEY (conversation_id, trainer_id)
);
CREATE INDEX ON participants (trainer_id);

CREATE TABLE messages (
    id               uuid PRIMARY KEY,
    conversation_id  uuid NOT NULL REFERENCES conversations,
    number           integer NOT NULL,
    sender_id        uuid REFERENCES accounts,
    is_from_employer boolean NOT NULL,
    content          text NOT NULL,
    created_at       timestamptz NOT NULL,
    UNIQUE (conversation_id, number)
);
CREATE INDEX ON messages (sender_id);

CREATE TABLE bookmarks (
    conversation_id uuid NOT NULL REFERENCES conversations,
    person_id       uuid NOT NULL REFERENCES accounts,
    read_count      integer NOT NULL,
    PRIMARY KEY (person_id, conversation_id)
);
"""


def upgrade() -> None:
    op.execute(SCHEMA)
