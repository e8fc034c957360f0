"""The columns that queries use. Constraints, indexes and triggers are in the migrations."""

from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY, JSONB

metadata = sa.MetaData()

_TIME = sa.DateTime(timezone=True)
_JSON = JSONB(none_as_null=True)


class Vector(sa.types.UserDefinedType[str]):
    """pgvector's type. It is read and written as text, which is a JSON list."""

    cache_ok = True

    def get_col_spec(self, **_: Any) -> str:
        return "vector"


def _table(name: str, /, **columns: Any) -> sa.Table:
    return sa.Table(name, metadata, *(sa.Column(key, type_) for key, type_ in columns.items()))


installation = _table("installation", name=sa.Text, value=sa.Text)
workers = _table("workers", id=sa.Uuid, queue=sa.Text, model=sa.Text, seen_at=_TIME)

accounts = _table(
    "accounts",
    id=sa.Uuid,
    email=sa.Text,
    name=sa.Text,
    is_active=sa.Boolean,
    is_operator=sa.Boolean,
    terms_accepted_at=_TIME,
    deleted_at=_TIME,
    created_at=_TIME,
)
tokens = _table(
    "tokens",
    id=sa.Uuid,
    account_id=sa.Uuid,
    key_hash=sa.LargeBinary,
    scopes=ARRAY(sa.Text),
    created_at=_TIME,
    name=sa.Text,
    hint=sa.Text,
    revoked_at=_TIME,
)

commands = _table(
    "commands",
    id=sa.Uuid,
    account_id=sa.Uuid,
    kind=sa.Text,
    idempotency_key=sa.Text,
    fingerprint=sa.LargeBinary,
    payload=_JSON,
    outcome=_JSON,
    refusal=_JSON,
    created_at=_TIME,
)
events = _table(
    "events",
    id=sa.Uuid,
    account_id=sa.Uuid,
    type=sa.Text,
    subject_id=sa.Uuid,
    job_id=sa.Uuid,
    created_at=_TIME,
)

postings = _table(
    "postings",
    id=sa.Uuid,
    key=sa.Text,
    kind=sa.Text,
    subject_id=sa.Uuid,
    entry_count=sa.SmallInteger,
    created_at=_TIME,
)
entries = _table(
    "entries",
    posting_id=sa.Uuid,
    line=sa.SmallInteger,
    account_id=sa.Uuid,
    book=sa.Text,
    amount_micros=sa.BigInteger,
)
balances = _table("balances", account_id=sa.Uuid, book=sa.Text, amount_micros=sa.BigInteger)

media = _table(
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
    keep_until=_TIME,
    is_discarded=sa.Boolean,
)
jobs = _table(
    "jobs",
    id=sa.Uuid,
    buyer_id=sa.Uuid,
    modality=sa.Text,
    instructions=sa.Text,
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
    is_paused=sa.Boolean,
    is_blocked=sa.Boolean,
    is_by_agent=sa.Boolean,
    submitted_count=sa.Integer,
    pending_count=sa.Integer,
    approved_count=sa.Integer,
    created_at=_TIME,
    deleted_at=_TIME,
)
members = _table("members", job_id=sa.Uuid, account_id=sa.Uuid, joined_at=_TIME, banned_at=_TIME)
allowed_emails = _table(
    "allowed_emails", id=sa.Uuid, job_id=sa.Uuid, email=sa.Text, created_at=_TIME
)
submissions = _table(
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
    created_at=_TIME,
    pending_since=_TIME,
    deadline=_TIME,
    reviewed_at=_TIME,
    reason=sa.Text,
)

deposit_addresses = _table(
    "deposit_addresses",
    number=sa.BigInteger,
    address=sa.Text,
    token_account=sa.Text,
    account_id=sa.Uuid,
    last_signature=sa.Text,
    unswept_micros=sa.BigInteger,
)
deposits = _table(
    "deposits",
    id=sa.Uuid,
    account_id=sa.Uuid,
    signature=sa.Text,
    token_account=sa.Text,
    amount_micros=sa.BigInteger,
    created_at=_TIME,
)
transfers = _table(
    "transfers",
    id=sa.Uuid,
    kind=sa.Text,
    account_id=sa.Uuid,
    address=sa.Text,
    amount_micros=sa.BigInteger,
    status=sa.Text,
    reason=sa.Text,
    signature=sa.Text,
    created_at=_TIME,
)
attempts = _table(
    "attempts",
    signature=sa.Text,
    transfer_id=sa.Uuid,
    signed_bytes=sa.LargeBinary,
    signed_at_slot=sa.BigInteger,
    last_valid_height=sa.BigInteger,
    fate=sa.Text,
)
sanctioned_addresses = _table("sanctioned_addresses", address=sa.Text)

sessions = _table(
    "sessions", id=sa.Uuid, account_id=sa.Uuid, key_hash=sa.LargeBinary, expires_at=_TIME
)
identities = _table("identities", issuer=sa.Text, subject=sa.Text, account_id=sa.Uuid)
sign_in_codes = _table(
    "sign_in_codes",
    id=sa.Uuid,
    email=sa.Text,
    network=sa.Text,
    code_hash=sa.LargeBinary,
    guesses_left=sa.SmallInteger,
    created_at=_TIME,
)
mail = _table(
    "mail",
    id=sa.Uuid,
    recipient=sa.Text,
    subject=sa.Text,
    body=sa.Text,
    is_sent=sa.Boolean,
    created_at=_TIME,
)
_COMPLAINT = {"id": sa.Uuid, "author_id": sa.Uuid, "text": sa.Text, "status": sa.Text}
appeals = _table("appeals", **_COMPLAINT, created_at=_TIME)
reports = _table("reports", **_COMPLAINT, job_id=sa.Uuid, created_at=_TIME)
operator_actions = _table(
    "operator_actions",
    id=sa.Uuid,
    operator_id=sa.Uuid,
    action=sa.Text,
    subject_id=sa.Uuid,
    note=sa.Text,
    created_at=_TIME,
)
