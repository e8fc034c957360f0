"""The ledger, and the triggers with which the database itself guards it."""

from alembic import op

revision = "0002"
down_revision = "0001"

SCHEMA = """
CREATE TABLE postings (
    id          uuid PRIMARY KEY,
    key         text NOT NULL UNIQUE,
    kind        text NOT NULL,
    subject_id  uuid NOT NULL,
    entry_count smallint NOT NULL CHECK (entry_count >= 2),
    created_at  timestamptz NOT NULL
);
CREATE INDEX ON postings (subject_id);

-- An entry with no account is in one of the platform's own books.
CREATE TABLE entries (
    posting_id    uuid NOT NULL REFERENCES postings,
    line          smallint NOT NULL,
    account_id    uuid REFERENCES accounts,
    book          text NOT NULL,
    amount_micros bigint NOT NULL CHECK (amount_micros <> 0),
    PRIMARY KEY (posting_id, line),
    CONSTRAINT book_has_owner CHECK ((account_id IS NULL) = (book IN ('fees', 'custody')))
);
CREATE INDEX ON entries (account_id, posting_id) WHERE account_id IS NOT NULL;

CREATE TABLE balances (
    account_id    uuid NOT NULL REFERENCES accounts,
    book          text NOT NULL,
    amount_micros bigint NOT NULL CONSTRAINT not_overdrawn CHECK (amount_micros >= 0),
    PRIMARY KEY (account_id, book)
) WITH (fillfactor = 70);

-- A posting's entries arrive whole, in one statement. Lines 0 to entry_count - 1 are then taken,
-- so none can be added later.
CREATE FUNCTION apply_entries() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    broken uuid;
    change record;
BEGIN
    SELECT posting_id INTO broken FROM added GROUP BY posting_id
    HAVING sum(amount_micros) <> 0 OR min(line) <> 0 OR max(line) + 1 <> count(*)
        OR count(*) <> (SELECT entry_count FROM postings WHERE id = posting_id)
    LIMIT 1;
    IF FOUND THEN
        RAISE check_violation USING MESSAGE = 'unbalanced posting ' || broken;
    END IF;

    -- In sorted order, so that two postings cannot deadlock.
    FOR change IN
        SELECT account_id, book, sum(amount_micros) AS amount_micros FROM added
        WHERE account_id IS NOT NULL GROUP BY 1, 2 ORDER BY 1, 2
    LOOP
        UPDATE balances SET amount_micros = amount_micros + change.amount_micros
        WHERE account_id = change.account_id AND book = change.book;
        IF NOT FOUND THEN
            INSERT INTO balances VALUES (change.account_id, change.book, change.amount_micros)
            ON CONFLICT (account_id, book)
            DO UPDATE SET amount_micros = balances.amount_micros + excluded.amount_micros;
        END IF;
    END LOOP;
    RETURN NULL;
END $$;

CREATE TRIGGER apply_entries AFTER INSERT ON entries
REFERENCING NEW TABLE AS added FOR EACH STATEMENT EXECUTE FUNCTION apply_entries();

CREATE FUNCTION refuse_edit() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE restrict_violation USING MESSAGE = TG_TABLE_NAME || ' cannot be edited';
END $$;

CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON postings
FOR EACH STATEMENT EXECUTE FUNCTION refuse_edit();
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON entries
FOR EACH STATEMENT EXECUTE FUNCTION refuse_edit();
CREATE TRIGGER only_by_entries BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON balances
FOR EACH STATEMENT WHEN (pg_trigger_depth() = 0) EXECUTE FUNCTION refuse_edit();
"""


def upgrade() -> None:
    op.execute(SCHEMA)
