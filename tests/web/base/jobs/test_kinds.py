"""What every kind of job gets from being declared."""

import html
import re
from importlib import import_module

import pytest
from django.test import Client

from transfer_planner.advice.special_needs import services, studies
from transfer_planner.base.accounts import audit
from transfer_planner.base.accounts.models import AuditEntry, Role
from transfer_planner.base.accounts.tokens import create_token
from transfer_planner.base.jobs import kinds, queue, solving
from transfer_planner.base.jobs.models import Job
from transfer_planner.base.jobs.runner import run_job
from transfer_planner.year.reports.orders import Order
from transfer_planner.year.reports.packets import queue_packet

HTMX = {"HX-Request": "true"}


def signed_in(user):
    client = Client()
    client.force_login(user)
    return client


def stops():
    return AuditEntry.objects.filter(action__contains="stop")


def test_a_new_kind_needs_one_function_and_no_template(planner, as_planner, monkeypatch):
    monkeypatch.setattr(kinds, "KINDS", {})
    seen = []

    @kinds.job_kind("count", headline="Counting the buses…")
    def count(attempt):
        attempt.report("bus 3 of 4", 0.75)
        seen.append(as_planner.get(f"{page}progress/", headers=HTMX).text)
        seen.append(as_planner.post(f"{page}stop/").url)
        seen.append(attempt.should_stop())

    job = queue.submit("count", planner)
    page = job.get_absolute_url()
    waiting = as_planner.get(page).text
    assert f'hx-get="{page}progress/' in waiting and f'action="{page}stop/"' in waiting

    run_job(job.pk)

    assert all(words in seen[0] for words in ("Counting the buses…", "Bus 3 of 4", 'value="75"'))
    assert seen[1:] == [page, True]
    assert as_planner.get(f"{page}progress/", headers=HTMX).headers["HX-Refresh"] == "true"
    assert "Stopped." in as_planner.get(page).text
    assert audit.describe(stops().get()) == f"Stopped background work {job.pk}"


@pytest.mark.parametrize("by_api", [False, True])
@pytest.mark.parametrize("kind", sorted(kinds.KINDS))
def test_stop_is_for_planners_and_is_audited_once(kind, by_api, planner, make_user, request):
    planner = make_user(Role.ADMIN) if kind == "purge" else planner
    if kind == "packet":
        job = queue_packet(Order(planner, request.getfixturevalue("plan"), "stops.csv")).job
    else:
        job = queue.submit(kind, planner)

    def stop(user):
        if not by_api:
            return signed_in(user).post(f"/jobs/{job.pk}/stop/").status_code
        token = {"Authorization": f"Token {create_token(user, 'Stop')[1]}"}
        return Client().post(f"/api/v1/jobs/{job.pk}/stop/", headers=token).status_code

    assert stop(make_user(Role.VIEWER)) == 403
    assert not stops().exists()
    assert {stop(planner), stop(planner)} == {200 if by_api else 302}
    assert Job.objects.get(pk=job.pk).state == Job.State.STOPPED
    assert stops().get().user == planner
    assert stops().get().action in audit.WORDS


def test_stop_names_the_run_and_leads_back_only_to_our_own_pages(as_planner, run):
    url = f"/jobs/{run.job_id}/stop/"
    assert as_planner.post(url, {"next": run.get_absolute_url()}).url == run.get_absolute_url()
    assert as_planner.post(url, {"next": "//example.org/"}).url == run.job.get_absolute_url()
    assert audit.describe(stops().get()) == f"Stopped the search for one plan, number {run.pk}"


def test_who_may_watch(planner, make_user, plan):
    viewer, office = make_user(Role.VIEWER), make_user(Role.OFFICE)
    packet = queue_packet(Order(viewer, plan, "stops.csv")).job

    def watchers(job):
        users = (planner, viewer, office)
        return [user for user in users if signed_in(user).get(f"/jobs/{job.pk}/progress/").status_code == 200]

    assert watchers(packet) == [viewer]
    assert watchers(queue.submit("solve", planner)) == [planner, viewer]
    assert watchers(queue.submit("special_needs", planner)) == [planner]


def test_a_page_reloads_when_its_work_is_deleted(as_planner, run):
    url = f"/jobs/{run.job_id}/progress/"
    run.delete()
    assert as_planner.get(url, headers=HTMX).headers["HX-Refresh"] == "true"


def test_a_screen_reader_is_told_the_state_only_when_it_changes(as_planner, run):
    def poll(page):
        address = html.unescape(re.search(r'hx-get="(.+?)"', page)[1])
        return as_planner.get(address, headers=HTMX).text

    page = as_planner.get(run.get_absolute_url()).text
    assert "<strong>Waiting its turn…" in page
    assert 'role="status"' not in (page := poll(page))
    Job.objects.update(state=Job.State.RUNNING, started_at=run.job.created_at)
    assert "<strong>Looking for a plan…" in (page := poll(page))
    assert 'role="status"' not in poll(page)


def test_special_needs_keeps_to_the_solvers_threads(planner, settings, monkeypatch):
    settings.SOLVER_THREADS, asked = 3, []
    monkeypatch.setattr(solving, "run_isolated", lambda attempt, name, request, **_: asked.append(request))
    run_job(services.start_advice(planner, studies.create_study(planner, studies.example())).job_id)
    assert asked[0]["arguments"]["threads"] == 3


@pytest.mark.parametrize(
    ("module", "name"),
    [("jobs.child", "Channel"), ("base.jobs.child", "Refusal"), ("planning.watching", "ask_solver")],
)
def test_released_names_lead_to_the_shared_code(module, name):
    found = getattr(import_module(f"transfer_planner.{module}"), name)
    assert found.__module__.startswith("transfer_planner.base.jobs.")
