"""A job's own caps, and the timing of work."""

from alembic import op

revision = "0028"
down_revision = "0027"

SCHEMA = """
ALTER TABLE jobs ADD hourly_cap integer, ADD daily_cap integer;

CREATE TABLE job_visits (
    account_id uuid NOT NULL REFERENCES accounts,
    job_id     uuid NOT NULL REFERENCES jobs,
    opened_at  timestamptz NOT NULL,
    PRIMARY KEY (account_id, job_id)
);
ALTER TABLE submissions ADD opened_at timestamptz;

CREATE INDEX timed_submissions ON submissions (job_id, contributor_id, created_at)
WHERE reviewed_at IS NOT NULL AND (opened_at IS NOT NULL OR answer_count IS NOT NULL);
CREATE INDEX timed_files ON scored_files (job_id, contributor_id, created_at)
WHERE status IN ('approved', 'rejected');
"""


def upgrade() -> None:
    op.execute(SCHEMA)
