import pytest
from django.test import Client

from transfer_planner.api.policies import UserThrottle
from transfer_planner.base.accounts.tokens import create_token


class Api:
    """`api.post("scenarios/", body)`, as one user."""

    def __init__(self, user):
        self.token = create_token(user, "A test")[1]
        self.client = Client(headers={"Authorization": f"Token {self.token}"}, enforce_csrf_checks=True)

    def get(self, path):
        return self.client.get(f"/api/v1/{path}")

    def __getattr__(self, method):
        def send(path, body="", **options):
            return getattr(self.client, method)(f"/api/v1/{path}", body, "application/json", **options)

        return send


@pytest.fixture
def api(planner):
    UserThrottle.cache.clear()
    return Api(planner)


@pytest.fixture
def other_api(make_user):
    return Api(make_user("admin", "Hillside"))


@pytest.fixture
def at(scenario):
    return f"scenarios/{scenario.pk}/"
