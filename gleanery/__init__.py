"""A client for Gleanery. The command line and the MCP server are both made from it."""

from gleanery.client import Client
from gleanery.errors import ApiError, ClientError
from gleanery.hiring import Milestone

__all__ = ["ApiError", "Client", "ClientError", "Milestone"]
