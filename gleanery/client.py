"""Every operation, on one class."""

from gleanery.account import Account
from gleanery.collection import Collection
from gleanery.contributors import Contributors
from gleanery.drops import Drops
from gleanery.exports import Exports
from gleanery.hiring import Hiring
from gleanery.identity import Identity
from gleanery.importing import Importing
from gleanery.operations import operations_of
from gleanery.scored import Scored


class Client(
    Importing, Identity, Account, Collection, Contributors, Exports, Scored, Drops, Hiring
):
    """Use it with `async with`. Each method returns the API's JSON, or raises ClientError."""


OPERATIONS = operations_of(Client)
TOOLSETS = tuple(dict.fromkeys(name for one in OPERATIONS if one.is_tool for name in one.toolsets))
