import json
import logging
import resource
import uuid
from contextlib import contextmanager

import pytest
from django.db import OperationalError, connection
from django.urls import reverse
from django.utils import timezone

from tests.support.servers import free_port
from transfer_planner.base.core.logs import JsonFormatter, logging_settings
from transfer_planner.base.jobs.models import Worker

pytestmark = pytest.mark.django_db


def health(client):
    plain, strict = client.get("/healthz"), client.get("/healthz?strict")
    return plain.status_code, strict.status_code, plain.json()


def test_health_reports_each_part(client, settings):
    well = {"status": "ok", "database": "ok", "disk": "ok", "broker": "ok", "workers": 1}
    assert health(client) == (200, 503, well | {"status": "degraded", "workers": 0})

    Worker.objects.create(id=uuid.uuid4(), seen_at=timezone.now())
    assert health(client) == (200, 200, well)

    def lose_the_database(*_):
        raise OperationalError

    with connection.execute_wrapper(lose_the_database):
        assert health(client) == (503, 503, well | {"status": "down", "database": "down", "workers": None})

    settings.CELERY_BROKER_URL = f"redis://127.0.0.1:{free_port()}/0"
    assert health(client) == (200, 503, well | {"status": "degraded", "broker": "down"})


@contextmanager
def no_room():
    """The system refuses to let any file grow to a megabyte."""
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (900_000, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


def test_a_full_disk_fails_the_health_check_and_is_named_to_users(as_planner):
    def fail(*_):
        raise OperationalError("database or disk is full")

    as_planner.raise_request_exception = False
    with no_room():
        plain, strict, report = health(as_planner)
        with connection.execute_wrapper(fail):
            page, api = as_planner.get(reverse("district:scenarios")), as_planner.get("/api/v1/scenarios/")

    assert (strict, report["disk"]) == (503, "full")
    # Only SQLite lives in the data folder.
    assert (plain, report["database"]) == ((503, "down") if connection.vendor == "sqlite" else (200, "ok"))
    assert (page.status_code, api.status_code) == (507, 507)
    assert "disk is full" in page.text
    assert "disk_full" in api.text


def test_a_database_whose_own_disk_is_full_is_named_too(as_planner):
    def fill(execute, sql, params, many, context):
        if connection.vendor == "postgresql":
            return execute("DO $$ BEGIN RAISE disk_full; END $$", None, False, context)
        [(usual,)] = connection.connection.execute("PRAGMA max_page_count")
        connection.connection.execute("PRAGMA max_page_count = 1")
        try:
            return execute("CREATE TABLE filler AS SELECT zeroblob(1e7)", None, False, context)
        finally:
            connection.connection.execute(f"PRAGMA max_page_count = {usual}")

    as_planner.raise_request_exception = False
    with connection.execute_wrapper(fill):
        assert as_planner.get(reverse("district:scenarios")).status_code == 507


def test_a_request_is_one_line_without_the_secret_in_its_path(client, caplog):
    caplog.set_level(logging.INFO, "transfer_planner.requests")
    caplog.handler.setFormatter(JsonFormatter())

    response = client.get(reverse("accounts:first_admin", args=["one-time-secret"]))

    [line] = map(json.loads, caplog.text.splitlines())
    assert (line["method"], line["status"]) == ("GET", response.status_code)
    assert line["request_id"] == response["X-Request-ID"]
    assert "one-time-secret" not in caplog.text


def test_an_exception_stays_on_one_line(caplog):
    caplog.handler.setFormatter(JsonFormatter())
    try:
        raise ValueError("two\nlines")
    except ValueError:
        logging.getLogger("anywhere").exception("Job %s crashed.", 7, extra={"job": 7})

    [line] = map(json.loads, caplog.text.splitlines())
    assert (line["level"], line["message"], line["job"]) == ("ERROR", "Job 7 crashed.", 7)
    assert line["exception"].endswith("ValueError: two\nlines")


@pytest.mark.parametrize(("style", "level", "named"), [("xml", None, "FORMAT"), (None, "loud", "LEVEL")])
def test_a_wrong_log_setting_is_named(style, level, named):
    with pytest.raises(ValueError, match=f"TRANSFER_PLANNER_LOG_{named}"):
        logging_settings(style, level)
