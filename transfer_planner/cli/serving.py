"""The web server. Python runs one thread at a time, so it takes a process for each core that it is to use.

They all accept from one socket. `start` is the first, and runs this module for each of the others.
"""

import gc
import signal
import socket
import sys
from contextlib import ExitStack, suppress
from typing import Any

from transfer_planner.cli.installation import set_up_django

WEB_THREADS = 8
# A browser keeps up to six connections open, so waitress's own limit of 100 is some 17 people.
CONNECTIONS = 500
# One proxy stands in front, and nothing else can reach the port.
BEHIND_PROXY = {"trusted_proxy": "*", "trusted_proxy_headers": "x-forwarded-for x-forwarded-proto"}


def web_server(listener: socket.socket) -> Any:
    import waitress
    from django.conf import settings
    from django.urls import reverse

    from transfer_planner.wsgi import application

    server = waitress.create_server(
        application,
        sockets=[listener],
        threads=WEB_THREADS,
        connection_limit=CONNECTIONS,
        asyncore_use_poll=True,
        **(BEHIND_PROXY if settings.HTTPS else {}),
    )
    # Imports every view, then spares the collector from walking all those modules while requests wait.
    reverse("district:scenarios")
    gc.freeze()
    return server


def other_web_servers(listener: socket.socket) -> ExitStack:
    from django.conf import settings

    from transfer_planner.base.jobs.supervisor import supervised

    others = ExitStack()
    for _ in range(settings.WEB_PROCESSES - 1):
        others.enter_context(supervised("web server", __name__, listener.fileno()))
    return others


def _serve_beside_the_first(descriptor: int) -> None:
    from transfer_planner.base.jobs.supervisor import leave_with_parent

    leave_with_parent()
    set_up_django(None)
    web_server(socket.socket(fileno=descriptor)).run()


if __name__ == "__main__":
    # As at Ctrl-C, so that waitress lets the requests in hand finish.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        _serve_beside_the_first(int(sys.argv[1]))
