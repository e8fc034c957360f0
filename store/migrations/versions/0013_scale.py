"""What keeps a withdrawal, a download and the reserves from reading an account's whole history."""

from alembic import op

revision = "0013"
down_revision = "0012"

# Sums over entries that are joined to their postings.
_EARNED = """coalesce(sum(amount_micros) FILTER (
    WHERE kind IN ('payment', 'capture') AND amount_micros > 0
       OR kind IN ('reserve', 'refund') AND book = 'available'
), 0)"""
_IS_SPENT = "kind IN ('payment', 'capture') AND amount_micros < 0"
_SPENT = f"coalesce(-sum(amount_micros) FILTER (WHERE {_IS_SPENT}), 0)"

SCHEMA = f"""
CREATE INDEX ON submissions (job_id, reviewed_at, id) WHERE reviewed_at IS NOT NULL;
CREATE INDEX custody_entries ON entries (amount_micros) WHERE book = 'custody';

-- Each is summed over an account's books.
--   earned_micros     what it has been paid for work, less what it has withdrawn
--   spent_micros      all that it has paid for work
--   card_mark_micros  the spending at which its card money, which is spent first, runs out
ALTER TABLE balances
    ADD earned_micros    numeric(30) NOT NULL DEFAULT 0,
    ADD spent_micros     numeric(30) NOT NULL DEFAULT 0,
    ADD card_mark_micros numeric(30) NOT NULL DEFAULT 0;

ALTER TABLE balances DISABLE TRIGGER only_by_entries;
UPDATE balances b SET earned_micros = earned, spent_micros = spent FROM (
    SELECT account_id, book, {_EARNED} AS earned, {_SPENT} AS spent
    FROM entries JOIN postings ON id = posting_id GROUP BY 1, 2
) e WHERE (b.account_id, b.book) = (e.account_id, e.book);
UPDATE balances b SET card_mark_micros = mark FROM (
    SELECT account_id,
           sum(amount_micros) FILTER (WHERE amount_micros > 0) - least(0, min(running)) AS mark
    FROM (
        SELECT account_id, amount_micros,
               sum(amount_micros) OVER (PARTITION BY account_id ORDER BY posting_id) AS running
        FROM entries JOIN postings ON id = posting_id
        WHERE ({_IS_SPENT} OR kind = 'card_payment')
          AND account_id IN (SELECT account_id FROM top_ups JOIN card_payments USING (id))
    ) lines GROUP BY 1
) e WHERE b.account_id = e.account_id AND book = 'available' AND mark IS NOT NULL;
ALTER TABLE balances ENABLE TRIGGER only_by_entries;

-- A posting's entries arrive whole, in one statement. Lines 0 to entry_count - 1 are then taken,
-- so none can be added later.
CREATE OR REPLACE FUNCTION apply_entries() RETURNS trigger LANGUAGE plpgsql AS $$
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
        SELECT account_id, book, sum(amount_micros) AS amount_micros,
               {_EARNED} AS earned, {_SPENT} AS spent,
               sum(amount_micros) FILTER (WHERE kind = 'card_payment') AS by_card
        FROM added, LATERAL (SELECT kind FROM postings WHERE id = posting_id LIMIT 1) posting
        WHERE account_id IS NOT NULL GROUP BY 1, 2 ORDER BY 1, 2
    LOOP
        LOOP
            UPDATE balances SET
                amount_micros = amount_micros + change.amount_micros,
                earned_micros = earned_micros + change.earned,
                spent_micros = spent_micros + change.spent
            WHERE account_id = change.account_id AND book = change.book;
            EXIT WHEN FOUND;
            INSERT INTO balances VALUES (change.account_id, change.book, 0) ON CONFLICT DO NOTHING;
        END LOOP;
        IF change.by_card IS NOT NULL THEN
            UPDATE balances SET card_mark_micros = change.by_card + greatest(
                card_mark_micros,
                (SELECT sum(spent_micros) FROM balances WHERE account_id = change.account_id)
            ) WHERE account_id = change.account_id AND book = change.book;
        END IF;
    END LOOP;
    RETURN NULL;
END $$;
"""


def upgrade() -> None:
    op.execute(SCHEMA)
