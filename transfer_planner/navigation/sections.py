"""The application, arranged by what people come to do. The menus and Help are drawn from this table."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from transfer_planner.base.accounts.roles import Ability


@dataclass(frozen=True)
class Tab:
    """A link in the second row. Views go by their routes' names, and "app:*" is the rest of an app's."""

    label: str
    view: str
    # A page of the manual, perhaps with an anchor.
    help: str
    who: Ability = Ability.READ_DISTRICT
    # Its address takes a scenario's id.
    in_scenario: bool = False
    # The other views that are reached through it, and those among them with their own help.
    also: tuple[str, ...] = ()
    also_with_help: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Section:
    label: str
    tabs: tuple[Tab, ...]


TODAY = Tab("At a glance", "today:now", "using/today", also=("today:*", "delays:*"))
SCENARIOS = Tab(
    "Scenarios",
    "district:list",
    "using/guide",
    also=("district:create", "district:upload", "district:scenarios"),
    also_with_help={"imports:new": "using/importing", "imports:wait": "using/importing"},
)

SECTIONS = (
    Section(
        "Today",
        (
            TODAY,
            Tab(
                "Published routes",
                "publishing:home",
                "using/publishing",
                also=("publishing:*",),
                also_with_help={"replanning:*": "using/changes", "reports:*": "using/printing"},
            ),
            Tab("Coming weeks", "replanning:weeks", "using/publishing#coming-weeks"),
            Tab(
                "Day types",
                "publishing:day_types",
                "using/publishing#day-types",
                also=("publishing:day_type", "publishing:add_day_type"),
            ),
            Tab("History", "publishing:history", "using/publishing", also=("publishing:version",)),
        ),
    ),
    Section(
        "Planning",
        (
            Tab(
                "Plans",
                "planning:overview",
                "using/guide",
                in_scenario=True,
                also=("planning:*", "comparing:*"),
                also_with_help={
                    "jobs:*": "running/jobs",
                    "planning:plan": "using/guide#4-read-the-plan",
                    "publishing:publish": "using/publishing",
                    "replanning:bad_morning": "using/changes#will-it-hold-on-a-bad-morning",
                    "reports:board": "using/board-paper",
                    "reports:board_file": "using/board-paper",
                    "reports:draft": "using/printing",
                    "workbench:*": "using/hand-editing#edit-a-plan",
                },
            ),
            Tab("Existing routes", "workbench:todays_routes", "using/hand-editing", in_scenario=True),
            Tab("Compare", "comparing:compare", "using/guide#5-compare", in_scenario=True),
            Tab(
                "What if", "analyses:index", "using/guide#ask-what-if", in_scenario=True, also=("analyses:*",)
            ),
            Tab(
                "Getting home", "remedies:index", "using/getting-home", in_scenario=True, also=("remedies:*",)
            ),
            Tab("Placement", "placement:index", "using/placement", in_scenario=True, also=("placement:*",)),
            SCENARIOS,
            Tab(
                "Special needs",
                "special_needs:index",
                "using/special-needs",
                Ability.PLAN,
                also=("special_needs:*",),
            ),
        ),
    ),
    Section(
        "Children",
        (
            Tab(
                "Children",
                "children:index",
                "using/children",
                Ability.SEE_NAMES,
                also=("children:*",),
                also_with_help={"cards:card": "using/children#a-childs-card"},
            ),
            Tab("By school", "children:office", "using/children#a-schools-day", Ability.READ_SCHOOL),
            Tab("Riders", "riding:list", "using/riders", Ability.TICK, also=("riding:*",)),
            Tab("Ridership", "riding:ridership", "using/riders#ridership"),
            Tab(
                "Year end",
                "children:year_end",
                "using/children#year-end",
                Ability.PLAN,
                also=("children:purge",),
            ),
        ),
    ),
    Section(
        "District data",
        (
            Tab(
                "Schools",
                "district:schools",
                "using/editing",
                in_scenario=True,
                also=("district:*",),
                also_with_help={
                    "addresses:*": "using/addresses",
                    "district:usual_times": "using/importing#times-for-all-schools",
                },
            ),
            Tab(
                "Transfers",
                "district:transfers",
                "using/editing",
                in_scenario=True,
                also=(
                    "district:transfer",
                    "district:add_transfer",
                    "district:matrix",
                    "district:save_matrix",
                ),
            ),
            Tab("Travel times", "travel:index", "using/travel-times", in_scenario=True, also=("travel:*",)),
            Tab(
                "Buses and rules",
                "district:rules",
                "using/editing#buses-rules-and-costs",
                in_scenario=True,
                also=("district:save_rules",),
                also_with_help=dict.fromkeys(
                    (
                        "district:vehicles",
                        "district:save_vehicles",
                        "district:places",
                        "district:save_places",
                    ),
                    "using/vehicles",
                ),
            ),
            Tab("Calendar", "calendar:index", "using/calendar", also=("calendar:*",)),
            Tab(
                "Import",
                "imports:workbook",
                "using/importing",
                Ability.PLAN,
                in_scenario=True,
                also=("imports:*",),
            ),
            Tab(
                "Details",
                "district:details",
                "using/editing",
                Ability.PLAN,
                in_scenario=True,
                also=("district:delete",),
            ),
        ),
    ),
    Section(
        "Settings",
        (
            Tab(
                "People",
                "accounts:people",
                "running/accounts#people",
                Ability.ADMINISTER,
                also=("accounts:*",),
            ),
            Tab("Time zone", "accounts:time_zone", "running/accounts#time-zone", Ability.ADMINISTER),
            Tab("Audit log", "accounts:audit_log", "running/accounts#audit-log", Ability.ADMINISTER),
            Tab("Your account", "accounts:account", "running/accounts", also=("accounts:change_password",)),
            Tab("API", "api:browser", "reference/api"),
        ),
    ),
)

_PLACES = {
    view: (tab, help_page)
    for section in SECTIONS
    for tab in section.tabs
    for view, help_page in (dict.fromkeys((tab.view, *tab.also), tab.help) | dict(tab.also_with_help)).items()
}


def place_of(view: str) -> tuple[Tab, str] | None:
    """The tab that a view is under, and its help."""
    return _PLACES.get(view) or _PLACES.get(f"{view.partition(':')[0]}:*")
