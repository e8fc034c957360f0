"""PostgreSQL and blob storage. Every query runs in its caller's transaction."""
