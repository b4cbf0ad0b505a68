"""The size of bus that a district's roads must allow, and whether stored road times allowed for it."""

from transfer_planner.base.accounts import audit
from transfer_planner.base.accounts.locks import writes
from transfer_planner.base.accounts.models import District, User
from transfer_planner.roads import BusSize
from transfer_planner.scenarios.district.models import TravelBasis
from transfer_planner.scenarios.travel.models import LargestBus


def size_of(district: District | int) -> BusSize:
    stored = LargestBus.objects.filter(district=district).values_list(*BusSize._fields).first()
    return BusSize(*map(float, stored or BusSize()))


@writes
def change(user: User, **measures: float) -> None:
    before = size_of(user.district_id)
    if (size := before._replace(**measures)) != before:
        LargestBus.objects.update_or_create(district_id=user.district_id, defaults=size._asdict())
        audit.record(user, "roads.bus_size", user.district, str(size))


def needs_refresh(basis: TravelBasis, size: BusSize) -> bool:
    return basis.road_places is not None and basis.road_bus != list(size)


def is_outgrown(basis: TravelBasis, size: BusSize) -> bool:
    """Times for a larger bus are only cautious. These may count on a road that this one cannot take."""
    return needs_refresh(basis, size) and not (basis.road_bus and size.fits_within(BusSize(*basis.road_bus)))
