"""Telling good answers from junk, with nobody watching."""
