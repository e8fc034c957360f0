"""Collection jobs and projects in the operator's figures."""

from store.kind import Activity

_JOBS = Activity(
    label="Collection jobs",
    filled_when="the last submission that it needs is approved",
    posted="""
        SELECT buyer_id, created_at AS posted_at, CASE WHEN approved_count >= target THEN (
            SELECT reviewed_at FROM submissions
            WHERE job_id = j.id AND reviewed_at IS NOT NULL
              AND status IN ('approved', 'auto_approved')
            ORDER BY reviewed_at DESC LIMIT 1
        ) END AS filled_at
        FROM jobs j WHERE created_at >= :since AND NOT is_project
    """,
    sent="""
        SELECT contributor_id AS author_id FROM submissions
        WHERE created_at >= :since AND answer_count IS NULL
    """,
)
# The checks of a project are a project too, but nobody posted that.
_PROJECTS = Activity(
    label="Projects",
    filled_when="the page that finishes its last item is handed in",
    posted="""
        SELECT buyer_id, started_at AS posted_at, CASE WHEN items_done >= items_total THEN (
            SELECT max(created_at) FROM submissions WHERE job_id = p.id
        ) END AS filled_at
        FROM projects p JOIN jobs USING (id) WHERE started_at >= :since AND checked_id IS NULL
    """,
    sent="""
        SELECT contributor_id AS author_id FROM submissions
        WHERE created_at >= :since AND answer_count IS NOT NULL
    """,
)

ACTIVITY = (_JOBS, _PROJECTS)
