"""`costs` and `parking` used to be kept unread in `extra`, from where they would now hide the columns."""

from typing import Any

from django.db import migrations


def adopt(apps: Any, schema_editor: Any) -> None:
    # Nothing says that an author's own `costs` means what ours does, so it is kept under another name.
    for scenario in apps.get_model("district", "Scenario").objects.filter(extra__has_key="costs"):
        scenario.extra["uploaded_costs"] = scenario.extra.pop("costs")
        scenario.revision += 1
        scenario.save(update_fields=["extra", "revision"])
    for school in apps.get_model("district", "ScenarioSchool").objects.filter(extra__has_key="parking"):
        parking = school.extra.pop("parking")
        if type(parking) is int and 0 <= parking <= 1_000_000:
            school.parking = parking
        else:
            school.extra["uploaded_parking"] = parking
            school.scenario.revision += 1
            school.scenario.save(update_fields=["revision"])
        school.save(update_fields=["extra", "parking"])


class Migration(migrations.Migration):
    dependencies = [("district", "0003_costs_and_parking")]
    operations = [migrations.RunPython(adopt, migrations.RunPython.noop)]
