"""Release 0.1.0 kept an uploaded `remedies` or `afternoon` unread, so they mean something else."""

from typing import Any

from django.db import migrations

NAMES = ["remedies", "afternoon"]


def set_aside(apps: Any, schema_editor: Any) -> None:
    for model, field in ("district.Scenario", "extra"), ("planning.Snapshot", "document"):
        rows = apps.get_model(model).objects.using(schema_editor.connection.alias)
        for pk in list(rows.filter(**{f"{field}__has_any_keys": NAMES}).values_list("pk", flat=True)):
            entry = rows.values_list(field, flat=True).get(pk=pk)
            for name in entry.keys() & NAMES:
                spare = f"uploaded_{name}"
                while spare in entry:
                    spare += "_"
                entry[spare] = entry.pop(name)
            rows.filter(pk=pk).update(**{field: entry})


class Migration(migrations.Migration):
    dependencies = [("remedies", "0001_initial"), ("district", "0007_adopt_places_and_wheelchairs")]
    operations = [migrations.RunPython(set_aside, migrations.RunPython.noop)]
