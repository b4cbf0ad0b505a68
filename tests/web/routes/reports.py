from dataclasses import replace

from django.utils import timezone

from tests.support.routes import FORM, PAGE, PLANNER, VIEWER, api
from tests.support.scenarios import school, three_schools
from transfer_planner.base.jobs.models import Job
from transfer_planner.plans.workbench.baseline import save_routes
from transfer_planner.year.publishing.versions import publish
from transfer_planner.year.reports import packets
from transfer_planner.year.reports.orders import Order


def a_viewers_packet(staff, plan):
    packet = packets.queue_packet(Order(staff[VIEWER], plan, "stops.csv"))
    Job.objects.filter(packet=packet).update(state=Job.State.DONE)
    packet.path.parent.mkdir(parents=True, exist_ok=True)
    packet.path.write_text("Day,Period\n")
    return packet.pk


def a_version_without_cherry(planner, make_scenario):
    """Cherry is the walk's office, which may print only the versions that have its school."""
    schools = [school("ash", 35.30), school("beech", 35.32)]
    demand = [{"from": "ash", "to": "beech", "students": 3}]
    scenario = make_scenario(three_schools(schools=schools, demand=demand, travel=None))
    plan = save_routes(planner, scenario, "morning", [{"id": "1", "schools": ["ash", "beech"]}])
    return publish(planner, morning=plan, afternoon=None, effective_from=timezone.localdate()).pk


def for_offices(route):
    return replace(route, office=True, arguments={"publication_id": a_version_without_cherry})


ARGUMENTS = {
    "file_name": "hubs.pdf",
    "paper_name": "board.xlsx",
    "language": "spanish",
    "packet_id": a_viewers_packet,
}
ROUTES = {
    **{f"reports:{name}": for_offices(PAGE) for name in ("packet", "version_file", "wait", "packet_file")},
    **{
        f"reports:{name}": PAGE
        for name in ("board", "board_file", "draft", "draft_file", "letters", "sample_letter")
    },
    **{f"reports:{name}": FORM for name in ("add_letter", "edit_letter", "remove_letter")},
    **{
        f"api:{name}": for_offices(api(read=VIEWER)) for name in ("publication_file", "packet", "packet_file")
    },
    **{f"api:{name}": api(read=VIEWER) for name in ("plan_file", "board", "board_file")},
    "api:letters": api(VIEWER, PLANNER),
    "api:letter": api(change=PLANNER),
}
