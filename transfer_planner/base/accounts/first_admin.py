"""The link that creates the first admin. Only someone who can read the console has it."""

from datetime import timedelta

from django.core.signing import BadSignature, TimestampSigner
from django.urls import reverse

from transfer_planner.base.accounts.models import Role, User

LINK_LIFETIME = timedelta(hours=24)
SALT = "transfer_planner.first_admin"


def is_needed() -> bool:
    return not User.objects.filter(role=Role.ADMIN).exists()


def link_path() -> str:
    """A signed link that creates the first admin."""
    return reverse("accounts:first_admin", args=[TimestampSigner(salt=SALT, sep=".").sign("new")])


def accepts(token: str) -> bool:
    """Every link stops working as soon as an admin exists."""
    try:
        TimestampSigner(salt=SALT, sep=".").unsign(token, max_age=LINK_LIFETIME)
    except BadSignature:
        return False
    return is_needed()
