"""Each district's own today."""

from datetime import UTC, date, datetime

import pytest
from django.urls import reverse
from django.utils import timezone

from tests.web.api.conftest import Api
from tests.web.conftest import signed_in
from transfer_planner.base.accounts import audit
from transfer_planner.base.accounts.models import AuditEntry, District, Role
from transfer_planner.base.jobs import kinds, queue
from transfer_planner.base.jobs.runner import run_job
from transfer_planner.cli import installation
from transfer_planner.cli.main import main
from transfer_planner.sheets import dates

PACIFIC = {"time_zone": "America/Los_Angeles"}
# 4:30 p.m. on the day before, in Los Angeles.
EVENING = datetime(2099, 1, 13, 0, 30, tzinfo=UTC)


@pytest.fixture
def admins(make_user, settings, monkeypatch):
    """Of a Pacific district, and of one that follows the server."""
    settings.TIME_ZONE = "UTC"
    monkeypatch.setattr(timezone, "now", lambda: EVENING)
    west, other = make_user(Role.ADMIN), make_user(Role.ADMIN, "Hillside")
    signed_in(west).post(reverse("accounts:time_zone"), PACIFIC)
    west.district.refresh_from_db()
    return west, other


def test_pages_and_routes_follow_the_district_and_leave_nothing_for_the_next_request(admins):
    for admin, today, shown in zip(
        admins, ("2099-01-12", "2099-01-13"), ("4:30 PM PST", "12:30 AM UTC"), strict=True
    ):
        audit.record(admin, "user.password", admin)
        AuditEntry.objects.update(at=EVENING)
        browser, api = signed_in(admin), Api(admin)
        assert shown in browser.get(reverse("accounts:audit_log"), {"since": today, "until": today}).text
        assert api.get("calendar/days/").json()["days"][0]["date"] == today
        assert api.get(f"audit-log/?until={today}").json()["results"][0]["at"].startswith(today)
        assert timezone.localdate() == EVENING.date()


def test_a_job_and_the_sheets_that_it_reads_follow_the_district(admins, monkeypatch):
    seen = []
    monkeypatch.setitem(kinds.KINDS, "date", kinds.Kind(lambda _: seen.append(dates.today())))
    for admin in admins:
        run_job(queue.submit("date", admin).pk)
    assert seen == [date(2099, 1, 12), date(2099, 1, 13)]


def test_the_api_sets_it_and_refuses_what_is_no_zone(admins):
    api = Api(admins[1])
    assert api.get("time-zone/").json() == {"time_zone": "", "in_use": "UTC", "today": "2099-01-13"}
    assert "such as America/Chicago" in api.put("time-zone/", {"time_zone": "Pacific"}).text
    assert api.put("time-zone/", PACIFIC).json()["today"] == "2099-01-12"
    assert api.put("time-zone/", {"time_zone": ""}).json()["in_use"] == "UTC"


def test_add_user_sets_the_zone_only_when_given_a_real_one(db, monkeypatch, capsys, settings, tmp_path):
    settings.DATA_DIR = tmp_path
    for step in ("set_up_django", "migrate"):  # The tests have done both.
        monkeypatch.setattr(installation, step, lambda *_: None)

    def add(name, *flags):
        status = main(["add-user", name, "--role", "admin", "--district", "Lakeside", *flags])
        return status, list(District.objects.values_list("time_zone", flat=True))

    assert add("ana", "--time-zone", "Pacific") == (2, [])
    assert "--time-zone" in capsys.readouterr().err
    assert add("ana", "--time-zone", "America/Chicago") == (0, ["America/Chicago"])
    assert add("bo") == (0, ["America/Chicago"])
    assert add("cy", "--time-zone", "America/Denver") == (0, ["America/Denver"])
