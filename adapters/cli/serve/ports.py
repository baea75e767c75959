"""Default ports give way when they are taken; a port that the user names does not."""

import socket


def preferred(port: int) -> int:
    """`port` if it is free on loopback, or else 0, which stands for any free one."""
    try:
        with socket.create_server(("127.0.0.1", port)):
            return port
    except OSError:
        return 0
