"""What runs, analyses and other background work have in common."""

from collections.abc import Callable, Sequence
from typing import Any, cast

from django.shortcuts import get_object_or_404
from django.urls import URLPattern, path
from django_filters import ChoiceFilter, FilterSet
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from solver.inner import MAX_TIME_LIMIT, Document, Field, OptionsDoc, pose, read_options, read_scenario
from transfer_planner.api import shapes
from transfer_planner.api.base import IdFilter, Route, operation
from transfer_planner.base.jobs import queue
from transfer_planner.base.jobs.models import Job
from transfer_planner.plans.planning.models import Snapshot

MAX_SEED = 2**31 - 1
LEAST_TIME_LIMIT = 0.01
REQUEST = {
    "options": shapes.OPTIONS,
    "time_limit": shapes.number(LEAST_TIME_LIMIT, MAX_TIME_LIMIT),
    "seed": shapes.whole(0, MAX_SEED),
}
FRESH = {"fresh": shapes.FLAG | {"description": "Ignore the plans found before for this scenario."}}


def read_budget(body: Field, time_limit: float, seed: int = 0) -> Document:
    return {
        "time_limit": body["time_limit"].otherwise(time_limit).number(LEAST_TIME_LIMIT, MAX_TIME_LIMIT),
        "seed": body["seed"].otherwise(seed).whole(most=MAX_SEED),
    }


def own_limits(body: Field, period: str) -> OptionsDoc:
    """The `fleet` and `rules` that the body gives for this period only."""
    own = body[period].otherwise({})
    own.allow_only(shapes.LIMITS)
    return cast(OptionsDoc, {name: own[name].otherwise({}).mapping() for name in shapes.LIMITS})


def limits_for(body: Field, period: str) -> OptionsDoc:
    """The body's `fleet` and `rules`, and on top of them the period's own."""
    own = own_limits(body, period)
    fleet, rules = (body[name].otherwise({}).mapping() for name in ("fleet", "rules"))
    return {"fleet": fleet | own["fleet"], "rules": rules | own["rules"]}


def options_for(snapshot: Snapshot, given: object) -> OptionsDoc:
    """The options in full. An afternoon without its times is refused now, and not by a failed job."""
    options = read_options(given)
    if options.period == "afternoon":
        pose(read_scenario(snapshot.document), options)
    # The document leaves these out when they are off, and the application would then choose for the caller.
    declined = {
        name: value
        for name in ("full_costs", "prefer_vehicles")
        if (value := Field(given).otherwise({})[name].value) in (False, [])
    }
    return cast(OptionsDoc, options.document() | declined)


@extend_schema_field(shapes.OPTIONS)
class OptionsField(serializers.JSONField):
    pass


@extend_schema_field(shapes.TOTALS)
class TotalsField(serializers.JSONField):
    pass


class ProgressSerializer(serializers.Serializer[Job]):
    phase = serializers.CharField(allow_blank=True)
    fraction = serializers.FloatField()


class StateSerializer(serializers.Serializer[Any]):
    """For a row with a `job`."""

    id = serializers.IntegerField()
    job = serializers.IntegerField(source="job_id")
    state = serializers.ChoiceField(Job.State.values, source="job.state")
    progress = ProgressSerializer(source="job")
    error = serializers.CharField(source="job.error", allow_blank=True, help_text="Why it failed.")


class WorkSerializer(StateSerializer):
    """For a row with a `job` and a `snapshot`."""

    scenario = serializers.IntegerField(source="snapshot.scenario_id")
    revision = serializers.IntegerField(source="snapshot.revision")
    options = OptionsField()
    time_limit = serializers.FloatField()
    seed = serializers.IntegerField()
    created_at = serializers.DateTimeField(source="job.created_at")
    started_at = serializers.DateTimeField(source="job.started_at", allow_null=True)
    finished_at = serializers.DateTimeField(source="job.finished_at", allow_null=True)


class WorkFilter(FilterSet):  # type: ignore[misc]
    scenario = IdFilter("snapshot__scenario")
    state = ChoiceFilter("job__state", choices=Job.State.choices)


def row_routes(
    prefix: str,
    name: str,
    shows: type[Route],
    *,
    read: str,
    stop: str,
    jobs_of: Callable[[Any], Sequence[Job]] = lambda row: [row.job],
) -> list[URLPattern]:
    """Reading one of the rows that `shows` shows, and stopping its work. `read` and `stop` are summaries."""

    @operation(read)
    def get(self: Route, request: Request, **ids: int) -> Response:
        return self.shown(*ids.values())

    @operation(stop)
    def post(self: Route, request: Request, **ids: int) -> Response:
        [pk] = ids.values()
        queue.stop(self.user, *jobs_of(get_object_or_404(self.get_queryset(), pk=pk)))
        return self.shown(pk)

    def view(**method: object) -> Any:
        # The module gives the operation its tag.
        route: Any = type(shows.__name__, (shows,), {"__module__": shows.__module__, **method})
        return route.as_view()

    return [
        path(prefix, view(get=get), name=name),
        path(f"{prefix}stop/", view(post=post), name=f"stop_{name}"),
    ]
