from django.db import models

from transfer_planner.base.accounts.models import AuditEntry, User

# An action that is missing here is shown by its name.
WORDS = {
    "analysis.start": "Asked what-if question {id}",
    "analysis.stop": "Stopped what-if question {id}",
    "calendar.add_year": "Added a school year",
    "calendar.change_year": "Changed a school year",
    "calendar.close": "Closed the schools",
    "calendar.open": "Added make-up days",
    "calendar.remove": "Removed dates from the calendar",
    "child.add": "Added child {id}",
    "child.change": "Changed child {id}",
    "child.found": "Noted child {id} as found, and safe",
    "child.withdraw": "Withdrew child {id}",
    "cover.publish": "Covered for a driver or a bus",
    "cover.undo": "Undid a cover",
    "delay.hold": "Decided whether a bus waits",
    "delay.report": "Reported or cleared a delay",
    "job.stop": "Stopped background work {id}",
    "letter.remove": "Removed a letter's wording",
    "letter.save": "Changed a letter's wording",
    "district.time_zone": "Changed the time zone",
    "names.erase": "Finished a purge: the database's files were rewritten and checked",
    "names.purge": "Purged the children's names",
    "names.view": "Saw or exported names",
    "day_type.create": "Added a day type",
    "day_type.edit": "Changed a day type",
    "day_type.remove": "Removed a day type",
    "placement.accept": "Accepted suggestions of placement advice {id}",
    "placement.reopen": "Reopened suggestions of placement advice {id}",
    "placement.undo_rejection": "Undid a rejected placement in scenario {id}",
    "placement.reject": "Rejected suggestions of placement advice {id}",
    "placement.start": "Asked for placement advice {id}",
    "placement.stop": "Stopped placement advice {id}",
    "plan.name": "Named plan {id}",
    "plan.star": "Starred plan {id}",
    "plan.unstar": "Took the star off plan {id}",
    "plan.publish": "Published a plan",
    "change.try": "Tried change {id} on the published routes",
    "change.stop": "Stopped trying change {id}",
    "plan.edit": "Edited a plan by hand, making plan {id}",
    "roads.bus_size": "Changed the size of the largest bus",
    "roads.start": "Asked for road times for scenario {id}",
    "roads.stop": "Stopped looking up road times for scenario {id}",
    "run.start": "Started the search for one plan, number {id}",
    "remedies.price": "Started pricing {id} of remedies",
    "remedies.stop": "Stopped pricing {id} of remedies",
    "day_plan.accept": "Accepted a day type's routes that leave children with no way home",
    "run.stop": "Stopped the search for one plan, number {id}",
    "scenario.create": "Created scenario {id}",
    "scenario.delete": "Deleted scenario {id}",
    "scenario.edit": "Changed scenario {id}",
    "scenario.look_up": "Asked for the addresses of scenario {id} to be looked up",
    "scenario.stop_look_up": "Stopped looking up the addresses of scenario {id}",
    "scenario.todays_routes": "Entered the existing routes for scenario {id}",
    "advice.start": "Started special-needs search {id}",
    "advice.stop": "Stopped special-needs search {id}",
    "study.create": "Created special-needs study {id}",
    "study.delete": "Deleted special-needs study {id}",
    "study.edit": "Changed special-needs study {id}",
    "study.look_up": "Sent the home addresses of study {id} to be looked up",
    "study.stop_look_up": "Stopped looking up the home addresses of study {id}",
    "token.create": "Made an API token",
    "token.revoke": "Revoked an API token",
    "user.connect": "Connected single sign-on",
    "user.create": "Was given an account",
    "user.deactivate": "Deactivated someone",
    "user.driver": "Changed a driver's name on the routes",
    "user.email": "Changed an email address",
    "user.invite": "Invited someone",
    "user.lock": "Was locked out by wrong passwords",
    "user.password": "Chose a password",
    "user.password_link": "Made a password link",
    "user.reactivate": "Reactivated someone",
    "user.role": "Changed a role",
    "user.school": "Changed the school of an office or an aide",
    "user.sign_in": "Signed in",
}


def record(user: User, action: str, subject: models.Model, detail: str = "") -> None:
    """Call it inside the transaction that makes the change. `action` reads like "scenario.copy"."""
    AuditEntry.objects.create(
        district_id=user.district_id,
        user=user,
        action=action,
        subject_type=subject._meta.label_lower,
        subject_id=subject.pk,
        detail=detail,
    )


def describe(entry: AuditEntry) -> str:
    if entry.action not in WORDS:
        return f"{entry.action} {entry.subject_id}"
    return WORDS[entry.action].format(id=entry.subject_id)
