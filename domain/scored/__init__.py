"""Scored jobs: files that are paid for by their stars, from money held at posting."""
