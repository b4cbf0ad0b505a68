from typing import Any

from django.db import migrations


def mark_examples(apps: Any, schema_editor: Any) -> None:
    """The audit trail says where each scenario came from."""
    origins: set[str] = set()
    examples = []
    created = apps.get_model("accounts", "AuditEntry").objects.filter(action="scenario.create")
    for scenario, origin in created.order_by("pk").values_list("subject_id", "detail"):
        if origin.startswith("The example ") or origin in origins:
            examples.append(scenario)
            origins.add(f"A copy of scenario {scenario}")
    apps.get_model("district", "Scenario").objects.filter(pk__in=examples).update(is_example=True)


class Migration(migrations.Migration):
    dependencies = [("district", "0011_is_example"), ("accounts", "0001_initial")]

    operations = [migrations.RunPython(mark_examples, migrations.RunPython.noop)]
