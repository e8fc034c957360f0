"""The embedded stack: every part of the sandbox, run from one data folder."""
