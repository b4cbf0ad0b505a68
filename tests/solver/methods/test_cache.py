"""The cache of compiled kernels, each time in a copy and another process."""

import os
import shutil
import subprocess
import sys
from types import SimpleNamespace

import pytest

from solver.methods import budget
from solver.methods.compiled import cache

IS_CACHED = "from solver.inner import is_cached; print(is_cached())"
LOAD = """
from solver.methods.budget import new_budget
from solver.methods.compiled import cache
print(cache.load(cache.SPECIAL_NEEDS, new_budget(1, 0, 1, None, {stop}), print), cache.is_cached())
"""


@pytest.fixture
def copies(tmp_path):
    return {
        kernel: shutil.copytree(cache.folder(kernel), tmp_path / cache.folder(kernel).name)
        for kernel in cache.KERNELS
    }


@pytest.fixture
def python(copies, tmp_path):
    def run(code, **variables):
        environment = os.environ | {"TRANSFER_PLANNER_CACHE": str(tmp_path), **variables}
        command = [sys.executable, "-c", code]
        return subprocess.run(command, env=environment, capture_output=True, text=True, check=True)

    return run


def test_a_cache_for_another_processor_does_not_count(python):
    assert python(IS_CACHED).stdout == "True\n"
    assert python(IS_CACHED, NUMBA_CPU_NAME="generic").stdout == "False\n"


@pytest.mark.parametrize("kernel", cache.KERNELS)
def test_each_kernel_counts(python, copies, kernel):
    shutil.rmtree(copies[kernel])
    assert python(IS_CACHED).stdout == "False\n"


def test_an_emptied_file_is_rebuilt_aloud_and_stop_is_heard_meanwhile(python, copies):
    [machine_code] = copies[cache.SPECIAL_NEEDS].glob("*.nbc")
    machine_code.write_bytes(b"")
    assert python(LOAD.format(stop="lambda: True")).stdout.endswith("False False\n")
    done = python(LOAD.format(stop=None))
    assert done.stdout == f"{cache.COMPILING}\nTrue True\n"
    assert done.stderr.startswith("Compiling the search")


def test_waiting_while_a_kernel_loads_costs_the_run_no_time(monkeypatch):
    times = {"monotonic": 0.0, "thread_time": 0.0}
    clocks = SimpleNamespace(monotonic=lambda: times["monotonic"], thread_time=lambda: times["thread_time"])
    monkeypatch.setattr(budget, "time", clocks)
    clock = budget.Clock()
    with clock.loading():
        times |= {"monotonic": 30.0, "thread_time": 2.0}
    assert clock.now() == 0.5
