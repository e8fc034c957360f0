"""Signing in, mail, appeals, reports and the operators' log."""

from alembic import op

revision = "0005"
down_revision = "0004"

SCHEMA = """
ALTER TABLE accounts
    ADD is_operator       boolean NOT NULL DEFAULT false,
    ADD terms_accepted_at timestamptz,
    ADD deleted_at        timestamptz;
ALTER TABLE tokens
    ADD name text NOT NULL DEFAULT '',
    ADD hint text NOT NULL DEFAULT '';
ALTER TABLE jobs
    ADD is_by_agent boolean NOT NULL DEFAULT true,
    ADD is_blocked  boolean NOT NULL DEFAULT false;
CREATE INDEX ON submissions (buyer_id, reviewed_at) WHERE reviewed_at IS NOT NULL;

CREATE TABLE sessions (
    id         uuid PRIMARY KEY,
    account_id uuid NOT NULL REFERENCES accounts,
    key_hash   bytea NOT NULL UNIQUE,
    expires_at timestamptz NOT NULL
);
CREATE INDEX ON sessions (account_id);
CREATE INDEX ON sessions (expires_at);

CREATE TABLE identities (
    issuer     text NOT NULL,
    subject    text NOT NULL,
    account_id uuid NOT NULL REFERENCES accounts,
    PRIMARY KEY (issuer, subject)
);
CREATE INDEX ON identities (account_id);

CREATE TABLE sign_in_codes (
    id           uuid PRIMARY KEY,
    email        text NOT NULL,
    network      text NOT NULL,
    code_hash    bytea NOT NULL,
    guesses_left smallint NOT NULL,
    created_at   timestamptz NOT NULL
);
CREATE INDEX ON sign_in_codes (email, created_at);
CREATE INDEX ON sign_in_codes (network, created_at);

CREATE TABLE mail (
    id         uuid PRIMARY KEY,
    recipient  text NOT NULL,
    subject    text NOT NULL,
    body       text NOT NULL,
    is_sent    boolean NOT NULL DEFAULT false,
    created_at timestamptz NOT NULL DEFAULT now()
);

-- A submission's appeal has its id.
CREATE TABLE appeals (
    id         uuid PRIMARY KEY REFERENCES submissions,
    author_id  uuid NOT NULL REFERENCES accounts,
    text       text NOT NULL,
    status     text NOT NULL,
    created_at timestamptz NOT NULL
);
CREATE INDEX ON appeals (author_id);
CREATE INDEX open_appeals ON appeals (created_at) WHERE status = 'open';

CREATE TABLE reports (
    id         uuid PRIMARY KEY,
    job_id     uuid NOT NULL REFERENCES jobs,
    author_id  uuid NOT NULL REFERENCES accounts,
    text       text NOT NULL,
    status     text NOT NULL,
    created_at timestamptz NOT NULL
);
CREATE INDEX ON reports (author_id);
CREATE UNIQUE INDEX open_reports ON reports (job_id, author_id) WHERE status = 'open';

-- An action with no operator was taken at the command line.
CREATE TABLE operator_actions (
    id          uuid PRIMARY KEY,
    operator_id uuid REFERENCES accounts,
    action      text NOT NULL,
    subject_id  uuid,
    note        text NOT NULL,
    created_at  timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX ON operator_actions (created_at, id);
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON operator_actions
FOR EACH STATEMENT EXECUTE FUNCTION refuse_edit();
"""


def upgrade() -> None:
    op.execute(SCHEMA)
