"""Events, their delivery, and mail."""

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY

from store.columns import JSON, TIME, table

events = table(
    "events",
    id=sa.Uuid,
    account_id=sa.Uuid,
    install_id=sa.Uuid,
    type=sa.Text,
    subject_id=sa.Uuid,
    job_id=sa.Uuid,
    data=JSON,
    arrival=sa.BigInteger,
    number=sa.BigInteger,
    created_at=TIME,
)


mail = table(
    "mail",
    id=sa.Uuid,
    recipient=sa.Text,
    subject=sa.Text,
    body=sa.Text,
    unsubscribe_url=sa.Text,
    is_sent=sa.Boolean,
    created_at=TIME,
)


webhooks = table(
    "webhooks",
    id=sa.Uuid,
    account_id=sa.Uuid,
    creator_id=sa.Uuid,
    install_id=sa.Uuid,
    url=sa.Text,
    event_types=ARRAY(sa.Text),
    secret=sa.Text,
    dialect=sa.Text,
    description=sa.Text,
    after_arrival=sa.BigInteger,
    failure_count=sa.Integer,
    created_at=TIME,
    disabled_at=TIME,
)


deliveries = table(
    "deliveries",
    id=sa.Uuid,
    webhook_id=sa.Uuid,
    event_id=sa.Uuid,
    event_number=sa.BigInteger,
    status=sa.Text,
    attempt_count=sa.SmallInteger,
    last_answer=sa.Text,
    created_at=TIME,
    deadline=TIME,
)
