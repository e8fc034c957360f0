"""The workflows of collection jobs, by how their ids start."""

from domain.commands.lifecycles import Lifecycle

JOB = Lifecycle("job")
SUBMISSION = Lifecycle("submission")
BULK_REVIEW = Lifecycle("review")
SEARCH = Lifecycle("search")
PROJECT = Lifecycle("project")
LEARNING = Lifecycle("learning")
IMPORT = Lifecycle("import")
PAGE = Lifecycle("page")  # its run is that of the submission which it will become
