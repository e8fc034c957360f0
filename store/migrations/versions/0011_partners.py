"""Annotation platforms: apps, installs, project links, work addresses and reported usage."""

from alembic import op

revision = "0011"
down_revision = "0010"

SCHEMA = """
CREATE TABLE partner_apps (
    id            uuid PRIMARY KEY,
    account_id    uuid NOT NULL REFERENCES accounts,
    slug          text NOT NULL UNIQUE,
    name          text NOT NULL,
    description   text NOT NULL,
    website_url   text NOT NULL,
    redirect_uris text[] NOT NULL,
    scopes        text[] NOT NULL,
    is_active     boolean NOT NULL,
    created_at    timestamptz NOT NULL
);
CREATE INDEX ON partner_apps (account_id);

CREATE TABLE installs (
    id              uuid PRIMARY KEY,
    app_id          uuid NOT NULL REFERENCES partner_apps,
    account_id      uuid NOT NULL REFERENCES accounts,
    scopes          text[] NOT NULL,
    has_pii_consent boolean NOT NULL,
    token_id        uuid NOT NULL,
    token_hash      bytea UNIQUE,
    created_at      timestamptz NOT NULL,
    connected_at    timestamptz NOT NULL,
    revoked_at      timestamptz,
    UNIQUE (account_id, app_id),
    CHECK ((token_hash IS NULL) = (revoked_at IS NOT NULL)),
    CHECK (NOT has_pii_consent OR 'participants:email' = ANY(scopes))
);

-- A link that is removed keeps its row, for the events that name it.
CREATE TABLE project_links (
    id                    uuid PRIMARY KEY,
    install_id            uuid NOT NULL REFERENCES installs,
    job_id                uuid REFERENCES listings,
    external_project_id   text NOT NULL,
    external_project_name text,
    external_project_url  text,
    provisioning_mode     text NOT NULL,
    created_at            timestamptz NOT NULL,
    removed_at            timestamptz
);
CREATE UNIQUE INDEX ON project_links (install_id, external_project_id) WHERE removed_at IS NULL;
CREATE INDEX ON project_links (job_id) WHERE removed_at IS NULL;

CREATE TABLE work_aliases (
    alias      text PRIMARY KEY,
    trainer_id uuid NOT NULL REFERENCES accounts,
    install_id uuid NOT NULL REFERENCES installs,
    UNIQUE (trainer_id, install_id)
);
-- What the operator's mail server should forward, and where to.
CREATE VIEW active_work_aliases AS
    SELECT w.alias, w.trainer_id, a.email FROM work_aliases w
    JOIN accounts a ON a.id = w.trainer_id AND a.is_active
    JOIN installs i ON i.id = w.install_id AND i.has_pii_consent AND i.revoked_at IS NULL
    WHERE EXISTS (
        SELECT FROM contracts c JOIN project_links l ON l.job_id = c.listing_id
        WHERE c.trainer_id = w.trainer_id AND c.ended_at IS NULL
          AND l.install_id = i.id AND l.removed_at IS NULL
    );

CREATE TABLE usage_days (
    contract_id        uuid NOT NULL REFERENCES contracts,
    install_id         uuid NOT NULL REFERENCES installs,
    work_date          date NOT NULL,
    seconds            integer CHECK (seconds BETWEEN 0 AND 86400),
    tasks              integer CHECK (tasks >= 0),
    labels             integer CHECK (labels >= 0),
    external_report_id text,
    reported_at        timestamptz NOT NULL,
    PRIMARY KEY (contract_id, install_id, work_date)
);
CREATE TABLE budget_notices (
    contract_id   uuid NOT NULL REFERENCES contracts,
    state         text NOT NULL,
    funded_micros bigint NOT NULL,
    PRIMARY KEY (contract_id, state, funded_micros)
);
-- The sum of its usage_days.
ALTER TABLE contracts ADD usage jsonb NOT NULL DEFAULT '{}';

-- An event reaches only the webhooks of its own install. With none, both are the account's.
ALTER TABLE events ADD install_id uuid REFERENCES installs;
ALTER TABLE webhooks ADD install_id uuid REFERENCES installs,
    ADD CHECK ((install_id IS NOT NULL) = (dialect = 'partner'));
CREATE INDEX ON webhooks (install_id) WHERE install_id IS NOT NULL;
"""


def upgrade() -> None:
    op.execute(SCHEMA)
