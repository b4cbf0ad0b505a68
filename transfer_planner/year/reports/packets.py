"""Fills an order: at once if it is small, and otherwise in a job, whose file is kept for a day."""

from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils import timezone

from transfer_planner.base.accounts.locks import writes
from transfer_planner.base.accounts.models import User
from transfer_planner.base.jobs import queue
from transfer_planner.base.jobs.models import Job
from transfer_planner.plans.planning import streets
from transfer_planner.plans.planning.models import Plan
from transfer_planner.year.children import privacy
from transfer_planner.year.reports.board import files as board
from transfer_planner.year.reports.board.forms import AssumptionsForm
from transfer_planner.year.reports.isolated import effort, render
from transfer_planner.year.reports.models import KEPT_FOR, Packet
from transfer_planner.year.reports.orders import Order

JOB_KIND = "packet"
MOST_PAGES_AT_ONCE = 150
# A board paper is short, but takes about a second to work out for each thousand children.
MOST_CHILDREN_AT_ONCE = 2_000
SHOW_STREETS = ("drivers.pdf", "workbook.xlsx", "stops.csv")


def fill(order: Order) -> HttpResponse | Packet:
    """The download, or the packet to wait for. Raises InputError, Http404 or PermissionDenied."""
    order.check()
    drop(Packet.objects.filter(job__created_at__lt=timezone.now() - KEPT_FOR))
    has_board = any(entry.name in board.NAMES for entry in order.entries)
    is_slow = has_board and order.edition.students > MOST_CHILDREN_AT_ONCE
    if is_slow or any(streets.collect(plan).untried for plan in drawn_plans(order)):
        return queue_packet(order)
    files = order.files()
    if effort(files) > MOST_PAGES_AT_ONCE:
        return queue_packet(order)
    content = render(files, zipped=order.is_zip)
    privacy.record(order.user, order.composer.named, order.purpose)
    return order.response(content)


def fill_board(user: User, plan: Plan, name: str, form: AssumptionsForm) -> HttpResponse | Packet:
    """A board paper or its workbook, with the assumptions of a valid form."""
    if plan.totals["students"] > MOST_CHILDREN_AT_ONCE:
        return fill(Order(user, plan, name, assumptions=form.query))
    return board.download(form.paper(), name)


def packets_of(user: User) -> QuerySet[Packet]:
    """A change of role or of school takes away those that were made before it."""
    own = Packet.objects.filter(district=user.district_id, job__created_by=user, access=access_of(user))
    return own.filter(job__created_at__gte=timezone.now() - KEPT_FOR).select_related("job")


def order_of(packet: Packet) -> Order:
    source = packet.publication or packet.plan
    assert source is not None
    return Order(
        packet.job.created_by, source, packet.name, packet.affected, packet.school or None, packet.assumptions
    )


def hand_over(packet: Packet) -> HttpResponse:
    """The download. Each time, the names in it are logged as seen."""
    order, content = order_of(packet), packet.path.read_bytes()
    if packet.names:
        privacy.record_count(order.user, packet.names, order.purpose)
    return order.response(content)


def drop(packets: QuerySet[Packet]) -> None:
    Job.objects.filter(packet__in=packets).delete()


def drawn_plans(order: Order) -> list[Plan]:
    """The plans whose streets the order shows."""
    shows_streets = any(entry.name in SHOW_STREETS for entry in order.entries)
    return [timetable.plan for timetable in order.edition.timetables if shows_streets]


def access_of(user: User) -> str:
    return f"{user.role} {user.school_key}"


@writes
def queue_packet(order: Order) -> Packet:
    """Asking again while it is being made gives the same packet."""
    source = {"plan" if isinstance(order.source, Plan) else "publication": order.source}
    wanted = {"name": order.name, "affected": order.affected, "school": order.school or "", **source}
    wanted["assumptions"] = order.assumptions
    active = packets_of(order.user).filter(job__state__in=Job.ACTIVE, **wanted)
    return active.first() or Packet.objects.create(
        district=order.user.district,
        job=queue.submit(JOB_KIND, order.user),
        access=access_of(order.user),
        **wanted,
    )
