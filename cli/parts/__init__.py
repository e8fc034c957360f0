"""The processes that a deployment is made of."""
