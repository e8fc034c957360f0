"""Versioned terms, who has agreed to them, what each piece of work records, and withdrawn work."""

from alembic import op

revision = "0027"
down_revision = "0026"

SCHEMA = """
-- The first version is no row: it comes with Gleanery.
CREATE TABLE terms_versions (
    version      integer PRIMARY KEY CHECK (version > 1),
    terms        text NOT NULL,
    privacy      text NOT NULL,
    published_at timestamptz NOT NULL
);

CREATE TABLE agreements (
    account_id uuid NOT NULL REFERENCES accounts,
    subject    text NOT NULL,
    version    integer NOT NULL,
    is_by_key  boolean NOT NULL,
    created_at timestamptz NOT NULL,
    PRIMARY KEY (account_id, subject, version)
);

-- The id in each of these two is that of a piece of work, of any kind.
CREATE TABLE work_consents (
    id            uuid PRIMARY KEY,
    account_id    uuid NOT NULL REFERENCES accounts,
    terms_version integer NOT NULL,
    subjects      text[] NOT NULL,
    permitted_use text NOT NULL,
    license       text NOT NULL
);
CREATE INDEX ON work_consents (account_id);

CREATE TABLE withdrawn_work (
    id         uuid PRIMARY KEY,
    account_id uuid NOT NULL REFERENCES accounts,
    job_id     uuid NOT NULL,
    digests    text[] NOT NULL,
    created_at timestamptz NOT NULL
);
CREATE INDEX ON withdrawn_work (account_id, job_id);
CREATE INDEX ON withdrawn_work USING gin (digests);

ALTER TABLE jobs ADD permitted_use text, ADD shows_people boolean;

ALTER TABLE accounts ADD has_agreed_in_advance boolean NOT NULL DEFAULT false;
-- The accounts that a sandbox's API made: those of /sandbox, and agents'.
UPDATE accounts SET has_agreed_in_advance = true
WHERE EXISTS (SELECT FROM installation WHERE name = 'mode' AND value = 'sandbox')
  AND id IN (SELECT account_id FROM tokens WHERE name = 'Sandbox key' UNION SELECT id FROM claims);
"""


def upgrade() -> None:
    op.execute(SCHEMA)
