"""Hiring. Locks are taken in the order spending, listing, proposal, contract, conversation."""
