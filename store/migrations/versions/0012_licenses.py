"""What an export needs: a job's licence, and when a scored file was paid for."""

from alembic import op

revision = "0012"
down_revision = "0011"

SCHEMA = """
ALTER TABLE jobs ADD license text NOT NULL DEFAULT 'proprietary';
ALTER TABLE scored_files ADD approved_at timestamptz;
UPDATE scored_files SET approved_at = scored_at WHERE status = 'approved';
"""


def upgrade() -> None:
    op.execute(SCHEMA)
