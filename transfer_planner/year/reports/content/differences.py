"""Which sheets must be handed out again."""

from transfer_planner.papers import parts

WITHDRAWN = "This sheet no longer applies. Please throw away the old copy."


def reissued(sheets: list[parts.Sheet], before: list[parts.Sheet]) -> list[parts.Sheet]:
    """Those that read differently, and a notice in place of each one that has gone."""
    known, names = {_reading(sheet) for sheet in before}, {_name(sheet) for sheet in sheets}
    notices: list[parts.Sheet] = [
        {"title": sheet["title"], "subtitle": sheet["subtitle"], "blocks": [parts.text(WITHDRAWN)]}
        for sheet in before
        if _name(sheet) not in names
    ]
    return [sheet for sheet in sheets if _reading(sheet) not in known] + notices


def _name(sheet: parts.Sheet) -> tuple[str, str]:
    return sheet["title"], sheet["subtitle"]


def _reading(sheet: parts.Sheet) -> str:
    """Without the map and the streets, which may only have been traced since."""
    blocks = [block for block in sheet["blocks"] if block["kind"] != "map"]
    return repr(
        [_name(sheet), [block["rows"] if block["kind"] == "table" else block["text"] for block in blocks]]
    )
