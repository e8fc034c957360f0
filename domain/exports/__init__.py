"""A job's paid work, as a dataset."""
