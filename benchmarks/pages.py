"""How long each page takes with 150 schools and a plan: python -m benchmarks.pages [SCHOOLS]

It follows the links from a scenario and a plan, so a new page is measured without being listed here. Times
are the server's, through Django's test client on SQLite in a temporary folder.
"""

import html
import os
import re
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator

import django
from django.core.management import call_command
from django.test import Client
from django.urls import resolve, reverse

import solver
from benchmarks.districts import synthetic
from solver.model.document import Document
from solver.model.travel import estimate_leg

TARGET_MILLISECONDS = 500
REPEATS = 5
LINK = re.compile(r'<a [^>]*href="(/[^"#]*)')


def district(size: int) -> Document:
    """With full travel tables, which make the most work."""
    document = synthetic(size, size * 8, 5)
    points = [(school["latitude"], school["longitude"]) for school in document["schools"]]
    legs = [[estimate_leg(*a, *b) for b in points] for a in points]
    tables = {
        name: [[leg[at] for leg in row] for row in legs] for at, name in enumerate(("miles", "minutes"))
    }
    return document | {"travel": tables}


def prepare(size: int) -> tuple[Client, list[str]]:
    """A signed-in client, and the pages to start from."""
    from transfer_planner.base.accounts.models import District, Role, User
    from transfer_planner.plans.planning.runs import current_snapshot, new_plan
    from transfer_planner.scenarios.district.storing import create_scenario

    call_command("migrate", verbosity=0)
    home = District.objects.create(name="Synthetic")
    user = User.objects.create_user("planner", district=home, role=Role.PLANNER)
    document = district(size)
    scenario = create_scenario(user, document, origin="A benchmark")
    plan = new_plan(current_snapshot(scenario), solver.solve(document, time_limit=3), seed=0)
    plan.save()
    client = Client(headers={"Host": "localhost"})
    client.force_login(user)
    return client, [scenario.get_absolute_url(), reverse("planning:plan", args=[plan.pk])]


def measure(client: Client, waiting: list[str]) -> Iterator[tuple[str, list[float]]]:
    """Each route once, with the milliseconds of every request to it."""
    seen = set()
    while waiting:
        url = waiting.pop(0)
        route = resolve(url.partition("?")[0]).view_name
        if route in seen:
            continue
        seen.add(route)
        times = []
        for _ in range(REPEATS):
            began = time.perf_counter()
            response = client.get(url, follow=True)
            times.append((time.perf_counter() - began) * 1000)
        if response.status_code != 200:
            sys.exit(f"{url} answered {response.status_code}")
        if response["Content-Type"].startswith("text/html"):
            waiting += map(html.unescape, LINK.findall(response.content.decode()))
            yield route, times


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(TRANSFER_PLANNER_DATA=folder, DJANGO_SETTINGS_MODULE="transfer_planner.settings")
        for variable in ("DATABASE_URL", "REDIS_URL"):
            os.environ.pop(variable, None)
        django.setup()
        results = list(measure(*prepare(int(sys.argv[1]) if sys.argv[1:] else 150)))
    print("| Page | First (ms) | Median (ms) |\n|---|--:|--:|")
    for route, times in results:
        print(f"| {route} | {times[0]:.0f} | {statistics.median(times):.0f} |")
    return int(any(statistics.median(times) >= TARGET_MILLISECONDS for _, times in results))


if __name__ == "__main__":
    sys.exit(main())
