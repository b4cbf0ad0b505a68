"""Every column that can hold words or a location is either personal, and so purged, or harmless."""

from pathlib import Path

from django.apps import apps

from tests.web.api.conftest import Api
from transfer_planner.api.models import IdempotencyKey
from transfer_planner.year.children.personal import open_fields, personal_columns
from transfer_planner.year.children.purge import purge_names

HARMLESS = Path(__file__).with_name("harmless_columns.txt")
ADVICE = (
    "If it can say who a child is or where they live, see 'hold other private data' in "
    f"docs/developing/data.md. If it cannot, add it to {HARMLESS.name}."
)


def test_every_column_is_declared_personal_or_harmless():
    lines = dict(line.split(": ") for line in HARMLESS.read_text().splitlines())
    harmless = {(label, column) for label, columns in lines.items() for column in columns.split()}
    by_table, every, personal = personal_columns(), set(), set()
    for model in apps.get_models():
        every |= {(model._meta.label, field.column) for field in open_fields(model)}
        personal |= {(model._meta.label, column) for column in by_table.get(model._meta.db_table, ())}
    assert every - personal - harmless == set(), ADVICE
    assert (personal | harmless) - every == set(), "These are declared, and do not exist."
    assert personal & harmless == set()
    assert {("children.Child", "name"), ("children.Enrolment", "grade")} <= personal


def test_a_purge_forgets_a_request_and_its_key_and_still_refuses_a_late_retry(planner, scenario):
    zoned, attending = scenario.schools.values_list("school__key", flat=True)[:2]
    child = {"student_id": "S-4711", "name": "Ada Quillfeather", "zoned": zoned, "attending": attending}
    api, key = Api(planner), {"Idempotency-Key": "add-S-4711"}
    assert api.post(f"scenarios/{scenario.pk}/children/", child, headers=key).status_code == 201
    for _ in range(2):
        purge_names(planner)
        [kept] = IdempotencyKey.objects.values_list("key", "fingerprint", "answer")
        assert "S-4711" not in kept[0] and kept[1:] == ("", {})
        assert api.post(f"scenarios/{scenario.pk}/children/", child, headers=key).status_code == 409
