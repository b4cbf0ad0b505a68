"""Response times while users browse and poll and two workers solve: python -m benchmarks.load

Every user opens a page, then polls a run at the run page's own rate while "reading" for 3 to 7 seconds.
One in each district also saves edits. The exit status is 1 if the target is missed.
"""

import argparse
import os
import random
import re
import statistics
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import requests

from solver.model.limits import MAX_TIME_LIMIT
from tests.support.installation import SET_UPS, Installation, installed
from tests.support.visitor import Visitor

POLLING = re.compile(r'hx-get="(?P<path>[^"]+/progress/[^"]*)" hx-trigger="every (?P<seconds>\d+)s"')
READING_SECONDS = (3, 7)
TARGET_MS = 500
ONE_SOLVE_EACH = {"TRANSFER_PLANNER_JOBS_AT_ONCE": "1"}


class Crowd:
    def __init__(self, seconds: float, poll_seconds: float) -> None:
        self.poll_seconds = poll_seconds
        self.ends_at = time.monotonic() + seconds
        self.milliseconds: defaultdict[str, list[float]] = defaultdict(list)
        self.errors: list[str] = []

    def browse(self, visitor: Visitor, plan_id: int, run_id: int, number: int, edits: bool) -> None:
        chance, revision = random.Random(number), 1
        scenario = f"/scenarios/{visitor.town}"
        pages = {
            "scenarios": "/",
            "overview": f"{scenario}/",
            "schools": f"{scenario}/schools/",
            "transfers": f"{scenario}/transfers/",
            "plan": f"/plans/{plan_id}/",
            "run": f"/runs/{run_id}/",
        }
        time.sleep(chance.uniform(0, READING_SECONDS[0]))
        # Later polls go where the last answer says, as the page's do.
        poll = f"/runs/{run_id}/progress/"
        while time.monotonic() < self.ends_at:
            self._request(visitor, *chance.choice(list(pages.items())))
            if edits:
                form = {"name": f"Edit {revision}", "revision": str(revision)}
                self._request(visitor, "save", f"/scenarios/{visitor.village}/details/", form)
                revision += 1
            moves_on_at = min(self.ends_at, time.monotonic() + chance.uniform(*READING_SECONDS))
            while time.monotonic() < moves_on_at:
                time.sleep(self.poll_seconds)
                fragment = self._request(visitor, "poll", poll)
                if polling := POLLING.search(fragment):
                    poll = polling["path"]

    def _request(self, visitor: Visitor, name: str, path: str, form: dict[str, str] | None = None) -> str:
        began = time.monotonic()
        try:
            if form:
                return visitor.post(path, **form)
            response = visitor.get(path)
            assert response.status_code == 200, f"status {response.status_code}"
            return response.text
        except (requests.RequestException, AssertionError) as error:
            self.errors.append(f"{path}: {str(error)[:200]}")
            return ""
        finally:
            self.milliseconds[name].append((time.monotonic() - began) * 1000)


def measure(site: Installation, seconds: float) -> bool:
    site.add_worker()
    leaders = [visitors[0] for visitors in site.districts]
    plans = [site.ended(run_id)["plan_id"] for run_id in [leader.solve(2) for leader in leaders]]
    runs = [leader.solve(MAX_TIME_LIMIT) for leader in leaders]
    for run_id in runs:
        site.best_of(run_id)

    web = psutil.Process(site.application.process.pid)
    used_before = sum(web.cpu_times()[:2])
    crowd = Crowd(seconds, poll_seconds(leaders[0], runs[0]))
    users = [
        (visitor, plan_id, run_id)
        for visitors, plan_id, run_id in zip(site.districts, plans, runs, strict=True)
        for visitor in visitors
    ]
    with ThreadPoolExecutor(len(users)) as pool:
        visits = [pool.submit(crowd.browse, *user, n, user[0] in leaders) for n, user in enumerate(users)]
    for visit in visits:
        visit.result()
    used_ms = (sum(web.cpu_times()[:2]) - used_before) * 1000
    count = sum(map(len, crowd.milliseconds.values()))

    undisturbed = all((run["state"], run["attempt"]) == ("running", 1) for run in map(site.run, runs))
    locks = sum(log.read_text().count("database is locked") for log in site.folder.glob("*.log"))
    slow_ms = report(crowd)
    print(
        f"\n{count / seconds:.0f} requests a second; the web process spent {used_ms / count:.1f} ms on each"
    )
    print(f"Load average {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores")
    print(f"{len(crowd.errors)} errors, {locks} locks; both solves ran throughout: {undisturbed}")
    print(*crowd.errors[:5], sep="\n")
    return undisturbed and not crowd.errors and not locks and slow_ms < TARGET_MS


def poll_seconds(visitor: Visitor, run_id: int) -> int:
    polling = POLLING.search(visitor.get(f"/runs/{run_id}/").text)
    assert polling, "The run page does not poll."
    return int(polling["seconds"])


def report(crowd: Crowd) -> float:
    """Prints a table, and returns the 95th percentile of all requests."""
    times = dict(sorted(crowd.milliseconds.items()))
    times["all but polls"] = [ms for name, row in times.items() if name != "poll" for ms in row]
    times["all"] = times["all but polls"] + times["poll"]
    print("| Request | Count | Median ms | 95th percentile ms | Longest ms |\n|---|---|---|---|---|")
    for name, row in times.items():
        print(f"| {name} | {len(row)} | {statistics.median(row):.0f} | {p95(row):.0f} | {max(row):.0f} |")
    return p95(times["all"])


def p95(values: list[float]) -> float:
    return sorted(values)[int(0.95 * len(values))]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--set-up", choices=SET_UPS, action="append", help="default: both")
    parser.add_argument("--users", type=int, default=50, help="shared between two districts")
    parser.add_argument("--seconds", type=float, default=30)
    args = parser.parse_args()
    met = []
    for set_up in args.set_up or SET_UPS:
        print(f"{set_up}: {args.users} users for {args.seconds:g} s\n")
        with (
            tempfile.TemporaryDirectory() as folder,
            installed(Path(folder), set_up, args.users // 2, **ONE_SOLVE_EACH) as site,
        ):
            met.append(measure(site, args.seconds))
    return 0 if all(met) else 1


if __name__ == "__main__":
    raise SystemExit(main())
