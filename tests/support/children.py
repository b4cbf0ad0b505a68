"""Children for tests, all invented, and the browser steps that concern them."""

from datetime import date

NAMES = ["Zoë Quillfeather", "Ḷañdrik Vexmoor", "Nguyễn Thistlewick"]
CARD = {
    "contact": "Marisol Brackenridge",
    "phone": "479-555-0142",
    "home_bus": "Heron 17",
    "care_note": "Carries an inhaler",
}


def add_child(director, name, student_id, zoned, attending, *, language="", already_counted=False):
    """From any page. Schools go by name, and the counts of the published scenario follow."""
    director.follow("Children")
    director.follow("Add a child")
    director.fill({"Name": name, "Student ID": student_id, "Home language": language})
    director.page.get_by_label("Zoned school").select_option(label=zoned)
    director.page.get_by_label("Attending school").select_option(label=attending)
    director.page.get_by_label("Already in the transfer counts").set_checked(already_counted)
    director.press("Save")
    director.sees("Added the child." if already_counted else "A change to the routes")


def find_child(director, text):
    director.follow("Children")
    director.fill({"Name or student ID": text})
    director.press("Find")


def named(user, scenario, name, zoned="ash", attending="beech", **details):
    """Puts a name to a child whom the scenario counts already, unless `already_counted` is False."""
    from transfer_planner.year.children.models import Child
    from transfer_planner.year.children.roll import add_child as add

    usual = {"student_id": f"S{Child.objects.count() + 7001}", "already_counted": True}
    usual["registered_on"] = date(2020, 8, 1)
    return add(user, scenario, name=name, zoned=zoned, attending=attending, **usual | details)
