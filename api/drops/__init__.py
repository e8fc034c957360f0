"""Drops, in the dialect of the Drops API."""
