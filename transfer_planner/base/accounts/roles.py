"""What each role may do. Code asks `user.can(...)` and never compares roles."""

from enum import Enum, auto

from django.db import models


class Role(models.TextChoices):
    OFFICE = "office"
    VIEWER = "viewer"
    PLANNER = "planner"
    ADMIN = "admin"


class Ability(Enum):
    # Without it, a user gets only what is marked as open to offices, and only for their own school.
    READ_DISTRICT = auto()
    SEE_NAMES = auto()
    PLAN = auto()
    ADMINISTER = auto()


ABILITIES: dict[str, set[Ability]] = {
    Role.OFFICE: {Ability.SEE_NAMES},
    Role.VIEWER: {Ability.READ_DISTRICT},
    Role.PLANNER: {Ability.READ_DISTRICT, Ability.SEE_NAMES, Ability.PLAN},
    Role.ADMIN: set(Ability),
}

DESCRIPTIONS = {
    Role.OFFICE: "Sees one school's buses and children, and nothing else.",
    Role.VIEWER: "Reads scenarios and plans, without children's names.",
    Role.PLANNER: "Also changes scenarios, solves them and sees names.",
    Role.ADMIN: "Also manages people and reads the audit log.",
}

REFUSALS = {
    Ability.READ_DISTRICT: "An office account sees only its own school's buses and children.",
    Ability.SEE_NAMES: "Only planners, admins and school offices can see children's names.",
    Ability.PLAN: "You can look at scenarios and plans, but only planners and admins can change them.",
    Ability.ADMINISTER: "Only admins can manage people and read the audit log.",
}
