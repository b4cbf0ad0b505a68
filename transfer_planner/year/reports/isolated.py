"""Makes the bytes of one file, or of a ZIP of several."""

import base64
import io
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from transfer_planner.base.jobs.isolated import Channel
from transfer_planner.papers import spreadsheets
from transfer_planner.papers.parts import TAGS_ON_A_PAGE, File, Sheet, without_controls

ROWS_LIKE_A_PAGE = 40


def render(files: list[File], *, zipped: bool, channel: Channel | None = None) -> bytes:
    if not zipped:
        return _render(files[0])
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for done, file in enumerate(files):
            if channel:
                channel.report(f"Making {file['name']}", done / len(files))
            archive.writestr(file["name"], _render(file))
    return content.getvalue()


def render_isolated(request: dict[str, Any], channel: Channel) -> dict[str, Any]:
    content = render(request["files"], zipped=request["zipped"], channel=channel)
    return {"content": base64.b64encode(content).decode()}


def effort(files: list[File]) -> float:
    """Roughly in pages, with a long table counting for more."""
    sheets = [sheet for file in files for sheet in file.get("sheets", [])]
    rows = sum(
        len(block["rows"]) for sheet in sheets for block in sheet["blocks"] if block["kind"] == "table"
    )
    rows += sum(len(grid["rows"]) for file in files for grid in file.get("grids", []))
    tags = sum(len(file.get("tags", [])) for file in files)
    return len(sheets) + tags / TAGS_ON_A_PAGE + rows / ROWS_LIKE_A_PAGE


def _render(file: File) -> bytes:
    if file["name"].endswith(".xlsx"):
        return spreadsheets.xlsx(file["grids"], file["title"])
    if file["name"].endswith(".csv"):
        return spreadsheets.comma_separated(file["grids"][0])
    return _pdf(file)


def _pdf(file: File) -> bytes:
    # These load fpdf, which takes half a second.
    from transfer_planner.papers.flow import Flow
    from transfer_planner.papers.pen import Pen
    from transfer_planner.papers.report import draw_report
    from transfer_planner.papers.tags import draw_tag

    nothing: Sheet = {"title": file["title"], "subtitle": "There is nothing to print.", "blocks": []}
    with TemporaryDirectory() as folder:
        pen = Pen(Path(folder))
        pen.set_title(without_controls(file["title"]))
        pen.set_creator("Transfer Planner")
        if report := file.get("report"):
            draw_report(pen, report, file["footer"])
        for number, tag in enumerate(file.get("tags", [])):
            draw_tag(pen, tag, number, file["footer"])
        for sheet in file.get("sheets") or ([] if pen.page else [nothing]):
            Flow(pen, sheet, file["footer"]).draw()
        return bytes(pen.output())
