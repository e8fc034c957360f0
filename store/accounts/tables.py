"""Accounts, and who may act for them."""

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY

from store.columns import JSON, TIME, table

accounts = table(
    "accounts",
    id=sa.Uuid,
    email=sa.Text,
    name=sa.Text,
    organization=sa.Text,
    is_active=sa.Boolean,
    is_operator=sa.Boolean,
    are_withdrawals_held=sa.Boolean,
    is_locked_down=sa.Boolean,
    terms_accepted_at=TIME,
    deleted_at=TIME,
    created_at=TIME,
    mailbox=sa.LargeBinary,
    has_agreed_in_advance=sa.Boolean,
)
tokens = table(
    "tokens",
    id=sa.Uuid,
    account_id=sa.Uuid,
    key_hash=sa.LargeBinary,
    scopes=ARRAY(sa.Text),
    created_at=TIME,
    name=sa.Text,
    preview=sa.Text,
    holder_id=sa.Uuid,
    allowance_id=sa.Uuid,
    expires_at=TIME,
    last_used_at=TIME,
    revoked_at=TIME,
)

sessions = table(
    "sessions",
    id=sa.Uuid,
    account_id=sa.Uuid,
    key_hash=sa.LargeBinary,
    team_id=sa.Uuid,
    expires_at=TIME,
)
identities = table("identities", issuer=sa.Text, subject=sa.Text, account_id=sa.Uuid)
sign_in_codes = table(
    "sign_in_codes",
    id=sa.Uuid,
    email=sa.Text,
    network=sa.Text,
    identity=JSON,
    browser_hash=sa.LargeBinary,
    code_hash=sa.LargeBinary,
    guesses_left=sa.SmallInteger,
    created_at=TIME,
)
operator_actions = table(
    "operator_actions",
    id=sa.Uuid,
    operator_id=sa.Uuid,
    action=sa.Text,
    subject_id=sa.Uuid,
    note=sa.Text,
    created_at=TIME,
)
invitation_links = table(
    "invitation_links",
    id=sa.Uuid,
    token=sa.Text,
    label=sa.Text,
    mailed_count=sa.Integer,
    created_at=TIME,
)
arrivals = table("arrivals", account_id=sa.Uuid, link_id=sa.Uuid)

terms_versions = table(
    "terms_versions", version=sa.Integer, terms=sa.Text, privacy=sa.Text, published_at=TIME
)
agreements = table(
    "agreements",
    account_id=sa.Uuid,
    subject=sa.Text,
    version=sa.Integer,
    is_by_key=sa.Boolean,
    created_at=TIME,
)
work_consents = table(
    "work_consents",
    id=sa.Uuid,
    account_id=sa.Uuid,
    terms_version=sa.Integer,
    subjects=ARRAY(sa.Text),
    permitted_use=sa.Text,
    license=sa.Text,
)
withdrawn_work = table(
    "withdrawn_work",
    id=sa.Uuid,
    account_id=sa.Uuid,
    job_id=sa.Uuid,
    digests=ARRAY(sa.Text),
    created_at=TIME,
)

claims = table(
    "claims",
    id=sa.Uuid,
    secret_hash=sa.LargeBinary,
    agent_name=sa.Text,
    allowance_id=sa.Uuid,
    status=sa.Text,
    scopes=ARRAY(sa.Text),
    closes_at=TIME,
    deadline=TIME,
    polled_at=TIME,
)
claim_attempts = table(
    "claim_attempts",
    id=sa.Uuid,
    claim_id=sa.Uuid,
    email=sa.Text,
    link_hash=sa.LargeBinary,
    code_hash=sa.LargeBinary,
    guesses_left=sa.SmallInteger,
    created_at=TIME,
    expires_at=TIME,
)
teammates = table(
    "teammates",
    scope_cap=ARRAY(sa.Text),
    account_id=sa.Uuid,
    person_id=sa.Uuid,
    role=sa.Text,
    allowance_id=sa.Uuid,
    joined_at=TIME,
    accepted_at=TIME,
)
invitations = table(
    "invitations",
    scope_cap=ARRAY(sa.Text),
    id=sa.Uuid,
    account_id=sa.Uuid,
    email=sa.Text,
    created_at=TIME,
    expires_at=TIME,
)
allowances = table(
    "allowances", id=sa.Uuid, account_id=sa.Uuid, name=sa.Text, limit_micros=sa.BigInteger
)
commitments = table(
    "commitments", id=sa.Uuid, allowance_id=sa.Uuid, amount_micros=sa.Numeric, created_at=TIME
)
blocks = table(
    "blocks",
    buyer_id=sa.Uuid,
    id=sa.Uuid,
    is_pseudonym=sa.Boolean,
    account_id=sa.Uuid,
    created_at=TIME,
)


_COMPLAINT = {"id": sa.Uuid, "author_id": sa.Uuid, "text": sa.Text, "status": sa.Text}


appeals = table(
    "appeals", **_COMPLAINT, buyer_id=sa.Uuid, price_micros=sa.BigInteger, created_at=TIME
)


reports = table("reports", **_COMPLAINT, subject_id=sa.Uuid, job_id=sa.Uuid, created_at=TIME)
doubts = table(
    "doubts", id=sa.Uuid, account_id=sa.Uuid, passages=JSON, status=sa.Text, created_at=TIME
)
cleared_wordings = table(
    "cleared_wordings", account_id=sa.Uuid, digest=sa.LargeBinary, created_at=TIME
)
