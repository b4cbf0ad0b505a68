"""Whatever a release offered is still offered. If one of these fails, mend the code, never the record."""

import argparse
import dataclasses
import subprocess
import sys
from pathlib import Path

import pytest

from tests.released import offered, records, survey
from tests.released.records import breaks

RECORDS = sorted(Path(__file__).parent.glob("[0-9]*/*.json"))


@pytest.fixture(scope="module")
def current(tmp_path_factory):
    folder = tmp_path_factory.mktemp("record") / "current"
    subprocess.run([sys.executable, survey.CHECKOUT / "scripts/record-release", folder], check=True)
    return {path.stem: records.read(path) for path in folder.iterdir()}


@pytest.mark.parametrize("path", RECORDS, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_nothing_released_is_broken(path, current):
    released = records.read(path)
    found = breaks(released, current[path.stem])
    assert released
    assert not found, "\n".join(found)


def test_every_kind_is_recorded_and_every_offered_name_exists(current):
    names = {f"{module}.{name}" for module, names in offered.NAMES.items() for name in names}
    assert {path.stem for path in RECORDS} == current.keys()
    assert (names | offered.NAMES.keys()) - current["python"].keys() == set()


def test_a_removal_fails_and_an_addition_passes():
    released = {"a": ["x"], "b": []}
    assert breaks(released, {"a": ["x", "y"], "b": [], "c": ["requires z"]}) == []
    assert breaks(released, {"a": []}) == ["a lost: x", "b is gone"]


@pytest.mark.parametrize(
    ("later", "broken"),
    [
        (lambda a, b=1, d=0, *, c=2, e=0: 0, False),
        (lambda a=0, b=1, c=2: 0, False),
        (lambda a, b=1: 0, True),
        (lambda z, b=1, *, c=2: 0, True),
        (lambda a, d=0, b=1, *, c=2: 0, True),
        (lambda a, *, b=1, c=2: 0, True),
        (lambda a, /, b=1, *, c=2: 0, True),
        (lambda a, b=5, *, c=2: 0, True),
        (lambda a, b=1, *, c=2, d: 0, True),
    ],
)
def test_a_signature_may_only_widen(later, broken):
    released = {"f": survey.described(lambda a, b=1, *, c=2: 0)}
    assert bool(breaks(released, {"f": survey.described(later)})) is broken


def test_a_dataclass_keeps_its_fields():
    def record(*fields):
        return {"C": survey.described(dataclasses.make_dataclass("C", fields))}

    assert breaks(record("a"), record(("a", int), ("b", int, 0))) == []
    assert "C lost: field b" in breaks(record("a", "b"), record("a"))


def test_a_command_keeps_its_flags_and_choices():
    def record(**flags):
        parser = argparse.ArgumentParser()
        for name, options in flags.items():
            parser.add_argument(f"--{name}", **options)
        return survey.gathered(survey.flags("go", parser))

    released = record(a={"choices": "xy"})
    assert breaks(released, record(a={"choices": "xyz"}, b={})) == []
    assert breaks(released, record(a={"choices": "x"})) == ["go --a lost: choice y"]
    assert breaks(released, record(b={"required": True})) == ["go now requires --b", "go --a is gone"]


def test_a_request_may_not_need_more_nor_a_response_give_less():
    def record(fields, required):
        body = {"content": {"application/json": {"schema": {"$ref": "#/components/schemas/Bus"}}}}
        post = {"operationId": "add", "requestBody": body, "responses": {"201": body}}
        bus = {"properties": {name: {"type": "string"} for name in fields}, "required": list(required)}
        return survey.gathered(
            survey.api({"paths": {"/": {"post": post}}, "components": {"schemas": {"Bus": bus}}})
        )

    released = record("ab", "a")
    assert breaks(released, record("abc", "a")) == []
    assert breaks(released, record("ab", "ab")) == ["request Bus now requires b"]
    assert breaks(released, record("ab", "")) == ["response Bus lost: always a"]
    assert breaks(released, record("a", "a")) == ["request Bus.b is gone", "response Bus.b is gone"]
