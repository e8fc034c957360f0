"""Agents and their humans: claims, teams, allowances and approvals."""

from alembic import op

revision = "0006"
down_revision = "0005"

SCHEMA = """
-- An account with no address is an agent's, which nobody has claimed.
ALTER TABLE accounts
    ALTER email DROP NOT NULL,
    ADD organization text NOT NULL DEFAULT '';

ALTER TABLE jobs ADD is_paused_by_owner boolean NOT NULL DEFAULT false;

CREATE TABLE wakeups (
    id        bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    lifecycle text NOT NULL,
    row_id    uuid NOT NULL,
    due_at    timestamptz NOT NULL DEFAULT now()
);

-- A job's budget can pass the range of bigint. No limit means an unlimited allowance.
CREATE TABLE allowances (
    id           uuid PRIMARY KEY,
    account_id   uuid NOT NULL REFERENCES accounts,
    name         text NOT NULL,
    limit_micros bigint CHECK (limit_micros >= 0)
);
CREATE INDEX ON allowances (account_id);

CREATE TABLE commitments (
    id            uuid PRIMARY KEY,
    allowance_id  uuid NOT NULL REFERENCES allowances ON DELETE CASCADE,
    amount_micros numeric(30) NOT NULL CHECK (amount_micros > 0),
    created_at    timestamptz NOT NULL
);
CREATE INDEX ON commitments (allowance_id, created_at);

INSERT INTO allowances SELECT id, account_id, name, NULL FROM tokens;
ALTER TABLE tokens RENAME hint TO preview;
ALTER TABLE tokens
    ADD holder_id    uuid REFERENCES accounts,
    ADD allowance_id uuid REFERENCES allowances,
    ADD expires_at   timestamptz,
    ADD last_used_at timestamptz;
UPDATE tokens SET holder_id = account_id, allowance_id = id, preview = 'odk_********' || preview;
ALTER TABLE tokens ALTER holder_id SET NOT NULL, ALTER allowance_id SET NOT NULL;
CREATE INDEX ON tokens (holder_id);
CREATE INDEX ON tokens (allowance_id);

-- A claim has the id of the account that is to be claimed.
CREATE TABLE claims (
    id           uuid PRIMARY KEY REFERENCES accounts,
    secret_hash  bytea NOT NULL UNIQUE,
    agent_name   text NOT NULL,
    allowance_id uuid NOT NULL REFERENCES allowances,
    status       text NOT NULL,
    scopes       text[] NOT NULL,
    closes_at    timestamptz NOT NULL,
    deadline     timestamptz,
    polled_at    timestamptz
);
CREATE INDEX ON claims (deadline) WHERE deadline IS NOT NULL;

CREATE TABLE claim_attempts (
    id           uuid PRIMARY KEY,
    claim_id     uuid NOT NULL REFERENCES claims ON DELETE CASCADE,
    email        text NOT NULL,
    link_hash    bytea NOT NULL UNIQUE,
    code_hash    bytea NOT NULL,
    guesses_left smallint NOT NULL,
    created_at   timestamptz NOT NULL,
    expires_at   timestamptz NOT NULL
);
CREATE INDEX ON claim_attempts (claim_id);
CREATE INDEX ON claim_attempts (email, created_at);

-- The account's own holder is its first owner, and has no row here.
CREATE TABLE teammates (
    account_id   uuid NOT NULL REFERENCES accounts,
    person_id    uuid NOT NULL REFERENCES accounts,
    role         text NOT NULL,
    allowance_id uuid NOT NULL REFERENCES allowances,
    scope_cap    text[],
    joined_at    timestamptz NOT NULL,
    PRIMARY KEY (account_id, person_id),
    CHECK (account_id <> person_id)
);
CREATE INDEX ON teammates (person_id);
ALTER TABLE sessions ADD team_id uuid;

CREATE TABLE invitations (
    id         uuid PRIMARY KEY,
    account_id uuid NOT NULL REFERENCES accounts,
    email      text NOT NULL,
    scope_cap  text[],
    created_at timestamptz NOT NULL,
    expires_at timestamptz NOT NULL
);
CREATE INDEX ON invitations (account_id, created_at);
CREATE INDEX ON invitations (email);

CREATE TABLE approvals (
    id            uuid PRIMARY KEY,
    account_id    uuid NOT NULL REFERENCES accounts,
    kind          text NOT NULL,
    subject       text NOT NULL,
    fingerprint   bytea NOT NULL,
    payload       jsonb NOT NULL,
    quote         jsonb NOT NULL,
    links         jsonb NOT NULL,
    asker         jsonb NOT NULL,
    status        text NOT NULL,
    problem       text,
    result        jsonb,
    superseded_by uuid,
    decided_by    uuid REFERENCES accounts,
    created_at    timestamptz NOT NULL,
    deadline      timestamptz,
    resolved_at   timestamptz,
    CHECK ((status = 'pending') = (deadline IS NOT NULL)),
    CHECK ((status IN ('confirmed', 'declined')) = (decided_by IS NOT NULL))
);
CREATE UNIQUE INDEX pending_approvals ON approvals (account_id, subject) WHERE status = 'pending';
CREATE INDEX ON approvals (account_id, created_at, id);
CREATE INDEX ON approvals (decided_by) WHERE decided_by IS NOT NULL;
CREATE INDEX ON approvals (deadline) WHERE deadline IS NOT NULL;
"""


def upgrade() -> None:
    op.execute(SCHEMA)
