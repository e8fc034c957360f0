"""Gold and practice items, adaptive overlap, checks by other people, and what is learnt of each."""

from alembic import op

revision = "0023"
down_revision = "0022"

SCHEMA = """
ALTER TABLE projects
    ADD answers_planned bigint NOT NULL DEFAULT 0,
    ADD room            bigint NOT NULL DEFAULT 0 CHECK (room >= 0),
    ADD spare_used      bigint NOT NULL DEFAULT 0,
    ADD answers_lost    bigint NOT NULL DEFAULT 0,
    ADD gold_count      integer NOT NULL DEFAULT 0,
    ADD flagged_count   integer NOT NULL DEFAULT 0,
    ADD practice_count  integer NOT NULL DEFAULT 0,
    ADD checks_id       uuid,  -- the project in which its answers are checked
    ADD checked_id      uuid REFERENCES projects,  -- and the other way round
    ADD learnt_from     bigint NOT NULL DEFAULT 0,
    ADD needs_learning  boolean NOT NULL DEFAULT false,
    ADD agreement       jsonb NOT NULL DEFAULT '{}';
UPDATE projects SET answers_planned = answers_wanted, needs_learning = answers_total > items_total;

ALTER TABLE items
    ADD role         text NOT NULL DEFAULT 'work',
    ADD room         integer NOT NULL DEFAULT 0 CHECK (room >= 0),
    ADD why          text,
    ADD flagged_at   timestamptz,
    ADD is_unweighed boolean NOT NULL DEFAULT false,  -- it may yet be asked again
    ADD answer_id    uuid;  -- what a check is about
CREATE INDEX special_items ON items (project_id, role, id) WHERE role IN ('gold', 'practice');
CREATE INDEX flagged_items ON items (project_id, number) WHERE flagged_at IS NOT NULL;
CREATE INDEX unweighed_items ON items (project_id, number) WHERE is_unweighed;
CREATE UNIQUE INDEX ON items (answer_id) WHERE answer_id IS NOT NULL;

ALTER TABLE staged_items
    ADD role text NOT NULL DEFAULT 'work',
    ADD room integer NOT NULL DEFAULT 0,
    ADD why  text;
ALTER TABLE imports
    ADD room           bigint NOT NULL DEFAULT 0,
    ADD gold_count     integer NOT NULL DEFAULT 0,
    ADD practice_count integer NOT NULL DEFAULT 0;

ALTER TABLE project_people
    ADD gold_answered integer NOT NULL DEFAULT 0,
    ADD gold_right    integer NOT NULL DEFAULT 0,
    ADD barred_at     timestamptz;

ALTER TABLE answers
    ADD is_right    boolean,  -- if it counts towards its person's accuracy
    ADD is_too_fast boolean NOT NULL DEFAULT false,
    ADD is_replaced boolean NOT NULL DEFAULT false;  -- its item has a place more, in its stead
CREATE INDEX graded_answers ON answers (project_id, contributor_id, id) WHERE is_right IS NOT NULL;
CREATE INDEX grades_on_items ON answers (project_id, item_number, id) WHERE is_right IS NOT NULL;

-- A question's row with no voter has what all its voters have in common.
CREATE TABLE voter_records (
    project_id uuid NOT NULL REFERENCES projects,
    voter      text NOT NULL,
    question   text NOT NULL,
    record     jsonb NOT NULL,
    PRIMARY KEY (project_id, voter, question)
);
"""


def upgrade() -> None:
    op.execute(SCHEMA)
