"""The writes that every surface shares, each carried out by a workflow."""
