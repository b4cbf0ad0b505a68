"""Which schools each child could reach in time, by the quickest way that any bus could take."""

import numpy as np

from solver.model.travel import Table
from solver.special_needs.district import District


def shortest_rides(district: District) -> Table:
    """Seconds, by child and school. With road tables, a way through other stops may beat the direct one."""
    drive, schools = district.travel.drive, len(district.schools)
    dwells = np.array([district.dwell(place) for place in range(len(drive))], dtype=np.int64)
    rides = drive[:, :schools].copy()
    for school in range(schools):
        changed = np.arange(len(drive))
        while len(changed):
            through = (drive[:, changed] + (dwells + rides[:, school])[changed]).min(axis=1)
            changed = np.flatnonzero(through < rides[:, school])
            rides[changed, school] = through[changed]
    return rides[schools:]


def school_choices(district: District, rides: Table) -> list[dict[int, int]]:
    """For each child, the schools that no rule excludes and the ride to each, nearest first."""
    choices = []
    for child, row in zip(district.students, rides.tolist(), strict=True):
        limit = district.ride_limit(child)
        schools = sorted(possible_schools(district, child.program, child.school), key=row.__getitem__)
        choices.append({at: row[at] for at in schools if row[at] <= min(limit, district.schools[at].start)})
    return choices


def possible_schools(district: District, program: int, must_attend: int | None) -> list[int]:
    stays = district.rules.max_moved_classes == 0
    return [
        at
        for at, school in enumerate(district.schools)
        if must_attend in (None, at)
        and school.fixed_classes.get(program, school.classes.get(program, 0) if stays else school.rooms)
    ]
