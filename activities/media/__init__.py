"""Decoding of untrusted media, in processes of its own."""
