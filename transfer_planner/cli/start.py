"""`transfer-planner start`: the web application and its worker, on loopback unless told otherwise."""

import argparse
import os
import signal
import socket
from contextlib import nullcontext, suppress

from transfer_planner.cli import flags
from transfer_planner.cli.installation import add_data_flag, migrate, refusal, set_up_django
from transfer_planner.cli.serving import other_web_servers, web_server

LOOPBACK = "127.0.0.1"
EVERY_ADDRESS = "0.0.0.0"
WORKER = "transfer_planner.base.jobs.embedded_worker"


def register(commands: flags.Commands) -> None:
    summary = "run the web application and its worker"
    parser = flags.add_command(commands, "start", run, summary)
    parser.add_argument(
        "--port", type=_port, default=8000, metavar="N", help="default 8000; 0 picks a free one"
    )
    parser.add_argument(
        "--host",
        default=LOOPBACK,
        metavar="ADDRESS",
        help=f"the IPv4 address to listen on; default {LOOPBACK}",
    )
    parser.add_argument(
        "--no-worker", action="store_true", help="leave solving to workers that run elsewhere"
    )
    add_data_flag(parser)


def run(args: argparse.Namespace) -> int:
    for ending in (signal.SIGINT, signal.SIGTERM):
        signal.signal(ending, signal.default_int_handler)
    with suppress(KeyboardInterrupt), _listen(args.host, args.port) as listener:
        set_up_django(args.data)
        _hold_off_restores()
        migrate()
        _serve(listener, with_worker=not args.no_worker)
    return 0


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 0 to 65535")
    return int(text)


def _listen(host: str, port: int) -> socket.socket:
    try:
        socket.inet_pton(socket.AF_INET, host)
    except OSError:
        raise refusal(f"--host {host!r} is not an IPv4 address, such as {LOOPBACK}.") from None
    try:
        return socket.create_server((host, port))
    except OSError as error:
        cause = os.strerror(error.errno or 0)
        raise refusal(
            f"cannot listen on port {port} of {host}: {cause}. Choose another with --port."
        ) from error


def _hold_off_restores() -> None:
    from django.conf import settings

    from transfer_planner.base.core import data_folder

    data_folder.mark_in_use(settings.DATA_DIR)


def _serve(listener: socket.socket, *, with_worker: bool) -> None:
    from transfer_planner.base.jobs.supervisor import supervised

    server = web_server(listener)
    with supervised("worker", WORKER) if with_worker else nullcontext(), other_web_servers(listener):
        _announce(_address(listener))
        server.run()
        print("Stopping.", flush=True)


def _address(listener: socket.socket) -> str:
    from django.conf import settings

    if settings.HTTPS:
        return f"https://{settings.PUBLIC_HOSTS[0]}"
    host, port = listener.getsockname()
    return f"http://{LOOPBACK if host == EVERY_ADDRESS else host}:{port}"


def _announce(address: str) -> None:
    from django.conf import settings

    from transfer_planner.base.accounts import first_admin

    lines = [f"Transfer Planner is running at {address}/", f"Its data folder is {settings.DATA_DIR}"]
    if first_admin.is_needed():
        lines += [
            "",
            "Open this one-time link to create the first admin:",
            address + first_admin.link_path(),
            "",
        ]
    print(*lines, "Press Ctrl-C to stop.", sep="\n", flush=True)
