"""The pages for registering an app, connecting one, and disconnecting it."""
