"""The flags that the solving commands share."""

import argparse
from collections.abc import Callable
from typing import Any, TypeAlias

from solver import InputError, inner

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"

_WORDS = {"none": None, "null": None, "true": True, "false": False}
_HELP = {
    "buses": "the most buses; none for no limit",
    "seats": "seats on each bus; none for no limit",
    "cost_per_bus": "dollars for each bus",
    "cost_per_mile": "dollars for each mile",
    "cost_per_hub": "dollars for each hub at which children change bus",
    "vehicles": "the vehicles, as a JSON list; none for like buses",
    "stop_minutes": "the least time at a stop along the way",
    "transfer_minutes": "the least time to change bus",
    "loading_minutes": "time to board, after children are ready",
    "margin_minutes": "time to spare before the bell",
    "max_ride_minutes": "the longest ride; none for no limit",
    "max_late_minutes": "the most lateness; none for no limit",
    "max_hubs": "the most hubs in a mixed plan",
    "separate_zones": "no bus crosses zones; false to allow it",
    "no_change_grades": "grades that stay on one bus, with commas between; none for no grade",
    "keep_parking": "no site has more buses than its parking; false to allow it",
    "max_wait_minutes": "the longest wait at a hub; none for no limit",
    "max_early_minutes": "the longest before the bell that a child may arrive; none for no limit",
    "seconds_per_child": "added to a stop for each child who gets on or off",
}


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _setting(text: str) -> object:
    """What is neither a word nor a number stays text, for the field's own reader to refuse."""
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    for kind in int, float:
        try:
            return kind(text)
        except ValueError:
            continue
    return text


def _grades(text: str) -> list[str]:
    return [] if text.lower() == "none" else [grade.strip() for grade in text.split(",") if grade.strip()]


def _vehicles(text: str) -> object:
    try:
        return None if text.lower() == "none" else inner.parse_json(text.encode())
    except InputError as error:
        raise argparse.ArgumentTypeError(error.cause) from None


_SWITCH = {"nargs": "?", "const": True, "metavar": "false"}
_FORMS: dict[str, dict[str, Any]] = {
    "separate_zones": _SWITCH,
    "keep_parking": _SWITCH,
    "no_change_grades": {"type": _grades, "metavar": "GRADES"},
    "vehicles": {"type": _vehicles, "metavar": "JSON"},
}


def add_option_flags(parser: argparse.ArgumentParser) -> None:
    """Flags that are not given stay out of the namespace."""
    usual, absent = inner.Options(), argparse.SUPPRESS
    choices = {
        "strategy": inner.STRATEGIES,
        "objective": inner.OBJECTIVES,
        "hub_departure": inner.HUB_DEPARTURES,
        "period": inner.PERIODS,
    }
    for name, values in choices.items():
        parser.add_argument(
            _flag(name), choices=values, default=absent, help=f"default: {getattr(usual, name)}"
        )
    help_text = "count the depot's miles and the pay in the scenario's costs"
    parser.add_argument("--full-costs", action="store_true", default=absent, help=help_text)
    add_setting_flags(parser)


def add_setting_flags(parser: argparse.ArgumentParser) -> None:
    absent = argparse.SUPPRESS
    group = parser.add_argument_group("changes to the scenario's fleet and rules")
    for name in inner.FLEET_FIELDS | inner.RULE_FIELDS:
        form: dict[str, Any] = {"type": _setting, "metavar": "N", **_FORMS.get(name, {})}
        group.add_argument(_flag(name), default=absent, help=_HELP[name], **form)


def options_from(args: argparse.Namespace) -> inner.Document:
    given = vars(args)
    options: inner.Document = {
        name: given[name]
        for name in ("strategy", "objective", "hub_departure", "period", "full_costs")
        if name in given
    }
    for section, readers in ("fleet", inner.FLEET_FIELDS), ("rules", inner.RULE_FIELDS):
        options[section] = {name: given[name] for name in readers if name in given}
        for name, value in options[section].items():
            if value is not None:
                readers[name](inner.Field(value, _flag(name)))
    return options


def add_budget_flags(parser: argparse.ArgumentParser, seconds: int = 10) -> None:
    parser.add_argument(
        "--time-limit", type=float, default=seconds, metavar="SECONDS", help=f"default: {seconds}"
    )
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    parser.add_argument("--threads", type=int, metavar="N", help="default: every core")
    parser.add_argument(
        "--iterations", type=int, metavar="N", help="stop after this much work, so that a run repeats exactly"
    )


def budget_from(args: argparse.Namespace) -> dict[str, Any]:
    """The keyword arguments that say how long to work."""
    budget = {name: getattr(args, name) for name in ("time_limit", "seed", "threads", "iterations")}
    try:
        inner.new_budget(**budget, should_stop=None)
    except InputError as error:
        raise InputError(_flag(error.place), error.cause) from None
    return budget


def add_command(
    commands: Commands, name: str, run: Callable[[argparse.Namespace], int], summary: str, more: str = ""
) -> argparse.ArgumentParser:
    # A flag added later must not change what a shortened one means.
    parser = commands.add_parser(name, help=summary, description=more or summary, allow_abbrev=False)
    parser.set_defaults(run=run)
    return parser
