"""Response times while users browse, phones tick and two workers solve: python -m benchmarks.load

Every user opens a page, then polls a run at the run page's own rate while "reading" for 3 to 7 seconds.
One in each district also saves edits. In a third district, each phone ticks a child as often and refreshes
its list every 30 seconds, and a dispatcher watches for alarms.
The exit status is 1 if the target is missed.
"""

import argparse
import html
import json
import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from functools import partial
from itertools import cycle
from pathlib import Path

import psutil
import requests

from benchmarks.districts import synthetic
from solver.model.limits import MAX_TIME_LIMIT
from tests.support.application import user_environment
from tests.support.installation import ROOT, SET_UPS, Installation, installed
from tests.support.visitor import Visitor

POLLING = re.compile(r'hx-get="(?P<path>[^"]+/progress/[^"]*)" hx-trigger="every (?P<seconds>\d+)s"')
LIST = "/riders/?period=morning"
KEY = re.compile(r'data-key="([^"]+)"')
READING_SECONDS = (3, 7)
REFRESH_SECONDS = 30
TARGET_MS = 500
# Each worker takes one solve. The web server has its default, which the tests lower.
SETTINGS = {"TRANSFER_PLANNER_JOBS_AT_ONCE": "1", "TRANSFER_PLANNER_WEB_PROCESSES": ""}


class Crowd:
    def __init__(self, seconds: float, poll_seconds: float) -> None:
        self.poll_seconds = poll_seconds
        self.ends_at = time.monotonic() + seconds
        self.milliseconds: defaultdict[str, list[float]] = defaultdict(list)
        self.errors: list[str] = []
        self.ticked: set[str] = set()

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
                    poll = html.unescape(polling["path"])

    def tick(self, phone: Visitor, keys: list[str], number: int) -> None:
        """Its list is open already."""
        chance = random.Random(number)
        refresh_at = time.monotonic() + chance.uniform(0, REFRESH_SECONDS)
        time.sleep(chance.uniform(0, READING_SECONDS[1]))
        for key in cycle(keys):
            if time.monotonic() >= self.ends_at:
                return
            self._timed("tick", "a tick", partial(self._send, phone, key))
            if time.monotonic() >= refresh_at:
                self._request(phone, "list", LIST)
                refresh_at += REFRESH_SECONDS
            time.sleep(chance.uniform(*READING_SECONDS))

    def watch(self, dispatcher: Visitor) -> None:
        while time.monotonic() < self.ends_at:
            time.sleep(READING_SECONDS[1])
            self._request(dispatcher, "alarms", "/api/v1/riding/alarms/")

    def _send(self, phone: Visitor, key: str) -> str:
        self.ticked.add(key)
        taps = [{"key": key, "at": datetime.now(UTC).isoformat()}]
        refused = phone.post_json("/api/v1/riding/ticks/", {"taps": taps})["refused"]
        assert not refused, refused
        return ""

    def _request(self, visitor: Visitor, name: str, path: str, form: dict[str, str] | None = None) -> str:
        def ask() -> str:
            if form:
                return visitor.post(path, **form)
            response = visitor.get(path)
            assert response.status_code == 200, f"status {response.status_code}"
            return response.text

        return self._timed(name, path, ask)

    def _timed(self, name: str, what: str, ask: Callable[[], str]) -> str:
        began = time.monotonic()
        try:
            return ask()
        except (requests.RequestException, AssertionError) as error:
            self.errors.append(f"{what}: {str(error)[:200]}")
            return ""
        finally:
            self.milliseconds[name].append((time.monotonic() - began) * 1000)


def phones_of(site: Installation, count: int) -> list[Visitor]:
    """The dispatcher, and then the drivers."""
    command = [sys.executable, "-m", "benchmarks.load_phones", str(count)]
    printed = subprocess.check_output(command, cwd=ROOT, env=user_environment(**site.variables))
    return [Visitor(site.application.url, cookies) for cookies in json.loads(printed)]


def measure(site: Installation, seconds: float, phones: int) -> bool:
    dispatcher, *drivers = phones_of(site, phones)
    lists = [(driver, KEY.findall(driver.get(LIST).text)) for driver in drivers]
    assert all(keys for _, keys in lists), "A driver has no riders."
    site.add_worker()
    leaders = [visitors[0] for visitors in site.districts]
    plans = [site.ended(run_id)["plan_id"] for run_id in [leader.solve(2) for leader in leaders]]
    # The town's search would stop by itself too soon.
    cities = [leader.post_json("/api/v1/scenarios/", synthetic(150, 1_200, 5))["id"] for leader in leaders]
    runs = [leader.solve(MAX_TIME_LIMIT, city) for leader, city in zip(leaders, cities, strict=True)]
    for run_id in runs:
        site.best_of(run_id)

    used_before = web_seconds(site)
    crowd = Crowd(seconds, poll_seconds(leaders[0], runs[0]))
    users = [
        (visitor, plan_id, run_id)
        for visitors, plan_id, run_id in zip(site.districts, plans, runs, strict=True)
        for visitor in visitors
    ]
    with ThreadPoolExecutor(len(users) + len(drivers) + 1) as pool:
        visits = [pool.submit(crowd.browse, *user, n, user[0] in leaders) for n, user in enumerate(users)]
        visits += [pool.submit(crowd.tick, *own, number) for number, own in enumerate(lists)]
        visits.append(pool.submit(crowd.watch, dispatcher))
    for visit in visits:
        visit.result()
    used_ms = (web_seconds(site) - used_before) * 1000
    count = sum(map(len, crowd.milliseconds.values()))

    undisturbed = all((run["state"], run["attempt"]) == ("running", 1) for run in map(site.run, runs))
    locks = sum(log.read_text().count("database is locked") for log in site.folder.glob("*.log"))
    stored = len(site.query("SELECT id FROM riding_tick"))
    slow_ms = report(crowd)
    print(f"\n{count / seconds:.0f} requests a second; the web server spent {used_ms / count:.1f} ms on each")
    print(f"Load average {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores")
    print(f"{len(crowd.errors)} errors, {locks} locks; both solves ran throughout: {undisturbed}")
    print(f"{len(crowd.ticked)} ticks sent and {stored} stored")
    print(*crowd.errors[:5], sep="\n")
    return (
        undisturbed and not crowd.errors and not locks and stored == len(crowd.ticked) and slow_ms < TARGET_MS
    )


def web_seconds(site: Installation) -> float:
    first = psutil.Process(site.application.process.pid)
    others = [each for each in first.children() if "transfer_planner.cli.serving" in each.cmdline()]
    return sum(sum(each.cpu_times()[:2]) for each in (first, *others))


def poll_seconds(visitor: Visitor, run_id: int) -> int:
    polling = POLLING.search(visitor.get(f"/runs/{run_id}/").text)
    assert polling, "The run page does not poll."
    return int(polling["seconds"])


def report(crowd: Crowd) -> float:
    """Prints a table, and returns the 95th percentile of the phones or of the others, whichever is worse."""
    times = dict(sorted(crowd.milliseconds.items()))
    pages = [ms for name, row in times.items() if name not in ("poll", "list", "tick") for ms in row]
    times["users, without polls"], times["users"] = pages, pages + times["poll"]
    times["phones"] = times["list"] + times["tick"]
    print("| Request | Count | Median ms | 95th percentile ms | Longest ms |\n|---|---|---|---|---|")
    for name, row in times.items():
        print(f"| {name} | {len(row)} | {statistics.median(row):.0f} | {p95(row):.0f} | {max(row):.0f} |")
    return max(p95(times["users"]), p95(times["phones"]))


def p95(values: list[float]) -> float:
    return sorted(values)[int(0.95 * len(values))]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--set-up", choices=SET_UPS, action="append", help="default: both")
    parser.add_argument("--users", type=int, default=50, help="shared between two districts")
    parser.add_argument("--phones", type=int, default=100, help="drivers, each with a bus; at least 3")
    parser.add_argument("--seconds", type=float, default=30)
    args = parser.parse_args()
    if args.phones < 3:
        parser.error("--phones must be at least 3, as each bus calls at three schools")
    met = []
    for set_up in args.set_up or SET_UPS:
        print(f"{set_up}: {args.users} users and {args.phones} phones for {args.seconds:g} s\n")
        with (
            tempfile.TemporaryDirectory() as folder,
            installed(Path(folder), set_up, args.users // 2, **SETTINGS) as site,
        ):
            met.append(measure(site, args.seconds, args.phones))
    return 0 if all(met) else 1


if __name__ == "__main__":
    raise SystemExit(main())
