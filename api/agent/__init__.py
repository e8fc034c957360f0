"""Where an agent registers and is claimed, at /api/agent. Its errors are OAuth's."""
