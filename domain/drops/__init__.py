"""Drops: timed contests, in which the best of up to five entries takes the bounty."""
