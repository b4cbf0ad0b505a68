from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path, reverse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.request import Request
from rest_framework.response import Response

from solver import InputError
from transfer_planner.api import shapes, work
from transfer_planner.api.base import Route, operation
from transfer_planner.api.errors import Refusal
from transfer_planner.base.core.downloads import CONTENT_TYPES
from transfer_planner.plans.planning.models import Plan
from transfer_planner.year.reports import catalogue, languages, packets
from transfer_planner.year.reports.models import Packet
from transfer_planner.year.reports.orders import Order, printable_versions

FILE_NAME = OpenApiParameter("file_name", location=OpenApiParameter.PATH, enum=catalogue.NAMES)
AFFECTED = OpenApiParameter("affected", bool, description="Only what differs from the previous version.")
SCHOOL = OpenApiParameter("school", description="Only this school's papers, by its id.")
BYTES = {(200, CONTENT_TYPES[kind]): OpenApiTypes.BINARY for kind in ("pdf", "xlsx", "csv", "zip")}

_FIELDS = {name: shapes.TEXT | {"maxLength": longest} for name, longest in languages.LONGEST.items()}
_REQUIRED = {name: shape for name, shape in _FIELDS.items() if name != "also_called"}
LETTER = shapes.named(
    "Letter",
    shapes.record(_REQUIRED, {"also_called": _FIELDS["also_called"]}, closed=True),
    languages.SPANISH.fields,
)


class PacketSerializer(work.StateSerializer):
    name = serializers.CharField()


class AcceptsAnything(DefaultContentNegotiation):
    """The address decides the file's format, and errors are JSON."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: str | None = None) -> Any:
        return renderers[0], renderers[0].media_type


class Download(Route):
    content_negotiation_class = AcceptsAnything

    def deliver(self, order: Order) -> HttpResponse:
        if order.name not in catalogue.NAMES:
            raise Http404
        return self.handed(packets.fill(order))

    def handed(self, result: HttpResponse | Packet) -> HttpResponse:
        if not isinstance(result, Packet):
            return result
        location = reverse("api:packet", args=[result.pk])
        return Response(PacketSerializer(result).data, 202, headers={"Location": location})


class PublicationFile(Download):
    open_to_offices = True

    @operation(
        "Download a version's sheets, letters or tables. A large file gives a packet to wait for",
        gives={**BYTES, 202: PacketSerializer},
        parameters=[FILE_NAME, AFFECTED, SCHOOL],
    )
    def get(self, request: Request, publication_id: int, file_name: str) -> HttpResponse:
        publication = get_object_or_404(printable_versions(self.user), pk=publication_id)
        query = self.query("affected", "school")
        affected = query["affected"].otherwise("false").choice(("true", "false")) == "true"
        return self.deliver(
            Order(self.user, publication, file_name, affected, request.query_params.get("school"))
        )


class PlanFile(Download):
    @operation(
        "Download any plan's sheets or tables, as a draft",
        gives={**BYTES, 202: PacketSerializer},
        parameters=[FILE_NAME],
    )
    def get(self, request: Request, plan_id: int, file_name: str) -> HttpResponse:
        plan = self.find(Plan, plan_id)
        self.query()
        return self.deliver(Order(self.user, plan, file_name))


class OnePacket(Route):
    open_to_offices = True

    @operation("See how far one of your large downloads has got", gives=PacketSerializer)
    def get(self, request: Request, packet_id: int) -> Response:
        return Response(PacketSerializer(get_object_or_404(packets.packets_of(self.user), pk=packet_id)).data)


class PacketFile(Download):
    open_to_offices = True

    @operation("Download a packet that is done", gives=BYTES)
    def get(self, request: Request, packet_id: int) -> HttpResponse:
        packet = get_object_or_404(packets.packets_of(self.user), pk=packet_id)
        if not packet.is_ready:
            raise Refusal(409, "not_ready", f"This packet has no file. Its state is {packet.job.state}.")
        return packets.hand_over(packet)


class Letters(Route):
    @operation("List the letter home in each language", gives={200: shapes.list_of(LETTER)})
    def get(self, request: Request) -> Response:
        return Response([letter.fields for letter in languages.letters_of(self.user.district).values()])

    @operation("Add a language, or replace its wording", takes=LETTER, gives={200: LETTER})
    def post(self, request: Request) -> Response:
        given = {name: value for name, value in self.body.mapping().items() if value is not None}
        for name, value in given.items():
            if not isinstance(value, str):
                raise InputError(name, "must be text")
        return Response(languages.save_letter(self.user, given).fields)


class OneLetter(Route):
    @operation("Remove a language, or restore English or Spanish", gives={204: None})
    def delete(self, request: Request, language: str) -> Response:
        if (key := languages.key_of(language)) not in languages.letters_of(self.user.district):
            raise Http404
        languages.remove_letter(self.user, key)
        return Response(status=204)


urlpatterns = [
    path(
        "publications/<int:publication_id>/files/<str:file_name>",
        PublicationFile.as_view(),
        name="publication_file",
    ),
    path("plans/<int:plan_id>/files/<str:file_name>", PlanFile.as_view(), name="plan_file"),
    path("packets/<int:packet_id>/", OnePacket.as_view(), name="packet"),
    path("packets/<int:packet_id>/file/", PacketFile.as_view(), name="packet_file"),
    path("letters/", Letters.as_view(), name="letters"),
    path("letters/<str:language>/", OneLetter.as_view(), name="letter"),
]
