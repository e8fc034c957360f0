"""Projects, their items, and the pages and answers of those who work on them."""

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY

from store.columns import JSON, TIME, table

projects = table(
    "projects",
    id=sa.Uuid,
    terms=JSON,
    started_at=TIME,
    items_total=sa.Integer,
    items_done=sa.Integer,
    answers_wanted=sa.BigInteger,
    answers_taken=sa.BigInteger,
    answers_total=sa.BigInteger,
    answers_paid=sa.BigInteger,
    committed_micros=sa.BigInteger,
    returns=sa.BigInteger,
    answers_planned=sa.BigInteger,
    room=sa.BigInteger,
    spare_used=sa.BigInteger,
    answers_lost=sa.BigInteger,
    gold_count=sa.Integer,
    flagged_count=sa.Integer,
    practice_count=sa.Integer,
    checks_id=sa.Uuid,
    checked_id=sa.Uuid,
    learnt_from=sa.BigInteger,
    needs_learning=sa.Boolean,
    agreement=JSON,
)
items = table(
    "items",
    project_id=sa.Uuid,
    number=sa.Integer,
    id=sa.Uuid,
    key=sa.Text,
    data=sa.JSON,
    files=JSON,
    gold=JSON,
    guess=JSON,
    overlap=sa.Integer,
    taken=sa.Integer,
    answered=sa.Integer,
    turn=sa.BigInteger,
    role=sa.Text,
    room=sa.Integer,
    why=sa.Text,
    flagged_at=TIME,
    is_unweighed=sa.Boolean,
    answer_id=sa.Uuid,
)
project_files = table(
    "project_files", id=sa.Uuid, project_id=sa.Uuid, name=sa.Text, sent_bytes=sa.BigInteger
)
project_people = table(
    "project_people",
    project_id=sa.Uuid,
    account_id=sa.Uuid,
    pseudonym=sa.Uuid,
    about_you=JSON,
    taken=sa.Integer,
    has_lapsed=sa.Boolean,
    new_turn=sa.BigInteger,
    returned_turn=sa.BigInteger,
    gold_answered=sa.Integer,
    gold_right=sa.Integer,
    barred_at=TIME,
)
pages = table(
    "pages",
    id=sa.Uuid,
    project_id=sa.Uuid,
    buyer_id=sa.Uuid,
    contributor_id=sa.Uuid,
    status=sa.Text,
    item_numbers=ARRAY(sa.Integer),
    pay_micros=sa.BigInteger,
    fee_micros=sa.BigInteger,
    created_at=TIME,
    deadline=TIME,
)
answers = table(
    "answers",
    id=sa.Uuid,
    project_id=sa.Uuid,
    item_number=sa.Integer,
    contributor_id=sa.Uuid,
    submission_id=sa.Uuid,
    content=JSON,
    is_right=sa.Boolean,
    is_too_fast=sa.Boolean,
    is_replaced=sa.Boolean,
)
voter_records = table(
    "voter_records", project_id=sa.Uuid, voter=sa.Text, question=sa.Text, record=JSON
)
answer_files = table(
    "answer_files",
    id=sa.Uuid,
    project_id=sa.Uuid,
    page_id=sa.Uuid,
    contributor_id=sa.Uuid,
    item_number=sa.Integer,
    field=sa.Text,
    modality=sa.Text,
    duration_ms=sa.Integer,
)
