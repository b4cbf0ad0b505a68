from django.urls import path

from transfer_planner.year.reports.views import board, downloads, letters

app_name = "reports"
urlpatterns = [
    path("versions/<int:publication_id>/print/", downloads.packet, name="packet"),
    path("versions/<int:publication_id>/print/<str:file_name>", downloads.version_file, name="version_file"),
    path("plans/<int:plan_id>/print/", downloads.draft, name="draft"),
    path("plans/<int:plan_id>/print/<str:file_name>", downloads.draft_file, name="draft_file"),
    path("plans/<int:plan_id>/board/", board.page, name="board"),
    path("plans/<int:plan_id>/board/<str:paper_name>", board.file, name="board_file"),
    path("packets/<int:packet_id>/", downloads.wait, name="wait"),
    path("packets/<int:packet_id>/file/", downloads.packet_file, name="packet_file"),
    path("letters/", letters.index, name="letters"),
    path("letters/add/", letters.edit, name="add_letter"),
    path("letters/<str:language>/edit/", letters.edit, name="edit_letter"),
    path("letters/<str:language>/sample/", letters.preview, name="sample_letter"),
    path("letters/<str:language>/remove/", letters.remove, name="remove_letter"),
]
