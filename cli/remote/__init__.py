"""The commands that talk to a running Gleanery. They are made from its client."""
