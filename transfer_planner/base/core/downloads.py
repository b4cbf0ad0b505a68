import json
from typing import Any

from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from solver.inner import Unchecked

CONTENT_TYPES = {
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv",
    "zip": "application/zip",
    "json": "application/json",
}


def attachment(content: bytes, *, title: str, extension: str, content_type: str = "") -> HttpResponse:
    """A download named after `title`, which may be any text that a user typed."""
    stem = slugify(title, allow_unicode=True)[:80] or "download"
    disposition = content_disposition_header(as_attachment=True, filename=f"{stem}.{extension}")
    return HttpResponse(
        content,
        content_type=content_type or CONTENT_TYPES[extension],
        headers={"Content-Disposition": disposition},
    )


def json_attachment(document: Unchecked, *, title: str) -> HttpResponse:
    """One line for each item of a top-level list: readable, yet a travel table is not a line per number."""
    members = [f" {_dump(name)}: {_dump_member(value)}" for name, value in document.items()]
    text = "{\n" + ",\n".join(members) + "\n}\n"
    return attachment(text.encode(), title=title, extension="json")


def _dump_member(value: Any) -> str:
    if isinstance(value, list) and value:
        return "[\n" + ",\n".join(f"  {_dump(item)}" for item in value) + "\n ]"
    return _dump(value)


def _dump(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)
