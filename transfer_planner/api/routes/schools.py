from django.db.models import QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.urls import path
from django_filters import CharFilter, FilterSet
from rest_framework.request import Request
from rest_framework.response import Response

from solver import InputError
from solver.inner import MAX_SCHOOLS, Document, Field, shown
from transfer_planner.api import shapes
from transfer_planner.api.base import IF_MATCH, FlagFilter, ScenarioRoute, operation
from transfer_planner.api.idempotency import idempotent
from transfer_planner.api.schema import Entry
from transfer_planner.scenarios.district import travel
from transfer_planner.scenarios.district.changes import remove_school, save_school
from transfer_planner.scenarios.district.documents import school_entry
from transfer_planner.scenarios.district.models import ScenarioSchool
from transfer_planner.scenarios.district.storing import UNSTORABLE

_CHANGES = shapes.record({}, shapes.SCHOOL_MAY_HAVE | {"estimate_travel": shapes.FLAG})
_CHANGES["properties"] |= shapes.SCHOOL_NEEDS
CHANGES = shapes.named("SchoolChanges", _CHANGES, {"start": "08:10", "hub": False})
_ONE_OF_MANY = _CHANGES | {"properties": _CHANGES["properties"] | {"id": shapes.TEXT}, "required": ["id"]}
MANY_CHANGES = shapes.named(
    "ManySchoolChanges",
    shapes.record({"schools": shapes.list_of(_ONE_OF_MANY)}, closed=True),
    {"schools": [{"id": "ash", "start": "08:10", "parking": 4}]},
)


class SchoolRowSerializer(Entry):
    shape = shapes.SCHOOL

    def to_representation(self, school: ScenarioSchool) -> Document:
        return {**school_entry(school), "hub": school.hub, "circuit_start": school.circuit_start}


class SchoolFilter(FilterSet):  # type: ignore[misc]
    name = CharFilter(lookup_expr="icontains", help_text="A part of the name.")
    zone = CharFilter()
    hub = FlagFilter()


class ShowsSchools(ScenarioRoute):
    serializer_class = SchoolRowSerializer
    queryset = ScenarioSchool.objects.none()

    def schools(self) -> QuerySet[ScenarioSchool]:
        return self.scenario.schools.select_related("school").prefetch_related("grades")

    def school(self, key: str) -> ScenarioSchool:
        if UNSTORABLE.search(key):
            raise Http404
        return get_object_or_404(self.schools(), school__key=key)

    def shown_school(self, key: str, status: int = 200) -> Response:
        return Response(self.get_serializer(self.school(key)).data, status)

    def change(self, school: ScenarioSchool, changes: Field) -> bool:
        """True if its trips are to be estimated again."""
        entry = school_entry(school) | changes.mapping()
        entry.pop("estimate_travel", None)
        try:
            save_school(self.scenario, entry)
        except InputError as error:
            raise InputError(f"{changes.place}.{error.place}".strip("."), error.cause) from error
        return changes["estimate_travel"].otherwise(False).flag()


class Schools(ShowsSchools):
    filterset_class = SchoolFilter

    @operation("List a scenario's schools", gives=SchoolRowSerializer(many=True))
    def get(self, request: Request, scenario_id: int) -> Response:
        return self.listed(self.schools())

    @operation(
        "Add a school", request=SchoolRowSerializer, gives={201: SchoolRowSerializer}, parameters=[IF_MATCH]
    )
    @idempotent
    def post(self, request: Request, scenario_id: int) -> Response:
        key = self.body["id"].text()
        with self.editing(f"Added the school {shown(key)}."):
            if self.schools().filter(school__key=key).exists():
                self.body["id"].refuse(f"{shown(key)} is already the id of a school in this scenario")
            save_school(self.scenario, self.body.mapping())
            return self.shown_school(key, 201)

    @operation(
        "Change many schools, all or none",
        takes=MANY_CHANGES,
        gives={204: None},
        operation_id="scenarios_schools_bulk_update",
        parameters=[IF_MATCH],
    )
    def patch(self, request: Request, scenario_id: int) -> Response:
        rows, moved = self.body["schools"], []
        if len(rows.sequence()) > MAX_SCHOOLS:
            rows.refuse(f"has {len(rows.value):,} schools, and the limit is {MAX_SCHOOLS:,}")
        with self.editing("Saved changes to several schools."):
            waiting = {school.school.key: school for school in self.schools()}
            for row in rows.items():
                school = waiting.pop(row["id"].text(), None)
                if school is None:
                    row["id"].refuse(
                        f"{shown(row['id'].value)} is repeated, or is no school of this scenario"
                    )
                elif self.change(school, row):
                    moved.append(school)
            if moved:
                travel.forget(*moved)
        return Response(status=204)


class OneSchool(ShowsSchools):
    @operation("Read a school")
    def get(self, request: Request, scenario_id: int, school_key: str) -> Response:
        return self.shown_school(school_key)

    @operation("Change a school", takes=CHANGES, parameters=[IF_MATCH])
    def patch(self, request: Request, scenario_id: int, school_key: str) -> Response:
        with self.editing(f"Saved the school {shown(school_key)}."):
            school = self.school(school_key)
            if self.body.mapping().get("id", school_key) != school_key:
                self.body["id"].refuse("cannot be changed")
            if self.change(school, self.body):
                travel.forget(school)
            return self.shown_school(school_key)

    @operation("Remove a school, with its demand", parameters=[IF_MATCH])
    def delete(self, request: Request, scenario_id: int, school_key: str) -> Response:
        with self.editing(f"Removed the school {shown(school_key)}."):
            remove_school(self.school(school_key))
        return Response(status=204)


urlpatterns = [
    path("scenarios/<int:scenario_id>/schools/", Schools.as_view(), name="schools"),
    path("scenarios/<int:scenario_id>/schools/<path:school_key>/", OneSchool.as_view(), name="school"),
]
