"""The contributor's API, at /work/v1."""
