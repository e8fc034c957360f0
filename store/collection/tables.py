"""Collection jobs, and the work that is sent to them."""

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY

from store.columns import TIME, table

jobs = table(
    "jobs",
    id=sa.Uuid,
    buyer_id=sa.Uuid,
    modality=sa.Text,
    instructions=sa.Text,
    license=sa.Text,
    permitted_use=sa.Text,
    shows_people=sa.Boolean,
    title=sa.Text,
    tags=ARRAY(sa.Text),
    search_text=sa.Text,
    pay_micros=sa.BigInteger,
    target=sa.Integer,
    example_id=sa.Uuid,
    example_text=sa.Text,
    orientation=sa.Text,
    max_seconds=sa.Integer,
    language=sa.Text,
    min_characters=sa.Integer,
    max_characters=sa.Integer,
    audio_category=sa.Text,
    countries=ARRAY(sa.Text),
    visibility=sa.Text,
    share_token=sa.Text,
    max_members=sa.Integer,
    hourly_cap=sa.Integer,
    daily_cap=sa.Integer,
    is_paused=sa.Boolean,
    is_paused_by_owner=sa.Boolean,
    is_blocked=sa.Boolean,
    is_by_agent=sa.Boolean,
    is_project=sa.Boolean,
    submitted_count=sa.Integer,
    pending_count=sa.Integer,
    approved_count=sa.Integer,
    created_at=TIME,
    deleted_at=TIME,
)
members = table("members", job_id=sa.Uuid, account_id=sa.Uuid, joined_at=TIME, banned_at=TIME)
allowed_emails = table("allowed_emails", id=sa.Uuid, job_id=sa.Uuid, email=sa.Text, created_at=TIME)
submissions = table(
    "submissions",
    id=sa.Uuid,
    job_id=sa.Uuid,
    buyer_id=sa.Uuid,
    contributor_id=sa.Uuid,
    modality=sa.Text,
    status=sa.Text,
    gross_micros=sa.BigInteger,
    fee_micros=sa.BigInteger,
    text=sa.Text,
    created_at=TIME,
    opened_at=TIME,
    pending_since=TIME,
    deadline=TIME,
    reviewed_at=TIME,
    reason=sa.Text,
    answer_count=sa.Integer,
    is_blocked=sa.Boolean,
)
job_visits = table("job_visits", account_id=sa.Uuid, job_id=sa.Uuid, opened_at=TIME)
rankings = table(
    "rankings",
    job_id=sa.Uuid,
    created_at=TIME,
    ids=ARRAY(sa.Uuid),
    likenesses=ARRAY(sa.REAL),
    note=sa.Text,
    next_after=sa.Uuid,
)
reminders = table("reminders", buyer_id=sa.Uuid, covers_until=TIME)
