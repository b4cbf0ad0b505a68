"""Migrates the installation in the environment, and prints every table's rows as JSON.

With `--pages` it also opens each row's page as each admin, and one page of each route that they link to.
"""

import html
import json
import re
import sys
from collections import deque
from unittest import mock
from urllib.parse import urljoin, urlsplit

import django
from django.apps import apps
from django.db import transaction
from django.test import Client
from django.urls import resolve
from django.utils import timezone

from transfer_planner.cli.installation import migrate

LINK = re.compile(r'<a\s[^>]*?href="([/?][^"#]*)')


def route_of(url: str) -> str:
    return resolve(urlsplit(url).path).view_name


def open_pages(admin) -> set[str]:
    """The labels of the models, and the names of the routes, that were opened."""
    client = Client(SERVER_NAME="localhost")
    client.force_login(admin)
    opened, waiting = set(), deque(["/"])
    for model in apps.get_models():
        if hasattr(model, "get_absolute_url") and hasattr(model.objects, "visible_to"):
            for row in model.objects.visible_to(admin):
                opened.add(model._meta.label)
                waiting.append(row.get_absolute_url())
    opened.update(map(route_of, waiting))
    while waiting:
        response = client.get(url := waiting.popleft(), follow=True)
        assert response.status_code == 200, f"{url} answered {response.status_code}"
        if response["Content-Type"].startswith("text/html"):
            for link in LINK.findall(response.text):
                target = urljoin(response.request["PATH_INFO"], html.unescape(link))
                if (route := route_of(target)) not in opened:
                    opened.add(route)
                    waiting.append(target)
    return opened


def open_as_it_was_left() -> list[str]:
    """On the day of its last job, so that packets have not expired. Nothing is kept."""
    then = max(apps.get_model("jobs.Job").objects.values_list("created_at", flat=True))
    with mock.patch.object(timezone, "now", lambda: then), transaction.atomic():
        admins = apps.get_model("accounts.User").objects.filter(role="admin")
        opened = {name for admin in admins for name in open_pages(admin)}
        transaction.set_rollback(True)
    return sorted(opened)


def plain(value: object) -> str:
    return bytes(value).hex() if isinstance(value, bytes | memoryview) else str(value)


if __name__ == "__main__":
    django.setup()
    migrate()
    rows = {
        model._meta.db_table: list(model._base_manager.order_by("pk").values())
        for model in apps.get_models(include_auto_created=True)
    }
    opened = open_as_it_was_left() if "--pages" in sys.argv else []
    json.dump({"rows": rows, "opened": opened}, sys.stdout, default=plain)
