"""Pages and the users' manual keep to the words of docs/using/words.md."""

import re
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).parents[2]
SAY_INSTEAD = {
    r"students?(?! (ID|services|information system))|pupils?": "child",
    r"(today.s|current) ((morning|afternoon) )?routes|baseline": "existing routes",
    r"in force": "published routes, or runs",
    r"gentlest": "the plan that changes least",
    r"depots?": "yard",
    r"solve[rds]?|solving|unsolved": "search, or plan",
    r"seeds?|starting number|objective|incumbent|circuit may start": "what a clerk would say",
}
# A template's tags, but for the phrases that they quote; and markup, but for the attributes that people meet.
TAG = re.compile(r"\{%.*?%\}|\{\{.*?\}\}|\{#.*?#\}", re.DOTALL)
MARKUP = re.compile(r"<[^>]*>")
SPOKEN = re.compile(r'\b(?:aria-label|title|placeholder|alt)="([^"]*)"')
CODE_OR_ADDRESS = re.compile(r"```.*?```|`[^`]*`|\]\([^)]*\)", re.DOTALL)


def visible(source, suffix):
    if suffix == ".md":
        return CODE_OR_ADDRESS.sub(" ", source)
    phrases = [phrase for tag in TAG.findall(source) for phrase in tag.split('"')[1::2]]
    page = TAG.sub(" ", source)
    quoted = [phrase for phrase in phrases if " " in phrase or phrase.istitle()]
    return " | ".join([MARKUP.sub(" ", page), *SPOKEN.findall(page), *quoted])


def dropped_words(source, suffix):
    text = " ".join(visible(source, suffix).split())
    for pattern, word in SAY_INSTEAD.items():
        for found in re.finditer(rf"\b({pattern})\b", text, re.IGNORECASE):
            yield f"“{found[0]}”: say {word}"


@pytest.mark.parametrize(
    ("source", "suffix", "count"),
    [
        ('<p class="depot">{{ students }} student{{ students|pluralize }}, by student ID</p>', ".html", 1),
        ('<a aria-label="In force" href="{% url "solve" %}">{{ busy|yesno:"Solving,Done" }}</a>', ".html", 2),
        ("Enter today's\nroutes, as `students` in [a file](solver.md).", ".md", 1),
    ],
)
def test_only_what_people_read_is_searched(source, suffix, count):
    assert len(list(dropped_words(source, suffix))) == count


def test_no_page_uses_a_dropped_word():
    pages = [*CHECKOUT.glob("templates/**/*.*"), *CHECKOUT.glob("docs/using/*.md")]
    assert pages
    assert [
        f"{page.relative_to(CHECKOUT)}: {fault}"
        for page in pages
        for fault in dropped_words(page.read_text(encoding="utf-8"), page.suffix)
    ] == []
