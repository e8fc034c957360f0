"""Ports on the loopback address."""

import errno
import socket
from itertools import chain

LOOPBACK = "127.0.0.1"

# Below those that the kernel hands out, since it could hand ours to someone else before a part has
# started listening, or while it restarts.
_SPARE = range(21_000, 32_768)
_claims: list[socket.socket] = []


def is_free(port: int) -> bool:
    try:
        socket.create_server((LOOPBACK, port)).close()
    except OSError:
        return False
    return True


def free_port(*preferred: int) -> int:
    return next(port for port in chain(preferred, _SPARE) if _claim(port) and is_free(port))


def is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((LOOPBACK, port)) == 0


def _claim(port: int) -> bool:
    """A part takes seconds to start listening, so two sandboxes that start together would both find
    its port free, and share one Temporal. The claim lasts until this process ends.
    """
    claim = socket.socket(socket.AF_UNIX)
    try:
        claim.bind(f"\0gleanery-port-{port}")
    except OSError as error:
        claim.close()
        return error.errno != errno.EADDRINUSE  # only Linux has such names
    _claims.append(claim)
    return True
