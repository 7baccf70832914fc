"""How soon a connection notices that the other host has vanished: to Postgres, the broker and the HTTP service.

Left alone, an idle connection waits two hours, and one with unacknowledged data a quarter of an hour, in which it
sends again at ever longer intervals. Keepalives end the first, and the *user timeout*, which only Linux has, the
second. Whoever loses a connection this way opens another, so a short limit costs little, and lets work go on soon
after the network is back.
"""

import socket

#: A peer that acknowledges nothing for so long is given up.
SILENT_SECONDS = 10
#: An idle connection is probed after so long, then at this interval, so many times.
IDLE_SECONDS = 4
INTERVAL_SECONDS = 2
PROBES = (SILENT_SECONDS - IDLE_SECONDS) // INTERVAL_SECONDS


def keepalive_options() -> dict[int, int]:
    """Those of TCP's options that this system has. macOS calls the first `TCP_KEEPALIVE`."""
    wanted = {
        "TCP_KEEPIDLE": IDLE_SECONDS,
        "TCP_KEEPALIVE": IDLE_SECONDS,
        "TCP_KEEPINTVL": INTERVAL_SECONDS,
        "TCP_KEEPCNT": PROBES,
    }
    return {getattr(socket, name): value for name, value in wanted.items() if hasattr(socket, name)}


def client_options() -> dict[int, int]:
    """With the user timeout. It also ends a connection whose peer stops reading, so it is not for serving downloads."""
    options = keepalive_options()
    if hasattr(socket, "TCP_USER_TIMEOUT"):
        options[socket.TCP_USER_TIMEOUT] = 1000 * SILENT_SECONDS
    return options


def keep_alive(connection: socket.socket, options: dict[int, int]) -> None:
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    for option, value in options.items():
        connection.setsockopt(socket.IPPROTO_TCP, option, value)
