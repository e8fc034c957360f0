"""Accounts and money for trying things out, at /sandbox. Absent in production."""
