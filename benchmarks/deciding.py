"""How long the best plan and a comparison take to show with 150 schools: python -m benchmarks.deciding"""

import os
import statistics
import sys
import tempfile

import django

from benchmarks.pages import TARGET_MILLISECONDS, measure, prepare

SCHOOLS = 150
SEARCH_SECONDS = 8


def search_pages() -> list[str]:
    from transfer_planner.base.accounts.models import User
    from transfer_planner.base.jobs.runner import run_job
    from transfer_planner.plans.comparing.services import start_search
    from transfer_planner.plans.planning.models import Plan
    from transfer_planner.scenarios.district.models import Scenario

    scenario, earlier = Scenario.objects.get(), Plan.objects.get()
    search = start_search(User.objects.get(), scenario, time_limit=SEARCH_SECONDS)
    for analysis in search.analyses.values():
        run_job(analysis.job_id)
    found = Plan.objects.filter(status__in=("optimal", "feasible")).latest("pk")
    pair = f"/scenarios/{scenario.pk}/compare/?a={earlier.pk}&b={found.pk}"
    return [search.get_absolute_url(), pair, found.get_absolute_url()]


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(TRANSFER_PLANNER_DATA=folder, DJANGO_SETTINGS_MODULE="transfer_planner.settings")
        for variable in ("DATABASE_URL", "REDIS_URL"):
            os.environ.pop(variable, None)
        django.setup()
        client, _ = prepare(SCHOOLS)
        results = [next(measure(client, [url])) for url in search_pages()]
    for route, times in results:
        print(f"{route}: first {times[0]:.0f} ms, median {statistics.median(times):.0f} ms")
    return int(any(statistics.median(times) >= TARGET_MILLISECONDS for _, times in results))


if __name__ == "__main__":
    sys.exit(main())
