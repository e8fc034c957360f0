"""Drops, their claims and their attachments."""
