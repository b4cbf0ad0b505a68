import pytest
from django.test import Client
from django.urls import reverse

from tests.support.reports import pages_of, reads
from transfer_planner.base.accounts.tokens import create_token
from transfer_planner.year.reports.languages import ENGLISH, SPANISH, fill, letters_of

ADDED = ENGLISH.fields | {
    "language": "Marshallese",
    "also_called": "mh",
    "title": "Iọkwe {child}",
    "body": "M̧ajeļ: {child}, {start_date}. % <b>\n{schedule}",
}


def test_an_added_language_reaches_its_families(as_planner, version, fetch):
    assert as_planner.post(reverse("reports:add_letter"), ADDED).status_code == 302

    sample = as_planner.get(reverse("reports:sample_letter", args=["marshallese"])).content
    assert reads(pages_of(fetch(version, "letters.pdf"))[1], "M̧ajeļ: Ļōm̧ao̧ N̄eņ, 8/18/2098. % <b>")
    assert reads(pages_of(sample)[0], "M̧ajeļ")


@pytest.mark.parametrize(
    ("field", "value", "cause"),
    [
        ("body", "{child.name} {schedule}", "{child.name} is not a placeholder"),
        ("body", "{{ 7*7 }} {schedule}", "is not a placeholder"),
        ("body", "No times", "Put {schedule} in the letter once"),
        ("body", "你好 {schedule}", "The font cannot print 你 好"),
        ("language", "SPANISH", "already"),
        ("language", "a/b", "in letters"),
        ("also_called", "español", "already means the Spanish letter"),
    ],
)
def test_bad_wording_is_refused_and_kept_in_the_form(planner, as_planner, field, value, cause):
    form = as_planner.post(reverse("reports:add_letter"), ADDED | {field: value}).context["form"]

    assert cause in form.errors[field][0] and form[field].value() == value
    assert len(letters_of(planner.district)) == 2


def test_a_value_is_not_searched_for_placeholders():
    assert fill("{child} {district}", {"child": r"{district}\1", "district": "D"}) == r"{district}\1 D"


def test_shipped_wording_can_be_edited_and_restored(planner, as_planner):
    api = Client(headers={"Authorization": f"Token {create_token(planner, 'A test')[1]}"})

    as_planner.post(reverse("reports:edit_letter", args=["spanish"]), SPANISH.fields | {"title": "Hola"})
    api.post("/api/v1/letters/", ADDED, "application/json")

    assert [letter["title"] for letter in api.get("/api/v1/letters/").json()][1:] == ["Hola", ADDED["title"]]
    as_planner.post(reverse("reports:remove_letter", args=["spanish"]))
    assert api.delete("/api/v1/letters/Marshallese/").status_code == 204
    assert list(letters_of(planner.district).values()) == [ENGLISH, SPANISH]
