from tests.support.routes import ACTION, FORM, PAGE, PLANNER, VIEWER, api
from transfer_planner.advice.placement.studies import start_study

ARGUMENTS = {"placement_id": lambda planner, scenario: start_study(planner, scenario, "seats").pk}
ROUTES = {
    **{f"placement:{name}": PAGE for name in ("index", "returns", "study", "progress", "spreadsheet")},
    **{f"placement:{name}": ACTION for name in ("start", "stop", "decide")},
    **{f"placement:{name}": FORM for name in ("rules", "new_child")},
    **{
        f"api:{name}": api(read=VIEWER)
        for name in ("placements", "placement", "placement_documents", "placement_seats", "placement_returns")
    },
    **{
        f"api:{name}": api(change=PLANNER)
        for name in (
            "start_placement",
            "stop_placement",
            "decide_placement",
            "placement_ranking",
            "place_child",
        )
    },
    "api:placement_rules": api(read=VIEWER, change=PLANNER),
}
