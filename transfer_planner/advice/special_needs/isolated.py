"""What runs in the search's own process. It imports no Django."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import solver
from solver.inner import Document, counted, estimate_leg, ride_minutes, sweep_moves, verify_special_needs
from transfer_planner.base.jobs.isolated import Channel, Refusal
from transfer_planner.roads import BusSize, Graph, Point

BEFORE_SHARE = 0.25


def advise(
    today: Document,
    decided: Document,
    accepted: int,
    time_limit: float,
    on_progress: Callable[[solver.Progress], None],
    **shared: Any,
) -> Document:
    """`today` is the document as it stands, and `decided` has the staff's decisions pinned."""
    points = []
    if accepted:  # The sweep's own "before" would be bound by the accepted moves.
        plan = solver.plan_special_needs(
            today,
            keep_classes=True,
            time_limit=time_limit * BEFORE_SHARE,
            on_progress=lambda progress: on_progress(
                replace(progress, phase="Routing the existing classes", fraction=0)
            ),
            **shared,
        )
        points.append(_checked(today, {"max_moved_classes": 0, "plan": plan}))
        time_limit *= 1 - BEFORE_SHARE
    swept = sweep_moves(decided, time_limit=time_limit, on_progress=on_progress, **shared)
    wanted = [point for point in swept if point["max_moved_classes"] >= accepted]
    if not wanted:  # Keep the reason why the accepted moves do not fit.
        wanted = [swept[-1] | {"max_moved_classes": accepted}]
    return {"points": points + [_checked(decided, point) for point in wanted]}


def _checked(document: Document, point: Document) -> Document:
    plan = point["plan"]
    if not plan.get("buses"):
        return point | {"rides": {}}
    if verify_special_needs(document, plan).faults:
        raise Refusal("The search made a plan that failed its check, so nothing is shown.")
    return point | {"rides": ride_minutes(document, plan)}


def road_tables(request: Document, channel: Channel) -> Document:
    """Tables over `places`. A trip that the roads cannot give is estimated, and the note counts those."""
    points = [Point(str(index), "", *place) for index, place in enumerate(request["places"])]
    try:
        graph = Graph(Path(request["folder"]), BusSize(*request["bus"]))
        tables = graph.table(points, points, channel.report)
    except solver.InputError as error:
        raise Refusal(f"Road times could not be looked up: {error}") from error
    miles, minutes = ([list(row) for row in table] for table in tables)
    estimated = 0
    for row, origin in enumerate(points):
        for column, target in enumerate(points):
            if row == column:
                miles[row][column] = minutes[row][column] = 0
            elif miles[row][column] is None or minutes[row][column] is None:
                miles[row][column], minutes[row][column] = estimate_leg(*origin.position, *target.position)
                estimated += 1
    note = "Times are from the district's roads"
    if estimated:
        trips = counted(len(points) * (len(points) - 1), "trip")
        note += f", but {estimated:,} of {trips} are off those roads and were estimated"
    return {"travel": {"miles": miles, "minutes": minutes}, "note": f"{note}."}
