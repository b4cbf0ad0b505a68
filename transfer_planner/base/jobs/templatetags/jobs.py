from typing import Any

from django import template

from transfer_planner.base.jobs.models import Job
from transfer_planner.base.jobs.views import progress_context

register = template.Library()


@register.inclusion_tag("jobs/progress.html", takes_context=True)
def job_progress(
    context: template.RequestContext, job: Job, drawn: str = "", stop: bool = True
) -> dict[str, Any]:
    """An active job's state, bar and Stop button. The page must load htmx."""
    can_stop = stop and context["user"].can_plan
    # A refused form is shown at an address that may take only POST.
    page = context.request.get_full_path() if context.request.method == "GET" else ""
    return progress_context(job, drawn) | {"can_stop": can_stop, "page": page}
