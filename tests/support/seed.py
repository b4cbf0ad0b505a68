"""Fills a running installation: `python -m tests.support.seed COUNT`.

Makes two synthetic districts, each with the Fort Smith example, a three-school scenario and COUNT signed-in
planners. Prints their sessions and scenarios as JSON.
"""

import json
import os
import sys
from typing import Any

import django

from tests.support.scenarios import three_schools


def seed_district(name: str, planners: int) -> list[dict[str, Any]]:
    from django.test import Client

    from transfer_planner.base.accounts.models import District, Role, User
    from transfer_planner.scenarios.district.examples import EXAMPLES
    from transfer_planner.scenarios.district.storing import create_scenario

    district = District.objects.create(name=name)
    users = [
        User.objects.create_user(f"{name}-{number}", district=district, role=Role.PLANNER)
        for number in range(planners)
    ]
    documents = {"town": EXAMPLES["fort-smith"].document(), "village": three_schools()}
    scenarios = {key: create_scenario(users[0], doc, origin="Seeded").pk for key, doc in documents.items()}
    visitors = []
    for user in users:
        client = Client()
        client.force_login(user)
        visitors.append(
            {"cookies": {key: cookie.value for key, cookie in client.cookies.items()}, **scenarios}
        )
    return visitors


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "transfer_planner.settings"
    django.setup()
    print(json.dumps([seed_district(name, int(sys.argv[1])) for name in ("Riverside", "Hillside")]))
