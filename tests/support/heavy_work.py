"""Functions for a job's process to run."""

import os
import signal
import subprocess
import sys
import time

from transfer_planner.base.jobs.isolated import Refusal


def echo(request, channel):
    print("A library's chatter")
    return request | {"has_django": "django" in sys.modules}


def refuse(request, channel):
    raise Refusal("Row 3 has no school.")


def stumble(request, channel):
    raise KeyError("internal")


def die(request, channel):
    os.kill(os.getpid(), signal.SIGKILL)


def hang(request, channel):
    channel.report("Thinking", 0.5, best=1)
    time.sleep(60)


def hoard_in_a_subprocess(request, channel):
    subprocess.run([sys.executable, "-c", "import time; hoard = b'x' * 2**27; time.sleep(60)"])


def work_until_stopped(request, channel):
    channel.report("Thinking", 0.5, best=1)
    while not channel.should_stop():
        time.sleep(0.01)
    return {"stopped": True}
