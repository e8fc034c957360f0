"""The pages that people use: server-rendered, with a few plain JavaScript modules."""
