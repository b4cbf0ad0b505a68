from django.urls import path

from transfer_planner.scenarios.imports import views

app_name = "imports"
urlpatterns = [
    path("import/", views.new_scenario, name="new"),
    path("import/template/", views.first_template, name="first_template"),
    path("scenarios/<int:scenario_id>/import/<slug:sheet>/", views.into_scenario, name="sheet"),
    path("scenarios/<int:scenario_id>/import/<slug:sheet>/template/", views.template, name="template"),
]
