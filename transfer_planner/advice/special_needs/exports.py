"""A plan's files. Each one is logged."""

from django.http import Http404, HttpResponse

from transfer_planner.advice.special_needs.models import Advice
from transfer_planner.advice.special_needs.presentation import grids, point_at
from transfer_planner.advice.special_needs.services import with_travel
from transfer_planner.advice.special_needs.studies import log_sight
from transfer_planner.base.accounts.models import User
from transfer_planner.base.core.downloads import attachment, json_attachment
from transfer_planner.papers.spreadsheets import comma_separated, xlsx

NAMES = ("plan.xlsx", "rides.csv", "plan.json", "input.json")


def export(user: User, advice: Advice, moved: int, name: str) -> HttpResponse:
    point = point_at(advice, moved)
    if name not in NAMES or point is None or not (point["rides"] or name.endswith(".json")):
        raise Http404
    log_sight(user, len(advice.document["students"]), f"{name} of search {advice.pk}")
    stem, extension = name.split(".")
    title = f"{advice.study.name[:60]} {stem} {moved}"
    if extension == "json":
        return json_attachment(point["plan"] if stem == "plan" else with_travel(advice), title=title)
    tables = grids(advice, point)
    content = comma_separated(tables[0]) if extension == "csv" else xlsx(tables, title)
    return attachment(content, title=title, extension=extension)
