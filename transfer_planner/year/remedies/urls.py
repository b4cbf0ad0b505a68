from django.urls import path

from transfer_planner.base.jobs.views import row_routes
from transfer_planner.year.remedies import views
from transfer_planner.year.remedies.models import Pricing

app_name = "remedies"
urlpatterns = [
    path("scenarios/<int:scenario_id>/remedies/", views.index, name="index"),
    path("scenarios/<int:scenario_id>/remedies/price/", views.price, name="price"),
    path("scenarios/<int:scenario_id>/remedies/choose/", views.choose, name="choose"),
    path("scenarios/<int:scenario_id>/remedies/<int:position>/remove/", views.remove, name="remove"),
    path("scenarios/<int:scenario_id>/afternoon/", views.limit, name="limit"),
    *row_routes("pricings/<int:pricing_id>/", Pricing),
]
