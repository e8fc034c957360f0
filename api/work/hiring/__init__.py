"""The trainer's side of hiring. What the employer also sees has the same shape as in their API."""
