import pytest
from django.urls import reverse

from transfer_planner.base.jobs.models import Job
from transfer_planner.plans.comparing.services import start_search
from transfer_planner.plans.planning.runs import new_plan


@pytest.mark.parametrize("haste", [{}, {"settled": False}])
def test_a_proof_offers_a_longer_search_only_if_its_fix_was_hasty(as_planner, planner, scenario, plan, haste):
    search = start_search(planner, scenario)
    reasons = [{"message": "Too few buses.", "fix": {"fleet": {"buses": 3}}} | haste]
    verdict = new_plan(search.morning.snapshot, plan.document | {"status": "infeasible", "reasons": reasons})
    verdict.save()
    search.morning.points.create(position=0, value="mixed", label="any mix", facts={}, plan=verdict)
    Job.objects.update(state=Job.State.DONE)

    for shown, longer in ((verdict, "planning:search_longer"), (search, "comparing:longer")):
        page = as_planner.get(shown.get_absolute_url()).text
        assert "That is proven" in page
        assert (reverse(longer, args=[shown.pk]) in page) == bool(haste)
        assert ("would not help" in page) != bool(haste)
