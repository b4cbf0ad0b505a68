"""An accepted move notes the classes that it started from, so that it is never applied twice."""

from typing import Any

from django.db import migrations


def same_acceptance(one: dict[str, Any], other: dict[str, Any]) -> bool:
    return all(one[key] == other[key] for key in ("program", "from", "to", "verdict"))


def counts(document: dict[str, Any], move: dict[str, Any]) -> dict[str, int]:
    today = {row["id"]: (row.get("classes") or {}).get(move["program"], 0) for row in document["schools"]}
    return {end: today[move[end]] for end in ("from", "to") if move[end] in today}


def note_classes_before(apps: Any, schema_editor: Any) -> None:
    for study in apps.get_model("special_needs", "Study").objects.using(schema_editor.connection.alias):
        searches = list(study.advice.defer("points", "road_travel").order_by("pk"))
        for move in (move for move in study.decisions if move["verdict"] == "accepted"):
            bound = [row for row in searches if any(same_acceptance(move, old) for old in row.decisions)]
            # It was suggested by the last search that it did not bind.
            sources = [*(row for row in reversed(searches) if row not in bound), *bound, study]
            found = (counts(source.document, move) for source in sources)
            move["before"] = next((before for before in found if len(before) == 2), None)
            for row in bound:
                row.decisions = [
                    old | {"before": move["before"]} if same_acceptance(move, old) else old
                    for old in row.decisions
                ]
                row.save(update_fields=["decisions"])
        study.save(update_fields=["decisions"])


class Migration(migrations.Migration):
    dependencies = [("special_needs", "0001_initial")]
    operations = [migrations.RunPython(note_classes_before, migrations.RunPython.noop)]
