"""A failure that the person at the terminal can act on."""


class CommandError(Exception):
    """Printed as one message, with exit code 1 and no traceback."""
