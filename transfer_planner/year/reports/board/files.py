"""A `Paper` as either of its two downloads."""

from django.http import HttpResponse

from transfer_planner.base.core.downloads import attachment
from transfer_planner.papers.parts import File
from transfer_planner.year.reports.board import pages, workbook
from transfer_planner.year.reports.board.model import Paper
from transfer_planner.year.reports.isolated import render

NAMES = ("board.pdf", "board.xlsx")


def describe(paper: Paper, name: str) -> File:
    file: File = {
        "name": name,
        "title": f"Board paper · {paper.scenario}",
        "footer": f"{paper.district} · {paper.scenario}",
    }
    if name.endswith(".pdf"):
        file["report"] = pages.report(paper)
    else:
        file["grids"] = workbook.grids(paper)
    return file


def download(paper: Paper, name: str) -> HttpResponse:
    file = describe(paper, name)
    return attachment(render([file], zipped=False), title=file["title"], extension=name.rpartition(".")[2])
