"""The one moderator, for every kind of job."""
