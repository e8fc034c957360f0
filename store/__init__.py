"""PostgreSQL, blob storage and the chain. A query runs on the connection that it is given."""
