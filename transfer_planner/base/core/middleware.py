from collections.abc import Callable
from typing import TypeVar

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import Resolver404, resolve

from solver.inner import MAX_FILE_BYTES

Handler = Callable[[HttpRequest], HttpResponse]
View = TypeVar("View")

# The other fields of a form, and the lines that separate them from its file.
FORM_OVERHEAD_BYTES = 64 * 1024


def accepts_bytes(most: int) -> Callable[[View], View]:
    """Gives one view a size limit of its own. It must be the outermost decorator."""

    def mark(view: View) -> View:
        vars(view)["most_bytes"] = most
        return view

    return mark


def size_limit(request: HttpRequest) -> int:
    """In bytes. A view sets its own as `most_bytes`."""
    try:
        return getattr(resolve(request.path_info).func, "most_bytes", MAX_FILE_BYTES)
    except Resolver404:
        return MAX_FILE_BYTES


def refuse_oversized_requests(get_response: Handler) -> Handler:
    """Django limits form fields but not files, and would store one of any size before a view could object."""

    def middleware(request: HttpRequest) -> HttpResponse:
        length = str(request.META.get("CONTENT_LENGTH") or "")
        size = int(length) - FORM_OVERHEAD_BYTES if length.isdecimal() else 0
        if size > 0 and size > (most := size_limit(request)):
            return render(request, "413.html", {"megabytes": most // 10**6}, status=413)
        return get_response(request)

    return middleware
