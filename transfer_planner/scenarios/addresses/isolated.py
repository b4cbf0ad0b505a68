"""The look-up's own process, which Stop can end in the middle of a slow reply."""

from solver.inner import Document
from transfer_planner.base.jobs.isolated import Channel, Refusal
from transfer_planner.scenarios.addresses.census import Address, GeocoderError, geocode


def look_up(request: Document, channel: Channel) -> Document:
    channel.report("Waiting for the address service", 0.1)
    try:
        return geocode([(key, Address(*parts)) for key, parts in request["rows"]], request["url"])
    except GeocoderError as error:
        raise Refusal(str(error)) from None
