"""The look-up's own process, which Stop can end in the middle of a slow reply."""

from solver.inner import Document
from transfer_planner.base.jobs.isolated import Channel
from transfer_planner.scenarios.addresses.census import Address, GeocoderError, matches_so_far


def look_up(request: Document, channel: Channel) -> Document:
    """Hands in what it has after each batch, as it may be ended during the next."""
    rows = [(key, Address(*parts)) for key, parts in request["rows"]]
    try:
        for found in matches_so_far(rows, request["url"]):
            channel.report("Waiting for the address service", (len(found) + 1) / (len(rows) + 1), best=found)
            if channel.should_stop():
                break
    except GeocoderError as error:
        kept = f" The answers for {len(error.found):,} of {len(rows):,} addresses were kept."
        return {"found": error.found, "error": f"{error}{kept if error.found else ''}"}
    return {"found": found, "error": ""}
