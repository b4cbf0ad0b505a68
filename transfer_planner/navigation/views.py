from mimetypes import guess_type

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from transfer_planner.base.accounts.access import SignedInRequest, open_to_every_role
from transfer_planner.navigation import manual


@open_to_every_role
@require_safe
def contents(request: SignedInRequest) -> HttpResponse:
    return render(request, "navigation/contents.html", {"parts": manual.contents()})


@open_to_every_role
@require_safe
def page(request: SignedInRequest, page_name: str) -> HttpResponse:
    path = manual.files().get(page_name)
    if path is None:
        raise Http404
    if path.suffix != ".md":
        return HttpResponse(path.read_bytes(), content_type=guess_type(path)[0])
    return render(request, "navigation/help.html", {"page": manual.page(page_name)})
