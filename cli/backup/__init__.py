"""`gleanery backup`, `restore` and `resume`."""
