"""Runs the checks and every folder of tests, several at once. `./scripts/test` calls it.

Each folder has a process of its own, as Playwright's event loop and Django's ORM cannot share one.
"""

import os
import shlex
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
# Many tests wait for a browser or a time limit. More than this, and searches starve within their limits.
AT_ONCE = int(os.environ.get("SUITES_AT_ONCE") or CORES + 1)

WARM_UP = "python -c 'import solver; solver.warm_up()'"
COVERAGE = "coverage combine --quiet && coverage report"
CHECKS = [
    "mypy",
    "ruff check",
    "ruff format --check",
    "lint-imports",
    "djlint templates --lint",
    "node_modules/.bin/biome lint --error-on-warnings",
]
# These start applications of their own, so they can run beside the journeys that share one.
LONE_JOURNEYS = [
    f"tests/journeys/test_{name}.py" for name in ("addresses", "all_year", "one_morning", "start", "wheel")
]
# Every web test runs on PostgreSQL, the stricter database. These run on SQLite too, as they lock, back up,
# purge, search names or write in bulk, which each database does in its own way.
ON_SQLITE_TOO = [
    "tests/web/base",
    "tests/web/year/children",
    "tests/web/api/test_bulk_edits.py",
    "tests/web/scenarios/district/test_grids.py",
]
# The longest come first, so that none is left to run alone at the end. Any other folder follows.
LONGEST = [
    ["tests/journeys", *(f"--ignore={path}" for path in LONE_JOURNEYS)],
    ["tests/web", "--postgres", "--ignore=tests/web/api"],
    ["tests/web/api", "--postgres"],
    ["tests/solver"],
    LONE_JOURNEYS,
    ["tests/operations"],
    ["tests/faults", "-k", "postgres"],
    ["tests/faults", "-k", "not postgres"],
    ON_SQLITE_TOO,
]


def suites() -> list[str]:
    folders = {str(Path(*path.parts[:2])) for path in Path("tests").rglob("test_*.py")}
    others = [[folder] for folder in sorted(folders - {suite[0] for suite in LONGEST})]
    return [
        f"coverage run -m pytest {shlex.join(suite)} -o cache_dir=.pytest_cache/{number}"
        for number, suite in enumerate([*LONGEST, *others])
    ]


def passes(command: str) -> bool:
    began = time.monotonic()
    result = subprocess.run(
        command, shell=True, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    )
    verdict = "FAILED" if result.returncode else "passed"
    output = result.stdout.decode(errors="replace")
    print(f"--- {command}: {verdict} in {time.monotonic() - began:.0f} s\n{output}", flush=True)
    return result.returncode == 0


def failures() -> list[str]:
    pool = ThreadPoolExecutor(AT_ONCE)
    try:
        compiled = pool.submit(passes, WARM_UP)

        def passes_once_compiled(command: str) -> bool:
            """Tests wait for the search, or they would spend their time limits on compiling it."""
            compiled.result()
            return passes(command)

        checks = {WARM_UP: compiled} | {command: pool.submit(passes, command) for command in CHECKS}
        tests = {command: pool.submit(passes_once_compiled, command) for command in suites()}
        failed = [command for command, passed in (checks | tests).items() if not passed.result()]
    finally:
        pool.shutdown(cancel_futures=True)
    # A short search can starve beside the other parts, so a failed test is tried once more, alone.
    return [command for command in failed if command in checks or not passes(f"{command} --last-failed")]


if __name__ == "__main__":
    subprocess.run(["coverage", "erase"], check=True)
    failed = failures()
    if not passes(COVERAGE):
        failed.append(COVERAGE)
    print(*(f"FAILED: {command}" for command in failed) if failed else ["Everything passed."], sep="\n")
    sys.exit(bool(failed))
