import logging

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from tests.support.reports import pages_of, reads, tables_of, unzipped
from transfer_planner.base.accounts.models import AuditEntry, Role, User
from transfer_planner.base.accounts.tokens import create_token
from transfer_planner.base.jobs.models import Job
from transfer_planner.base.jobs.runner import run_job
from transfer_planner.year.children.purge import purge_names
from transfer_planner.year.reports import jobs, packets
from transfer_planner.year.reports.models import KEPT_FOR, Packet


def exports():
    return [entry.detail for entry in AuditEntry.objects.filter(action="names.view").order_by("pk")]


@pytest.fixture
def packet(monkeypatch, as_planner, version):
    monkeypatch.setattr(packets, "MOST_PAGES_AT_ONCE", 0)
    for _ in range(2):
        response = as_planner.get(reverse("reports:version_file", args=[version.pk, "tags.pdf"]), follow=True)
    assert "Making your file" in response.text
    return Packet.objects.get()


def test_each_export_of_names_is_logged_once(as_planner, version, fetch):
    as_planner.get(reverse("reports:packet", args=[version.pk]))
    fetch(version, "stops.csv")
    assert exports() == []

    fetch(version, "workbook.xlsx")

    [detail] = exports()
    assert detail.startswith("Exported workbook.xlsx of Version 1: 2 names")


def test_a_viewer_gets_no_names(as_viewer, version, fetch):
    assert "Hường" not in " ".join(pages_of(fetch(version, "rosters.pdf", as_viewer)))
    assert "Children" not in tables_of(fetch(version, "workbook.xlsx", as_viewer))
    assert (
        as_viewer.get(reverse("reports:version_file", args=[version.pk, "children.csv"])).status_code == 403
    )
    assert exports() == []


def test_an_office_gets_its_own_school_only(client, make_user, version, fetch):
    office = make_user(Role.OFFICE)
    User.objects.filter(pk=office.pk).update(school_key="cherry")
    client.force_login(office)

    files = unzipped(fetch(version, "everything.zip", client))

    assert list(files) == ["rosters.pdf", "tags.pdf", "letters.pdf", "children.csv"]
    for name, content in files.items():
        words = " ".join(pages_of(content)) if name.endswith("pdf") else content.decode()
        assert "Hường" in words and "Muñoz" not in words and not reads(words, "N̄eņ")
    for name, query in (("drivers.pdf", {}), ("tags.pdf", {"school": "elm"})):
        assert client.get(reverse("reports:version_file", args=[version.pk, name]), query).status_code == 403


def test_a_large_packet_is_made_in_a_job_and_goes_with_a_purge(
    planner, as_planner, as_viewer, packet, caplog
):
    caplog.set_level(logging.DEBUG)
    url = reverse("reports:packet_file", args=[packet.pk])

    run_job(packet.job_id)

    assert "Hường" in " ".join(pages_of(as_planner.get(url).content))
    assert exports() == ["Exported tags.pdf of Version 1: 2 names"]
    assert as_viewer.get(url).status_code == 404
    assert "Hường" not in caplog.text and packet.path.exists()
    purge_names(planner)
    assert not packet.path.exists() and as_planner.get(url).status_code == 404


def test_a_purge_during_the_job_leaves_no_file(monkeypatch, planner, packet):
    def purged_meanwhile(*_, **__):
        purge_names(planner)
        return {"content": "bmFtZXM="}

    monkeypatch.setattr(jobs, "run_isolated", purged_meanwhile)
    run_job(packet.job_id)

    assert not packet.path.exists() and not Packet.objects.exists()


def test_a_packet_ends_with_its_day_or_its_users_role(planner, as_planner, packet):
    User.objects.filter(pk=planner.pk).update(role=Role.VIEWER)
    assert as_planner.get(packet.get_absolute_url()).status_code == 404
    Job.objects.update(created_at=timezone.now() - KEPT_FOR)
    as_planner.get(reverse("reports:version_file", args=[packet.publication_id, "stops.csv"]))
    assert not Packet.objects.filter(name="tags.pdf").exists()


def test_the_api_gives_a_file_or_a_packet(monkeypatch, planner, version):
    api = Client(headers={"Authorization": f"Token {create_token(planner, 'A test')[1]}"})
    files = f"/api/v1/publications/{version.pk}/files/"

    assert "Hường" in api.get(files + "children.csv", headers={"Accept": "text/csv"}).text
    assert api.get(files + "drivers.pdf?afected=true").status_code == 400
    assert api.get(files + "other.pdf").status_code == 404
    monkeypatch.setattr(packets, "MOST_PAGES_AT_ONCE", 0)
    waiting = api.get(files + "hubs.pdf")
    assert (waiting.status_code, api.get(waiting["Location"]).json()["state"]) == (202, "queued")
    assert api.get(waiting["Location"] + "file/").status_code == 409
