from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from transfer_planner.base.accounts import audit
from transfer_planner.base.accounts.access import SignedInRequest, admin_required
from transfer_planner.base.accounts.forms import AuditFilterForm
from transfer_planner.base.accounts.models import AuditEntry

ENTRIES_PER_PAGE = 50


@admin_required
@require_safe
def index(request: SignedInRequest) -> HttpResponse:
    form = AuditFilterForm(request.GET, request.user)
    entries = AuditEntry.objects.visible_to(request.user).select_related("user")
    entries = entries.filter(**form.lookups()) if form.is_valid() else entries.none()
    page = Paginator(entries, ENTRIES_PER_PAGE).get_page(request.GET.get("page"))
    rows = [(entry, audit.describe(entry)) for entry in page]
    return render(request, "accounts/audit_log.html", {"form": form, "page": page, "rows": rows})
