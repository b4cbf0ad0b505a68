import pytest
from django.utils import timezone

from tests.support.children import NAMES, named
from tests.web.api.conftest import Api
from tests.web.conftest import signed_in
from transfer_planner.base.accounts.models import Role
from transfer_planner.year.publishing.versions import publish


@pytest.fixture
def published(planner, plan):
    return publish(planner, morning=plan, afternoon=None, effective_from=timezone.localdate())


@pytest.fixture
def children(planner, scenario):
    """Two from Ash to Beech, and one from Beech to Cherry."""
    ends = [("ash", "beech"), ("ash", "beech"), ("beech", "cherry")]
    return [named(planner, scenario, name, *pair) for name, pair in zip(NAMES, ends, strict=True)]


@pytest.fixture
def office(make_user):
    user = make_user(Role.OFFICE)
    user.school_key = "cherry"
    user.save()
    return user


@pytest.fixture
def as_office(office):
    return signed_in(office)


@pytest.fixture
def api(planner):
    return Api(planner)
