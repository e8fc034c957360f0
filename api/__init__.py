"""The HTTP gateway: a subpackage for each surface."""
