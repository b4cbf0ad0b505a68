"""What was decided on a row of advice becomes a decision on its move."""

from typing import Any

from django.db import migrations


def adopt(apps: Any, schema_editor: Any) -> None:
    alias, decision = schema_editor.connection.alias, apps.get_model("placement", "Decision")
    rows = apps.get_model("placement", "Suggestion").objects.using(alias).exclude(state="open")
    scenario, revision = "proposal__study__snapshot__scenario", "proposal__study__snapshot__revision"
    fields = "origin", "destination", "grades", "siblings"
    accepted, rejected = [], dict[tuple[Any, ...], Any]()
    # Within one advice, rejections come first: a move that was accepted as well is not left rejected.
    for row in rows.order_by("proposal__study", "-state", "pk").values(*fields, "state", scenario, revision):
        move = row[scenario], row["origin"], row["destination"], row["siblings"] or min(row["grades"])
        made = decision(
            scenario_id=row[scenario],
            accepted=row["state"] == "accepted",
            # Its own was not stored, and this is the earliest that an acceptance can have made.
            revision=row[revision] + (row["state"] == "accepted"),
            **{field: row[field] for field in fields},
        )
        if made.accepted:
            accepted.append(made)
            rejected.pop(move, None)
        else:
            rejected[move] = made
    decision.objects.using(alias).bulk_create([*accepted, *rejected.values()])


class Migration(migrations.Migration):
    dependencies = [("placement", "0002_decisions")]
    operations = [migrations.RunPython(adopt, migrations.RunPython.noop)]
