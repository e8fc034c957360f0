"""Uploads that can be resumed, by version 1.0.0 of the tus protocol."""
