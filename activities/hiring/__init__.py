"""The steps of hiring."""
