"""Earlier releases labelled the existing routes with a word that now means only the live day."""

from typing import Any

from django.db import migrations


def relabel(apps: Any, schema_editor: Any) -> None:
    plans = apps.get_model("planning", "Plan").objects.using(schema_editor.connection.alias)
    plans.filter(label="Today's routes").update(label="Existing routes")


class Migration(migrations.Migration):
    dependencies = [("planning", "0010_plan_names")]

    operations = [migrations.RunPython(relabel, migrations.RunPython.noop)]
