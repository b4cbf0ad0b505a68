"""The process that does a job's heavy work. It imports no Django, and talks in lines of JSON.

Its argument names a function, as `module:name`. The first line in is that function's request, and any later
line means "stop and give me what you have". When standard input closes it exits at once, so that it cannot
outlive a killed worker.
"""

import gc
import json
import os
import pkgutil
import signal
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any, TextIO

NICENESS = 10


class Refusal(Exception):
    """Raised by the function to fail its job with a message that the user will read."""


class Channel:
    """The function's line to its job."""

    def __init__(self, replies: TextIO, stop: threading.Event) -> None:
        self._replies, self._stop = replies, stop
        self._one_at_a_time = threading.Lock()

    def report(self, phase: str, fraction: float, best: Any = None) -> None:
        """`best` is a result so far, which the job may keep in case there is never a better one."""
        self._send(phase=phase, fraction=fraction, best=best)

    def should_stop(self) -> bool:
        return self._stop.is_set()

    def _send(self, **message: Any) -> None:
        with self._one_at_a_time:
            print(json.dumps(message), file=self._replies, flush=True)


def main() -> None:
    _give_way()
    gc.set_threshold(20_000)  # Loading the solver makes many objects and little garbage.
    # Keep the real standard output for replies, where no library's printing can reach it.
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "w")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    stop = threading.Event()
    channel = Channel(replies, stop)
    request = sys.stdin.buffer.readline()
    if not request.endswith(b"\n"):  # The worker died while sending it.
        return
    threading.Thread(target=_listen, args=[stop], daemon=True).start()
    try:
        channel._send(result=pkgutil.resolve_name(sys.argv[1])(json.loads(request), channel))
    except Refusal as refusal:
        channel._send(refusal=str(refusal))
    except BrokenPipeError:
        pass
    except Exception:
        sys.excepthook(*sys.exc_info())
    # An orderly exit would wait for the thread that is reading standard input.
    os._exit(0)


def _give_way() -> None:
    """Pages come first when cores are short, and Linux ends this process first when memory is."""
    with suppress(OSError):
        os.nice(NICENESS)
        Path("/proc/self/oom_score_adj").write_text("1000")
        # Linux may share cores between sessions first, and we are alone in ours: see sched(7).
        Path("/proc/self/autogroup").write_text(str(NICENESS))


def _listen(stop: threading.Event) -> None:
    while sys.stdin.buffer.readline():
        stop.set()
    # IsolatedProcess made us a group's leader, so this ends whatever the function has started too.
    os.killpg(os.getpid(), signal.SIGKILL)
