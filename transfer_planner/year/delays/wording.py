"""A forecast in sentences, which name no child."""

from collections.abc import Iterator

from solver.inner import counted, one_full_stop
from transfer_planner.base.core.templatetags.wording import clock
from transfer_planner.year.delays.forecast import Connection, Forecast, Late


def children(count: int) -> str:
    return counted(count, "child", "children")


def delay_words(period: str, bus: str, minutes: int) -> str:
    state = f"{counted(minutes, 'minute')} late" if minutes else "no longer reported late"
    return f"Bus {bus} is {state} this {period}."


def late_words(late: Late, school: str, period: str) -> str:
    missed = "the bell" if period == "morning" else "the home buses leave"
    verb = "reaches" if late.students == 1 else "reach"
    return (
        f"{children(late.students)} {verb} {school} up to {counted(late.minutes, 'minute')} after {missed}."
    )


def connection_words(each: Connection, site: str) -> str:
    who = f"{children(each.students)} from bus {each.for_bus}"
    return {
        "open": one_full_stop(f"{who} may miss bus {each.bus} at {site}."),
        "held": f"Bus {each.bus} waits at {site} until {clock(each.needed)} for {who}.",
        "missed": f"Bus {each.bus} will not wait at {site}, so {who} will be left there.",
    }[each.state]


def news(forecast: Forecast) -> list[tuple[str, str]]:
    """Each site's id, with a sentence that its office needs."""
    return list(dict.fromkeys(_news(forecast)))


def _news(forecast: Forecast) -> Iterator[tuple[str, str]]:
    running = forecast.running
    for call in forecast.calls:
        if (new := clock(call.expected)) != (old := clock(call.planned)):
            yield call.site, f"Bus {call.bus} {call.direction} at {new}, not {old}."
    for each in forecast.connections:
        words = connection_words(each, running.names[each.site])
        yield each.site, words
        if each.state != "held":
            yield from ((school, words) for school in each.bound_for)
    for late in forecast.late:
        yield late.school, late_words(late, running.names[late.school], running.period)


def holding_words(forecast: Forecast, connection: Connection) -> list[str]:
    """What would follow if the bus waited."""
    held, running = forecast.if_held(connection), forecast.running
    known = {each.key for each in forecast.connections}
    lines = [
        late_words(late, running.names[late.school], running.period)
        for late in held.late
        if late not in forecast.late
    ]
    lines += [
        connection_words(each, running.names[each.site]) for each in held.connections if each.key not in known
    ]
    return lines or ["Nobody else is late for it, and no other connection breaks."]
