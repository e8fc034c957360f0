"""Hiring, in the agents' API."""
