"""Adding, changing and deactivating people. A district always keeps an admin who can sign in."""

from django.db.models import QuerySet
from django.db.models.functions import Lower

from transfer_planner.base.accounts import audit, schools, tokens
from transfer_planner.base.accounts.locks import writes
from transfer_planner.base.accounts.models import User


class LastAdmin(Exception):
    def __init__(self, admin: User) -> None:
        super().__init__(
            f"{admin} is the only admin who can sign in. Make someone else an admin first, "
            "and let them choose a password."
        )


def colleagues(user: User) -> QuerySet[User]:
    """Everyone in the user's district, the user included."""
    return User.objects.filter(district_id=user.district_id).order_by("-is_active", Lower("username"), "pk")


def known_as(typed: str) -> list[User]:
    """Those with this username or, failing that, this email address. Capitals matter only to break a tie."""
    if exact := list(User.objects.filter(username=typed)):
        return exact
    # Compared here, since SQLite knows the capitals of ASCII only.
    rows, wanted = list(User.objects.values_list("pk", "username", "email")), typed.casefold()
    by_name = [pk for pk, username, _ in rows if username.casefold() == wanted]
    by_email = [pk for pk, _, email in rows if email and email.casefold() == wanted]
    return list(User.objects.filter(pk__in=by_name or by_email))


def drivers(district_id: int) -> QuerySet[User]:
    """The accounts that a bus can be given to, by putting their `driver_name` on it."""
    accounts = User.objects.filter(district_id=district_id, is_active=True)
    return accounts.exclude(driver_name="").order_by(Lower("driver_name"))


@writes
def add(person: User, *, by: User | None) -> None:
    """They have no password until they follow a link. `by` is None for the operator."""
    person.set_unusable_password()
    person.save()
    if by:
        audit.record(by, "user.invite", person, f"{person}, as {person.role}")
    else:
        audit.record(person, "user.create", person, f"{person}, as {person.role}, from the command line")


@writes
def change(
    admin: User, person_id: int, *, role: str, email: str, school_key: str = "", driver_name: str = ""
) -> None:
    person = colleagues(admin).get(pk=person_id)
    if role != person.role:
        _keep_an_admin(person)
        audit.record(admin, "user.role", person, f"{person}, from {person.role} to {role}")
    if school_key != person.school_key:
        school = schools.names_in(admin.district_id, with_places=True).get(school_key, school_key)
        audit.record(admin, "user.school", person, f"{person}, to {school or 'none'}")
    if driver_name != person.driver_name:
        audit.record(admin, "user.driver", person, f"{person}, to {driver_name or 'none'}")
    if email != person.email:
        audit.record(admin, "user.email", person, f"{person}, to {email or 'none'}")
        # Their own link stays, or an admin could shut themselves out with a typing mistake.
        if person != admin:
            person.identities.all().delete()
    person.role, person.email, person.school_key, person.driver_name = role, email, school_key, driver_name
    person.save(update_fields=["role", "email", "school_key", "driver_name"])


@writes
def deactivate(admin: User, person_id: int) -> None:
    """Ends every way in for good, so that reactivating revives no old session, link or token."""
    person = colleagues(admin).get(pk=person_id)
    if not person.is_active:
        return
    _keep_an_admin(person)
    person.is_active = False
    person.set_unusable_password()
    person.save(update_fields=["is_active", "password"])
    person.identities.all().delete()
    for token in person.tokens.filter(revoked_at=None):
        tokens.revoke_token(admin, token)
    audit.record(admin, "user.deactivate", person, str(person))


@writes
def reactivate(admin: User, person_id: int) -> None:
    person = colleagues(admin).get(pk=person_id)
    if not person.is_active:
        person.is_active = True
        person.save(update_fields=["is_active"])
        audit.record(admin, "user.reactivate", person, str(person))


def _keep_an_admin(leaving: User) -> None:
    others = colleagues(leaving).exclude(pk=leaving.pk)
    if leaving.can_administer and not any(other.can_administer and other.can_sign_in for other in others):
        raise LastAdmin(leaving)
