"""The steps of scored jobs."""
