"""Work of every kind, as the people who do it see it."""
