"""Inviting and deactivating people, their tokens, and the audit log."""

import threading

import pytest
from django.core import serializers
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from transfer_planner.base.accounts import audit, password_links, people
from transfer_planner.base.accounts.models import AuditEntry, Role, Token, User
from transfer_planner.base.accounts.tokens import create_token, user_for_token
from transfer_planner.cli.add_user import ROLES

ANA = {"username": "ana", "email": "ana@example.org", "role": "admin"}


@pytest.fixture
def admin(make_user):
    return make_user(Role.ADMIN)


@pytest.fixture
def as_admin(admin):
    client = Client()
    client.force_login(admin)
    return client


def page(name, *rows):
    return reverse(f"accounts:{name}", args=[row.pk for row in rows])


def test_an_invitation_cannot_name_another_district(as_admin, admin, make_user):
    other = make_user(Role.ADMIN, "Hillside").district_id
    as_admin.post(page("invite"), ANA | {"district": other})
    assert User.objects.get(username="ana").district == admin.district


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"username": "ANA"}, "username"),
        ({"username": "two words"}, "username"),
        ({"email": "Ana@example.org"}, "email"),
        ({"role": "owner"}, "role"),
    ],
)
def test_a_bad_invitation_is_refused(as_admin, change, field):
    as_admin.post(page("invite"), ANA)
    response = as_admin.post(page("invite"), {"username": "ben", "role": "viewer"} | change)
    assert list(response.context["form"].errors) == [field]


def test_a_new_role_holds_at_once(as_admin, planner, as_planner):
    assert as_planner.get(reverse("district:create")).status_code == 200
    as_admin.post(page("person", planner), {"role": "viewer"})
    assert as_planner.get(reverse("district:create")).status_code == 403
    assert "from planner to viewer" in as_admin.get(page("audit_log")).text


def test_an_offices_school_is_shown_by_name(as_admin, scenario):
    as_admin.post(page("invite"), {"username": "front", "role": "office", "school_key": "cherry"})
    assert "(Cherry)" in as_admin.get(page("people")).text


def test_people_are_in_order_whatever_their_capitals(as_admin):
    for name in "Zoltan", "abby":
        as_admin.post(page("invite"), {"username": name, "role": "viewer"})
    listed = as_admin.get(page("people")).text
    assert listed.index(">abby<") < listed.index(">Zoltan<")


def test_deactivating_ends_every_way_in_for_good(as_admin, planner, as_planner, client):
    _, secret = create_token(planner, "Sync")
    planner.refresh_from_db()
    link = password_links.link_path(planner)
    assert client.get(link).status_code == 302

    as_admin.post(page("deactivate", planner))
    assert not User.objects.get(pk=planner.pk).is_active
    as_admin.post(page("reactivate", planner))

    assert User.objects.get(pk=planner.pk).is_active
    assert as_planner.get("/").status_code == 302
    assert user_for_token(secret) is None
    assert "no longer works" in client.get(link).text


def test_the_last_admin_who_can_sign_in_stays(as_admin, admin, planner, make_user):
    make_user(Role.ADMIN, "Hillside")
    as_admin.post(page("invite"), ANA)

    assert "only admin" in as_admin.post(page("person", admin), {"role": "viewer"}).text
    assert "only admin" in as_admin.post(page("deactivate", admin), follow=True).text

    as_admin.post(page("person", planner), {"role": "admin"})
    stepped_down = as_admin.post(page("person", admin), {"role": "viewer"}, follow=True)
    assert "Viewer in Riverside" in stepped_down.text


@pytest.mark.django_db(transaction=True)
def test_two_admins_cannot_remove_each_other_at_once(admin, planner):
    if connection.vendor != "postgresql":
        pytest.skip("SQLite runs one writing transaction at a time.")
    people.change(admin, planner.pk, role=Role.ADMIN, email="")
    together, refused = threading.Barrier(2), []

    def remove(actor, other):
        connection.ensure_connection()
        together.wait(10)
        try:
            people.deactivate(actor, other.pk)
        except people.LastAdmin:
            refused.append(actor)
        finally:
            connection.close()

    threads = [threading.Thread(target=remove, args=pair) for pair in ((admin, planner), (planner, admin))]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert len(refused) == User.objects.filter(is_active=True).count() == 1


def test_a_token_is_shown_once_stored_hashed_and_revocable(as_planner, planner):
    made = as_planner.post(page("account"), {"name": "Sync"})
    secret = made.context["secret"]

    assert secret in made.text
    assert "no-store" in made["Cache-Control"]
    assert secret not in as_planner.get(page("account")).text
    assert secret not in serializers.serialize("json", [*Token.objects.all(), *AuditEntry.objects.all()])
    assert "already have" in as_planner.post(page("account"), {"name": "Sync"}).text
    assert user_for_token(secret) == planner
    assert user_for_token(secret[:-1]) is None
    assert Token.objects.get().last_used_at

    as_planner.post(page("revoke_token", Token.objects.get()))
    assert user_for_token(secret) is None


def test_only_an_admin_revokes_a_colleagues_token(as_admin, as_viewer, planner):
    token, secret = create_token(planner, "Sync")
    assert as_viewer.post(page("revoke_token", token)).status_code == 403
    assert user_for_token(secret) == planner
    as_admin.post(page("revoke_token", token))
    assert user_for_token(secret) is None


def test_the_audit_log_filters_and_pages(as_admin, admin, planner, make_user):
    for _ in range(51):
        audit.record(planner, "bus.paint", planner, "<b>yellow</b>")
    audit.record(admin, "user.sign_in", admin)
    outsider = make_user(Role.ADMIN, "Hillside")

    def shown(**query):
        return as_admin.get(page("audit_log"), query)

    assert f"?person={planner.pk}&amp;page=2" in shown(person=planner.pk).text
    assert len(shown(person=planner.pk, page=2).context["rows"]) == 1
    assert "&lt;b&gt;yellow" in shown(since="2001-01-01").text
    assert "Nothing to show" in shown(until="2001-01-01").text
    assert "person" in shown(person=outsider.pk).context["form"].errors


@pytest.mark.parametrize("name", ["people", "audit_log"])
def test_queries_do_not_grow_with_the_district(as_admin, admin, name):
    counts = []
    for batch in ("a", "bcde"):
        for username in batch:
            people.add(User(username=username, district=admin.district), by=None)
        with CaptureQueriesContext(connection) as queries:
            as_admin.get(page(name))
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_add_user_offers_every_role():
    assert list(ROLES) == Role.values


def test_a_name_on_the_routes_belongs_to_one_driver(as_admin, admin):
    def invite(username, **entries):
        response = as_admin.post(page("invite"), {"username": username, "role": "driver"} | entries)
        return list(response.context["form"].errors) if "form" in response.context else []

    assert invite("ana") == ["driver_name"]
    assert invite("ana", driver_name=" Ana  Ruiz") == []
    assert invite("ben", driver_name="ANA RUIZ") == ["driver_name"]
    assert invite("ben", role="aide") == ["school_key"]
    [ana] = people.drivers(admin.district_id)
    assert ana.drives_as("ana ruiz ") and not ana.drives_as("Ana") and not admin.drives_as("")

    as_admin.post(page("person", ana), {"role": "viewer", "driver_name": "Ana Ruiz"})
    assert not people.drivers(admin.district_id)
