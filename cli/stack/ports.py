"""Ports on the loopback address."""

import socket

LOOPBACK = "127.0.0.1"

_claims: list[socket.socket] = []


def is_free(port: int) -> bool:
    try:
        socket.create_server((LOOPBACK, port)).close()
    except OSError:
        return False
    return True


def free_port(*preferred: int) -> int:
    for port in preferred:
        if is_free(port) and _claim(port):
            return port
    with socket.create_server((LOOPBACK, 0)) as server:
        return int(server.getsockname()[1])


def is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((LOOPBACK, port)) == 0


def _claim(port: int) -> bool:
    """A part takes seconds to start listening, so two sandboxes that start together would both find
    its usual port free, and share one Temporal. The claim lasts until this process ends.
    """
    claim = socket.socket(socket.AF_UNIX)
    try:
        claim.bind(f"\0gleanery-port-{port}")
    except OSError:
        claim.close()
        return False
    _claims.append(claim)
    return True
