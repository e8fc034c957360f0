"""The buyer's API for collection jobs, at /v1, in Opendojo's dialect."""
