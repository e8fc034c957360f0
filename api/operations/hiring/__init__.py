"""The hiring operations that the APIs and the pages share."""
