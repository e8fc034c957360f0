"""One lifecycle a file."""
