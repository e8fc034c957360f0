"""Keys, and the transactions that they sign."""
