"""`gleanery chain`."""

import uvicorn

from cli.chain.rpc import Node, create_app
from cli.chain.validator import Validator
from cli.stack.folder import DataFolder
from cli.stack.ports import LOOPBACK
from domain.settings import Settings


def run_chain(settings: Settings, port: int) -> None:
    folder = DataFolder(settings.data_dir)
    folder.chain.mkdir(parents=True, exist_ok=True)
    app = create_app(Node(Validator(folder.ledger)))
    uvicorn.run(app, host=LOOPBACK, port=port, access_log=False, ws="none", timeout_keep_alive=75)
