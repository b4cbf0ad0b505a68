from dataclasses import asdict, is_dataclass
from datetime import date
from types import UnionType
from typing import Any, Literal, get_args, get_origin, get_type_hints

from django.http import Http404, HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.response import Response

from solver import InputError
from solver.inner import Document
from transfer_planner.api import shapes
from transfer_planner.api.base import Route, operation
from transfer_planner.api.routes.reports import Download, PacketSerializer
from transfer_planner.base.core.downloads import CONTENT_TYPES
from transfer_planner.plans.planning.models import Plan
from transfer_planner.year.reports import packets
from transfer_planner.year.reports.board import days, files, forms
from transfer_planner.year.reports.board.model import Paper

PLAIN: dict[type, Document] = {
    str: shapes.TEXT,
    bool: shapes.FLAG,
    int: {"type": "integer"},
    float: shapes.NUMBER,
    date: shapes.TEXT | {"format": "date"},
}
FILES = {(200, CONTENT_TYPES[kind]): OpenApiTypes.BINARY for kind in ("pdf", "xlsx")}
ASSUMPTIONS = [
    OpenApiParameter(
        "school_days", shapes.whole(1, forms.MOST_DAYS), description="By default, the calendar's."
    ),
    OpenApiParameter(
        "on_the_road",
        bool,
        description="Whether the buses are out anyway. By default they are, unless vehicles are listed.",
    ),
    OpenApiParameter("other", description="The id of the plan for the other half of the day, or `none`."),
    OpenApiParameter(
        "options",
        shapes.list_of(shapes.one_of([*days.AIMS, forms.NONE])),
        description="Up to two alternatives to show.",
    ),
]


def _shape(kind: Any) -> Document:
    """Read from the model's own types, so that the two cannot differ."""
    origin, inside = get_origin(kind), get_args(kind)
    if is_dataclass(kind):
        fields = {name: _shape(hint) for name, hint in get_type_hints(kind).items()}
        return shapes.named(f"Board{getattr(kind, '__name__', '')}", shapes.record(fields))
    if origin is Literal:
        return shapes.one_of(inside)
    if origin is UnionType:
        return shapes.or_null(_shape(inside[0]))
    if origin is dict:
        return {"type": "object", "additionalProperties": _shape(inside[1])}
    return shapes.list_of(_shape(inside[0])) if origin is list else PLAIN[kind]


def _assumptions(route: Route, plan: Plan) -> forms.AssumptionsForm:
    route.query(*forms.AssumptionsForm.base_fields)
    if not plan.has_routes:
        raise InputError("", "This plan has no routes to write about.")
    form = forms.AssumptionsForm(plan, route.request.query_params)
    for name, errors in form.errors.items():
        raise InputError(name, str(errors[0]))
    return form


class BoardPaper(Route):
    @operation("Read the board paper for a plan's day", gives={200: _shape(Paper)}, parameters=ASSUMPTIONS)
    def get(self, request: Request, plan_id: int) -> Response:
        return Response(asdict(_assumptions(self, self.find(Plan, plan_id)).paper()))


class BoardFile(Download):
    @operation(
        "Download the board paper or its workbook. A large district's gives a packet to wait for",
        operation_id="plans_board_file_retrieve",
        gives={**FILES, 202: PacketSerializer},
        parameters=[
            OpenApiParameter("paper_name", location=OpenApiParameter.PATH, enum=files.NAMES),
            *ASSUMPTIONS,
        ],
    )
    def get(self, request: Request, plan_id: int, paper_name: str) -> HttpResponse:
        if paper_name not in files.NAMES:
            raise Http404
        plan = self.find(Plan, plan_id)
        return self.handed(packets.fill_board(self.user, plan, paper_name, _assumptions(self, plan)))


urlpatterns = [
    path("plans/<int:plan_id>/board/", BoardPaper.as_view(), name="board"),
    path("plans/<int:plan_id>/board/<str:paper_name>", BoardFile.as_view(), name="board_file"),
]
