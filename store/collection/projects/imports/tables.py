"""Where a request's items and files wait."""

import sqlalchemy as sa

from store.columns import JSON, table

imports = table(
    "imports",
    id=sa.Uuid,
    project_id=sa.Uuid,
    item_count=sa.Integer,
    answers_wanted=sa.BigInteger,
    room=sa.BigInteger,
    gold_count=sa.Integer,
    practice_count=sa.Integer,
)
staged_items = table(
    "staged_items",
    import_id=sa.Uuid,
    position=sa.Integer,
    row_number=sa.Integer,
    key=sa.Text,
    data=sa.JSON,
    files=JSON,
    gold=JSON,
    guess=JSON,
    overlap=sa.Integer,
    room=sa.Integer,
    role=sa.Text,
    why=sa.Text,
)
staged_files = table(
    "staged_files",
    import_id=sa.Uuid,
    number=sa.Integer,
    name=sa.Text,
    first_row=sa.Integer,
    modality=sa.Text,
    media_id=sa.Uuid,
    waits_for=sa.Text,
)
