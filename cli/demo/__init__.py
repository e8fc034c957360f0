"""A walk through the main job, over the public HTTP API alone."""
