"""What each person has done for a buyer, and the buyer's bonuses and blocks."""

from alembic import op

revision = "0024"
down_revision = "0023"

SCHEMA = """
CREATE TABLE contributions (
    project_id       uuid NOT NULL,
    account_id       uuid NOT NULL,
    buyer_id         uuid NOT NULL,
    pseudonym        uuid NOT NULL,
    answers_paid     bigint NOT NULL,
    answers_rejected bigint NOT NULL,
    earned_micros    bigint NOT NULL,
    PRIMARY KEY (project_id, account_id),
    FOREIGN KEY (project_id, account_id) REFERENCES project_people
) WITH (fillfactor = 50);
CREATE INDEX ON contributions (buyer_id, pseudonym);
CREATE INDEX ON contributions (project_id, pseudonym);

CREATE TABLE bonuses (
    id           uuid PRIMARY KEY,
    buyer_id     uuid NOT NULL REFERENCES accounts,
    account_id   uuid NOT NULL REFERENCES accounts,
    known_as     uuid NOT NULL,  -- to the buyer: a pseudonym, or else a submission's id
    is_pseudonym boolean NOT NULL,
    gross_micros bigint NOT NULL,
    fee_micros   bigint NOT NULL,
    reason       text NOT NULL,
    created_at   timestamptz NOT NULL,
    CHECK (0 <= fee_micros AND fee_micros <= gross_micros AND buyer_id <> account_id)
);
CREATE INDEX ON bonuses (buyer_id, created_at, id);
CREATE INDEX ON bonuses (account_id, created_at, id);
CREATE INDEX ON bonuses (known_as);

CREATE TABLE blocks (
    buyer_id     uuid NOT NULL REFERENCES accounts,
    id           uuid NOT NULL,  -- what the buyer knows them as, like a bonus's known_as
    is_pseudonym boolean NOT NULL,
    account_id   uuid NOT NULL REFERENCES accounts,
    created_at   timestamptz NOT NULL,
    PRIMARY KEY (buyer_id, id)
);
CREATE INDEX ON blocks (buyer_id, created_at, id);
CREATE INDEX ON blocks (account_id, buyer_id);
"""
# Aliases shared a pseudonym only within one project. They all take the earliest.
ONE_PSEUDONYM_EACH = """
CREATE TEMPORARY TABLE renamed AS SELECT * FROM (
    SELECT project_id, account_id, buyer_id, pseudonym AS was, first_value(pseudonym) OVER (
        PARTITION BY buyer_id, mailbox ORDER BY project_id, account_id
    ) AS becomes
    FROM project_people JOIN jobs j ON j.id = project_id JOIN accounts a ON a.id = account_id
    WHERE mailbox IS NOT NULL
) everyone WHERE was <> becomes;

UPDATE project_people p SET pseudonym = becomes FROM renamed r
WHERE (p.project_id, p.account_id) = (r.project_id, r.account_id);

UPDATE projects SET terms = jsonb_set(terms, '{invite}', (
    SELECT jsonb_agg(DISTINCT coalesce(CAST(becomes AS text), invited))
    FROM jsonb_array_elements_text(terms -> 'invite') invited
    LEFT JOIN renamed ON CAST(was AS text) = invited
))
WHERE jsonb_typeof(terms -> 'invite') = 'array'
  AND id IN (SELECT id FROM jobs JOIN renamed USING (buyer_id));

DROP TABLE renamed;
"""
FILL = """
INSERT INTO contributions
SELECT project_id, account_id, buyer_id, pseudonym,
       coalesce(sum(answer_count) FILTER (WHERE status IN ('approved', 'auto_approved')), 0),
       coalesce(sum(answer_count) FILTER (WHERE status = 'rejected'), 0),
       coalesce(sum(gross_micros - fee_micros)
                FILTER (WHERE status IN ('approved', 'auto_approved')), 0)
FROM project_people JOIN submissions ON job_id = project_id AND contributor_id = account_id
GROUP BY 1, 2, 3, 4
"""


def upgrade() -> None:
    for statements in (SCHEMA, ONE_PSEUDONYM_EACH, FILL):
        op.execute(statements)
