"""Invitation links, and the indexes by which the operator's figures read only recent rows."""

from alembic import op

revision = "0026"
down_revision = "0025"

SCHEMA = """
CREATE TABLE invitation_links (
    id           uuid PRIMARY KEY,
    token        text NOT NULL UNIQUE,
    label        text NOT NULL,
    mailed_count integer NOT NULL DEFAULT 0,
    created_at   timestamptz NOT NULL DEFAULT now()
);
CREATE TABLE arrivals (
    account_id uuid PRIMARY KEY REFERENCES accounts,
    link_id    uuid NOT NULL REFERENCES invitation_links
);
CREATE INDEX ON arrivals (link_id);

CREATE INDEX actions_by_subject ON operator_actions (subject_id) WHERE subject_id IS NOT NULL;
CREATE INDEX operators ON accounts (mailbox) WHERE is_operator;
CREATE INDEX recent_accounts ON accounts (created_at);
CREATE INDEX recent_postings ON postings (created_at) INCLUDE (id, kind)
WHERE kind NOT IN ('earmark', 'release');
CREATE INDEX recent_jobs ON jobs (created_at);
CREATE INDEX recent_projects ON projects (started_at);
CREATE INDEX recent_submissions ON submissions (created_at) INCLUDE (contributor_id, answer_count);
CREATE INDEX recent_scored_jobs ON scored_jobs (created_at);
CREATE INDEX recent_scored_files ON scored_files (created_at);
CREATE INDEX recent_drops ON drops (created_at);
CREATE INDEX recent_drop_entries ON drop_claims (entered_at);
CREATE INDEX recent_listings ON listings (published_at);
CREATE INDEX recent_proposals ON proposals (created_at);
"""


def upgrade() -> None:
    op.execute(SCHEMA)
