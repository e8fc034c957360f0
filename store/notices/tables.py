"""Notices, and where they are sent."""

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY

from store.columns import TIME, table

notices = table(
    "notices",
    id=sa.Uuid,
    account_id=sa.Uuid,
    topic=sa.Text,
    news=sa.Text,
    path=sa.Text,
    count=sa.Integer,
    amount_micros=sa.BigInteger,
    title=sa.Text,
    reason=sa.Text,
    author_id=sa.Uuid,
    once_key=sa.Text,
    is_unsent=sa.Boolean,
    is_read=sa.Boolean,
    created_at=TIME,
)


notice_boxes = table(
    "notice_boxes",
    id=sa.Uuid,
    muted_mail=ARRAY(sa.Text),
    muted_push=ARRAY(sa.Text),
    deadline=TIME,
)


push_subscriptions = table(
    "push_subscriptions",
    session_id=sa.Uuid,
    account_id=sa.Uuid,
    endpoint=sa.Text,
    public_key=sa.LargeBinary,
    auth_secret=sa.LargeBinary,
    created_at=TIME,
)


pushes = table("pushes", id=sa.Uuid, session_id=sa.Uuid, payload=sa.Text, created_at=TIME)
