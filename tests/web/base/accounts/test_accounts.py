from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse

from transfer_planner.base.accounts import first_admin
from transfer_planner.base.accounts.models import Role, User

pytestmark = pytest.mark.django_db

PASSWORD = "yellow buses roll"
SIGN_UP = {"district_name": "Riverside", "username": "director", "password1": PASSWORD, "password2": PASSWORD}


def test_the_link_creates_one_admin_and_then_stops_working(client):
    link = call_command("first_admin_link")

    assert client.post(link, SIGN_UP, follow=True).context["user"].username == "director"
    assert client.post(link, SIGN_UP | {"username": "second"}).status_code == 404
    assert list(User.objects.values_list("role", "district__name")) == [(Role.ADMIN, "Riverside")]
    with pytest.raises(CommandError, match="already exists"):
        call_command("first_admin_link")


def test_a_made_up_link_is_refused(client):
    assert client.post(reverse("accounts:first_admin", args=["new.1.guess"]), SIGN_UP).status_code == 404
    assert not User.objects.exists()


def test_an_old_link_is_refused(client, monkeypatch):
    monkeypatch.setattr(first_admin, "LINK_LIFETIME", timedelta(seconds=-1))
    assert client.get(first_admin.link_path()).status_code == 404


def test_a_weak_password_is_refused(client):
    response = client.post(
        first_admin.link_path(), SIGN_UP | {"password1": "password", "password2": "password"}
    )
    assert "too common" in response.text
    assert not User.objects.exists()


def test_a_user_changes_their_password(as_planner, planner):
    change = {"old_password": "a long test password", "new_password1": PASSWORD, "new_password2": PASSWORD}
    as_planner.post(reverse("accounts:change_password"), change)
    planner.refresh_from_db()
    assert planner.check_password(PASSWORD)


def test_the_migrations_match_the_models(capsys):
    call_command("makemigrations", "--check", "--dry-run")
    assert "No changes detected" in capsys.readouterr().out
