"""Each account's totals in each project, and bonuses."""

import sqlalchemy as sa

from store.columns import TIME, table

contributions = table(
    "contributions",
    project_id=sa.Uuid,
    account_id=sa.Uuid,
    buyer_id=sa.Uuid,
    pseudonym=sa.Uuid,
    answers_paid=sa.BigInteger,
    answers_rejected=sa.BigInteger,
    earned_micros=sa.BigInteger,
)
bonuses = table(
    "bonuses",
    id=sa.Uuid,
    buyer_id=sa.Uuid,
    account_id=sa.Uuid,
    known_as=sa.Uuid,
    is_pseudonym=sa.Boolean,
    gross_micros=sa.BigInteger,
    fee_micros=sa.BigInteger,
    reason=sa.Text,
    created_at=TIME,
)
