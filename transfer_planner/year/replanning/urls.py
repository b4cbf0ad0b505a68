from django.urls import path

from transfer_planner.year.replanning.views import bad_morning, drafts, results

app_name = "replanning"
urlpatterns = [
    path("changes/", drafts.draft, name="draft"),
    path("changes/add/<slug:step_kind>/", drafts.add_step, name="add_step"),
    path("changes/remove/<int:position>/", drafts.remove_step, name="remove_step"),
    path("changes/<int:replan_id>/", results.result, name="result"),
    path("changes/<int:replan_id>/progress/", results.progress, name="progress"),
    path("changes/<int:replan_id>/stop/", results.stop, name="stop"),
    path("changes/<int:replan_id>/again/", results.again, name="again"),
    path("changes/<int:replan_id>/publish/", results.publish, name="publish"),
    path("plans/<int:plan_id>/bad-morning/", bad_morning.bad_morning, name="bad_morning"),
    path("plans/<int:plan_id>/slack/", bad_morning.slack, name="slack"),
    path("plans/<int:plan_id>/slack/progress/", bad_morning.slack_progress, name="slack_progress"),
]
