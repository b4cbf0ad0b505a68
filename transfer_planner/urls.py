from django.urls import include, path

from transfer_planner.base.operations.views import health

urlpatterns = [
    path("", include("transfer_planner.advice.special_needs.urls")),
    path("", include("transfer_planner.year.riding.urls")),
    path("", include("transfer_planner.year.cards.urls")),
    path("", include("transfer_planner.year.today.urls")),
    path("", include("transfer_planner.year.reports.urls")),
    path("", include("transfer_planner.year.replanning.urls")),
    path("", include("transfer_planner.year.remedies.urls")),
    path("", include("transfer_planner.year.delays.urls")),
    path("", include("transfer_planner.year.children.urls")),
    path("", include("transfer_planner.year.publishing.urls")),
    path("", include("transfer_planner.plans.comparing.urls")),
    path("", include("transfer_planner.plans.analyses.urls")),
    path("", include("transfer_planner.advice.placement.urls")),
    path("", include("transfer_planner.plans.workbench.urls")),
    path("", include("transfer_planner.scenarios.imports.urls")),
    path("", include("transfer_planner.scenarios.addresses.urls")),
    path("", include("transfer_planner.plans.planning.urls")),
    path("", include("transfer_planner.scenarios.travel.urls")),
    path("", include("transfer_planner.scenarios.district.urls")),
    path("", include("transfer_planner.scenarios.calendar.urls")),
    path("", include("transfer_planner.base.jobs.urls")),
    path("api/v1/", include("transfer_planner.api.urls")),
    path("account/", include("transfer_planner.base.accounts.urls")),
    path("help/", include("transfer_planner.navigation.urls")),
    path("healthz", health, name="health"),
]

handler500 = "transfer_planner.base.operations.views.server_error"
