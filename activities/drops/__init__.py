"""The steps of drops."""
