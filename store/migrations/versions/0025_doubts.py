"""The operator's queue of jobs whose words are doubtful."""

from alembic import op

revision = "0025"
down_revision = "0024"

SCHEMA = """
-- The id is that of a job of any kind.
CREATE TABLE doubts (
    id         uuid PRIMARY KEY,
    account_id uuid NOT NULL REFERENCES accounts,
    passages   jsonb NOT NULL,
    status     text NOT NULL,
    created_at timestamptz NOT NULL
);
CREATE INDEX ON doubts (account_id);
CREATE INDEX open_doubts ON doubts (created_at) WHERE status = 'open';

-- Wordings that the language model has allowed, for jobs that may go live later.
CREATE TABLE cleared_wordings (
    account_id uuid NOT NULL REFERENCES accounts,
    digest     bytea NOT NULL,
    created_at timestamptz NOT NULL,
    PRIMARY KEY (account_id, digest)
);
"""


def upgrade() -> None:
    op.execute(SCHEMA)
