"""The writes that the surfaces share."""
