import json
import logging
import uuid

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
    well = {"status": "ok", "database": "ok", "broker": "ok", "workers": 1}
    assert health(client) == (200, 503, well | {"status": "degraded", "workers": 0})

    Worker.objects.create(id=uuid.uuid4(), seen_at=timezone.now())
    assert health(client) == (200, 200, well)

    def lose_the_database(*_):
        raise OperationalError

    with connection.execute_wrapper(lose_the_database):
        assert health(client) == (503, 503, well | {"status": "down", "database": "down", "workers": None})

    settings.CELERY_BROKER_URL = f"redis://127.0.0.1:{free_port()}/0"
    assert health(client) == (200, 503, well | {"status": "degraded", "broker": "down"})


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
