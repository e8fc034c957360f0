"""The files that have passed the gate, and the uploads that are on their way to it."""

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY

from store.columns import JSON, TIME, Vector, table

media = table(
    "media",
    id=sa.Uuid,
    owner_id=sa.Uuid,
    key=sa.Text,
    preview_key=sa.Text,
    modality=sa.Text,
    size_bytes=sa.BigInteger,
    width=sa.Integer,
    height=sa.Integer,
    duration_ms=sa.Integer,
    original_sha256=sa.Text,
    clean_sha256=sa.Text,
    embedding=Vector,
    embedding_model=sa.Text,
    appraisal=JSON,
    keep_until=TIME,
    is_withheld=sa.Boolean,
    is_discarded=sa.Boolean,
)

uploads = table(
    "uploads",
    id=sa.Uuid,
    owner_id=sa.Uuid,
    size_bytes=sa.BigInteger,
    received_bytes=sa.BigInteger,
    piece_ids=ARRAY(sa.Uuid),
    metadata=sa.Text,
    expires_at=TIME,
)
