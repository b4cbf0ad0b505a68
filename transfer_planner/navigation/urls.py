from django.urls import path

from transfer_planner.navigation import views

app_name = "help"
urlpatterns = [
    path("", views.contents, name="contents"),
    path("<path:page_name>", views.page, name="page"),
]
