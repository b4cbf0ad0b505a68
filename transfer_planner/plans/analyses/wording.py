"""Each kind of analysis in a transportation director's words."""

from typing import Any, NamedTuple


class Question(NamedTuple):
    title: str
    description: str
    action: str
    column: str
    method: str


QUESTIONS = {
    "buses": Question(
        "How many buses?",
        "See the miles and the lateness with fewer buses, and with more.",
        "Compare numbers of buses",
        "Buses available",
        "Unless the aim is fewest miles, each plan aims for the least lateness, with no limit on it.",
    ),
    "hubs": Question(
        "Which hub?",
        "Rank the schools and parking lots as places to change bus, even those not allowed as a hub now.",
        "Rank the hubs",
        "Hub",
        "Each was tried as the only hub, or the only one in its zone. The best comes first.",
    ),
    "ready": Question(
        "What if children were ready sooner?",
        "See what changes if the ordinary buses come, or school lets out, sooner or later.",
        "Compare ready times",
        "Children are ready",
        "Every school's time moved by the same amount. The times that children are due stayed as they are.",
    ),
    "strategies": Question(
        "Which kind of routes?",
        "Try every kind of routes under the same rules.",
        "Compare kinds of routes",
        "Kind of routes",
        "Every kind was tried under the same rules.",
    ),
    "extra": Question(
        "What would one more vehicle save?",
        "Try one more van, or one more of any kind that you list.",
        "Try one more vehicle",
        "Vehicles",
        "One more of each kind was tried in turn, at its own prices. The largest saving comes first.",
    ),
    "worth": Question(
        "What is each vehicle worth?",
        "See how much more the routes would cost without it.",
        "Try without each vehicle",
        "Vehicles",
        "One vehicle was left out at a time, so the amounts do not add up. The most valuable comes first.",
    ),
    "changes": Question(
        "What if children stayed on one bus?",
        "See what it costs to spare kindergartners, or everyone, a change of bus.",
        "Price staying on one bus",
        "Changes of bus",
        "Each choice is measured from the plan in which any child may change bus.",
    ),
}
OFFERED = {kind: question for kind, question in QUESTIONS.items() if kind != "strategies"}


def change(kind: str, point: dict[str, Any]) -> str:
    """What a point of the kinds that change the scenario supposes."""
    if kind == "ready":
        return f"Children are ready {point['label']} at every school."
    where = f" in {point['zone']}" if point["zone"] else ""
    return f"{point['label']} is the only place{where} that may be a hub."
