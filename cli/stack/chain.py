"""The embedded chain."""

from cli.stack.folder import DataFolder
from cli.stack.ports import LOOPBACK, free_port, is_listening
from cli.stack.supervisor import GLEANERY, Part, Supervisor


def start_chain(folder: DataFolder, supervisor: Supervisor, *, wait: bool = False) -> str:
    """Returns its JSON-RPC URL."""
    port = free_port(8899)
    supervisor.start(
        Part("chain", [*GLEANERY, "chain", "--data-dir", str(folder.path), "--port", str(port)])
    )
    if wait:
        supervisor.wait_until(lambda: is_listening(port), "The chain")
    return f"http://{LOOPBACK}:{port}"
