"""What each role may do. Code asks `user.can(...)` and never compares roles."""

from enum import Enum, auto

from django.db import models


class Role(models.TextChoices):
    DRIVER = "driver"
    AIDE = "aide"
    OFFICE = "office"
    VIEWER = "viewer"
    PLANNER = "planner"
    ADMIN = "admin"


class Ability(Enum):
    # Without it, a user gets only the views that are marked as open to them. See `access.is_open_to`.
    READ_DISTRICT = auto()
    READ_SCHOOL = auto()
    # Shows the names on the user's own list for today, with or without SEE_NAMES.
    TICK = auto()
    DRIVE = auto()
    SEE_NAMES = auto()
    PLAN = auto()
    ADMINISTER = auto()


ABILITIES: dict[str, set[Ability]] = {
    Role.DRIVER: {Ability.TICK, Ability.DRIVE},
    Role.AIDE: {Ability.TICK},
    Role.OFFICE: {Ability.TICK, Ability.READ_SCHOOL, Ability.SEE_NAMES},
    Role.VIEWER: {Ability.READ_DISTRICT, Ability.READ_SCHOOL},
    Role.PLANNER: set(Ability) - {Ability.DRIVE, Ability.ADMINISTER},
    Role.ADMIN: set(Ability) - {Ability.DRIVE},
}

DESCRIPTIONS = {
    Role.DRIVER: "Sees their own run for the day, and ticks children on and off.",
    Role.AIDE: "Sees the day's buses at one hub, and ticks children on and off.",
    Role.OFFICE: "Sees one school's buses and children, and nothing else.",
    Role.VIEWER: "Reads scenarios and plans, without children's names.",
    Role.PLANNER: "Also changes scenarios, makes plans and sees names.",
    Role.ADMIN: "Also manages people and reads the audit log.",
}

REFUSALS = {
    Ability.READ_DISTRICT: "An office account sees only its own school's buses and children.",
    Ability.READ_SCHOOL: "A driver's or an aide's account sees only its own list for today.",
    Ability.TICK: "A viewer cannot see or tick the riders.",
    Ability.SEE_NAMES: "Only planners, admins and school offices can see children's names.",
    Ability.PLAN: "You can look at scenarios and plans, but only planners and admins can change them.",
    Ability.ADMINISTER: "Only admins can manage people, read the audit log and purge names.",
}
