"""What the docs offer and no program can list. Add a name here when the docs begin to offer it."""

# Each name in these packages' `__all__`, with every public member of its classes.
PACKAGES = ["solver", "transfer_planner.roads"]

# A module, and names in it. A member of a class is pinned only if it is named.
_SOLVER = {
    "special_needs.evaluate": "ride_minutes verify_special_needs",
    "special_needs.sweep": "sweep_moves",
    "fields": "Field",
}
_APPLICATION = {
    "accounts.access": "admin_required open_to_offices planner_required visible_or_404",
    "accounts.audit": "WORDS record",
    "accounts.models": "District DistrictOwned User User.can",
    "accounts.roles": "",
    "addresses.census": "Address GeocoderError Match geocode",
    "addresses.models": "WaitingSchool",
    "analyses.models": "Analysis Point",
    "analyses.services": "start_analysis",
    "api.base": "Route Route.body Route.find Route.get_queryset ScenarioRoute ScenarioRoute.editing",
    "api.errors": "Refusal",
    "api.idempotency": "idempotent",
    "api.shapes": "named",
    "api.work": "",
    "celery": "app",
    "children.models": "Child Child.objects.visible_to Seat",
    "children.privacy": "record",
    "children.purge": "purging",
    "children.riders": "riders_of",
    "children.roll": "add_child move_child withdraw_child",
    "cli.main": "main",
    "comparing.models": "Search",
    "comparing.searches": "start_search",
    "comparing.shortlist": "shortlist",
    "core.charts": "Datum bar_chart line_chart",
    "core.downloads": "attachment json_attachment",
    "core.forms": "posted",
    "core.maps": "Place draw_map street_line",
    "district.defaults": "new_document",
    "district.documents": "scenario_document",
    "district.editing": "revised revising",
    "district.models": "Scenario Scenario.schools ScenarioSchool School TravelRow TypedTrip",
    "district.spelling": "document_as_written",
    "district.storing": "copied create_scenario",
    "district.travel": "Trips",
    "district.views.edit": "EditPage",
    "imports.kinds": "Kind register",
    "jobs.attempt": "Attempt Attempt.report Attempt.saving Attempt.should_stop",
    "jobs.child": "Channel Channel.report Channel.should_stop Refusal",
    "jobs.isolation": "run_isolated",
    "jobs.kinds": "JobFailed handler_for register",
    "jobs.models": "Job",
    "jobs.queue": "submit",
    "jobs.runner": "run_job",
    "placement.models": "Proposal Study Suggestion",
    "planning.figures": "Figures",
    "planning.legs": "plan_legs",
    "planning.models": "Plan Plan.figures Plan.has_routes Plan.keeps_rules Plan.travel PlanStreets Run "
    "Snapshot Snapshot.change Snapshot.travel_sources TracedLeg",
    "planning.runs": "new_plan start_run",
    "planning.streets": "streets_of",
    "planning.watching": "ask_solver",
    "planning.wording": "",
    "publishing.models": "DayPlan DayType Publication",
    "publishing.service": "in_force",
    "publishing.versions": "publish",
    "replanning.models": "Draft Replan",
    "replanning.replans": "publish_replan replan_gently",
    "reports.content": "",
    "reports.packets": "",
    "reports.rendering": "",
    "settings": "DATA_DIR INSTALLED_APPS",
    "sheets.columns": "Column Shape",
    "sheets.coordinates": "check_locations",
    "sheets.reading": "Reading Reading.records Reading.refuse Reading.school",
    "sheets.values": "clock count degrees flag grade number text zip_code",
    "special_needs.models": "Advice Study",
    "travel.graphs": "graph_folder",
    "travel.models": "RoadGraph",
    "workbench.models": "Baseline",
    "wsgi": "application",
}
NAMES = {
    f"{package}.{module}": names.split()
    for package, modules in (("solver", _SOLVER), ("transfer_planner", _APPLICATION))
    for module, names in modules.items()
}

# A queued row names its kind, and may be run by the next release.
JOB_KINDS = [
    "analyse",
    "day_plan",
    "home_look_up",
    "look_up",
    "packet",
    "place",
    "replan",
    "roads",
    "solve",
    "special_needs",
    "streets",
]
