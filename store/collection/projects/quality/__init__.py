"""Gold, checks and adaptive overlap. Whatever writes does so under its project's lock."""
