"""Hiring a person on a contract. The job is a listing here, to tell it from a collection job."""
