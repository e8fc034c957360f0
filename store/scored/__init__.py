"""Scored jobs. A job's lock covers its slots and files, which change only through a tally."""
