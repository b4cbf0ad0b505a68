from tests.support.routes import ACTION, FORM, PAGE, PLANNER, VIEWER, api
from transfer_planner.advice.placement.models import Decision
from transfer_planner.advice.placement.studies import start_study


def some_rejection(scenario):
    move = {"origin": "ash", "destination": "beech", "grades": {"K": 1}}
    return Decision.objects.create(scenario=scenario, accepted=False, revision=1, **move).pk


ARGUMENTS = {
    "placement_id": lambda planner, scenario: start_study(planner, scenario, "seats").pk,
    "rejection_id": some_rejection,
}
ROUTES = {
    **{f"placement:{name}": PAGE for name in ("index", "returns", "study", "progress", "spreadsheet")},
    **{f"placement:{name}": ACTION for name in ("start", "stop", "decide", "undo_rejection")},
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
    "api:placement_rejections": api(read=VIEWER),
    "api:placement_rejection": api(change=PLANNER),
    "api:placement_rules": api(read=VIEWER, change=PLANNER),
}
