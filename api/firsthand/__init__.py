"""Scored jobs, in FirstHandAPI's dialect."""
