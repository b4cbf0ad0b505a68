"""A service, arranged for the pages."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from django.urls import reverse

from solver.inner import parse_clock
from transfer_planner.plans.planning.models import Plan
from transfer_planner.plans.planning.sites import site_names
from transfer_planner.year.publishing.models import Publication
from transfer_planner.year.publishing.service import BusName, Service


@dataclass(frozen=True)
class BusLine:
    id: str
    name: BusName
    stops: list[tuple[str, int]]
    riders: int
    is_listed: bool


@dataclass(frozen=True)
class Period:
    name: str
    plan: Plan
    buses: list[BusLine]
    address: str
    students: int


def periods_of(service: Service) -> list[Period]:
    """With every place counted."""
    return [
        period_of(
            service,
            name,
            site_names(plan.snapshot.document),
            [row["students"] for row in plan.document["journeys"]],
        )
        for name, plan in service.plans.items()
    ]


def period_of(service: Service, period: str, names: Mapping[str, str], aboard: Sequence[int]) -> Period:
    """`names` are the sites', and `aboard` says how many ride each journey."""
    plan = service.plans[period]
    address = reverse("publishing:plan", args=[service.publication.pk, plan.pk])
    return Period(period, plan, _buses(service, period, names, aboard), address, sum(aboard))


def standing_of(
    version: Publication, live: list[Publication], current: Publication | None, today: date
) -> str:
    if version == current:
        return "Running now"
    if version in live:
        return "Coming" if version.effective_from > today else "Comes back"
    return "Expired" if version.expires_after and version.expires_after < today else "Replaced"


def _buses(service: Service, period: str, names: Mapping[str, str], aboard: Sequence[int]) -> list[BusLine]:
    plan = service.plans[period]
    riders = dict.fromkeys((bus["id"] for bus in plan.document["buses"]), 0)
    for at, journey in enumerate(plan.document["journeys"]):
        for leg in journey["legs"]:
            riders[leg["bus"]] += aboard[at]
    lines = []
    for bus in plan.document["buses"]:
        times = [stop["depart"] for stop in bus["stops"][:-1]] + [
            stop["arrive"] for stop in bus["stops"][-1:]
        ]
        stops = [
            (names[stop["school"]], parse_clock(time) or 0)
            for stop, time in zip(bus["stops"], times, strict=True)
        ]
        name = service.bus_name(period, bus["id"])
        lines.append(BusLine(bus["id"], name, stops, riders[bus["id"]], "vehicle" in bus))
    return lines
