"""Every form of every page, sent twice. A new page joins by being declared in `tests/web/routes/`."""

import re
from urllib.parse import urlsplit

from django.apps import apps
from django.conf import settings
from django.db import connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import resolve

from tests.support.forms import forms_in
from tests.web.test_access import walk  # noqa: F401
from transfer_planner.base.accounts.models import AuditEntry, SentForm

MAIN_ACTION = re.compile(rb'class="[^"]*\bprimary\b')


def filled_in(form):
    """Something plausible in each empty field that needs it."""
    entries = {}
    for at, (name, control) in enumerate(form.controls.items()):
        if "required" in control and not any(form.fields.get(name, [])):
            choices = [option for option in control["options"] if option]
            typed = {"number": "2", "time": "07:30", "radio": control.get("value")}.get(
                control.get("type"), "Two"
            )
            entries[name] = choices[at % len(choices)] if choices else typed
    return entries | (form.buttons[0] if form.buttons else {})


def counts():
    AuditEntry.objects.filter(action="names.view").delete()  # Each look is logged, and makes nothing.
    tables = [model._meta.db_table for model in apps.get_models() if model is not SentForm]
    with connection.cursor() as cursor:
        cursor.execute("SELECT " + ", ".join(f'(SELECT count(*) FROM "{table}")' for table in tables))
        return dict(zip(tables, cursor.fetchone(), strict=True))


def test_every_form_does_its_work_once(walk, staff):  # noqa: F811
    client, tried = Client(), {"accounts:sign_out"}
    client.force_login(staff["admin"])
    pages = [name for name, route in walk.routes.items() if route.read in staff and not route.token]
    for name in pages:
        with CaptureQueriesContext(connection) as queries:
            page = client.get(walk.urls[name])
        assert SentForm._meta.db_table not in str(queries.captured_queries), name
        # Checked here, where every page is open already.
        assert len(MAIN_ACTION.findall(page.getvalue())) <= 1, f"{name} has several main actions"
        for form in forms_in(page) if "html" in page["Content-Type"] else ():
            assert len(form.fields["ticket"]) == 1, (name, form.action)
            if (route := resolve(urlsplit(form.action).path).view_name) not in tried:
                tried.add(route)
                send_twice(form)


def send_twice(form):
    with transaction.atomic():
        first, before = form.send(filled_in(form)), counts()
        second = form.send(filled_in(form))
        assert counts() == before, form.action
        assert (second.status_code, second.get("Location")) == (first.status_code, first.get("Location"))
        transaction.set_rollback(True)


def test_no_template_goes_round_the_tag_that_gives_the_ticket():
    templates = list((settings.ASSETS_DIR / "templates").rglob("*.html"))
    assert len(templates) > 100
    assert [path.name for path in templates if "csrfmiddlewaretoken" in path.read_text()] == []
