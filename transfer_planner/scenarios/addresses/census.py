"""A client of the US Census Bureau's batch geocoder, with no Django.

An address may be a child's home. So nothing here logs, and no error quotes an address or a reply.
"""

import csv
import io
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar

import requests

from transfer_planner.scenarios.addresses.splitting import split

Id = TypeVar("Id")

BENCHMARK = "Public_AR_Current"
# The service takes 10,000 at once. Fewer come back sooner, and cost less to send again.
BATCH_ROWS = 250
MAX_PART_LENGTH = 200
MAX_REPLY_BYTES = 5_000_000
CONNECT_SECONDS, REPLY_SECONDS = 10, 300
RETRY_PAUSES = (1, 4)
BUSY_STATUSES = (429, 500, 502, 503, 504)
UNREADABLE = "The address service sent a reply that could not be read."


class GeocoderError(Exception):
    """The look-up failed. The message is fit for a user and for a log."""

    def __init__(self, *args: object) -> None:
        super().__init__(*args)
        # The matches of the batches that were answered first, by id.
        self.found: dict[Any, Match] = {}


class _Passing(GeocoderError):
    """A fault that asking again may get round."""


class Address(NamedTuple):
    """`street` may hold a whole address, with the other parts empty. It is split before it is sent."""

    street: str
    city: str = ""
    state: str = ""
    zip: str = ""

    def __str__(self) -> str:
        return ", ".join(filter(None, [self.street, self.city, f"{self.state} {self.zip}".strip()]))


class Match(NamedTuple):
    """`outcome` is exact or inexact, which have a location, or tie, no_match or unanswered."""

    outcome: str
    address: str = ""
    latitude: float | None = None
    longitude: float | None = None


def geocode(rows: Iterable[tuple[Id, Address]], url: str) -> dict[Id, Match]:
    """A match for every id, or GeocoderError. The ids stay here: the service sees only row numbers."""
    *_, found = matches_so_far(rows, url)
    return found


def matches_so_far(rows: Iterable[tuple[Id, Address]], url: str) -> Iterator[dict[Id, Match]]:
    """What is known at the start and after each batch. The next is sent only when it is asked for."""
    if not url:
        raise GeocoderError("Address look-up is turned off.")
    addresses = {key: _in_parts(address) for key, address in rows}
    found = {address: Match("no_match") for address in addresses.values() if not address.street.strip()}
    distinct = [address for address in dict.fromkeys(addresses.values()) if address not in found]
    while True:
        yield (known := {key: found[address] for key, address in addresses.items() if address in found})
        batch, distinct = distinct[:BATCH_ROWS], distinct[BATCH_ROWS:]
        if not batch:
            return
        try:
            found.update(zip(batch, _look_up(url, batch), strict=True))
        except GeocoderError as error:
            error.found = known
            raise


def longest_seconds(addresses: int) -> float:
    """What `geocode` may take over a slow service, for a job's time limit."""
    tries = (len(RETRY_PAUSES) + 1) * (CONNECT_SECONDS + REPLY_SECONDS) + sum(RETRY_PAUSES)
    return (addresses // BATCH_ROWS + 1) * tries


def _in_parts(address: Address) -> Address:
    return address if any(address[1:]) else Address(*split(address.street[: 2 * MAX_PART_LENGTH]))


def _batch_file(batch: Sequence[Address]) -> bytes:
    """Five columns and no headings. The service splits rows at commas, so the parts must hold none."""
    lines = (",".join([str(number), *map(_plain, address)]) for number, address in enumerate(batch, 1))
    return "".join(f"{line}\n" for line in lines).encode(errors="replace")


def _plain(part: str) -> str:
    return " ".join(part.replace(",", " ").replace('"', " ").split())[:MAX_PART_LENGTH]


def _look_up(url: str, batch: Sequence[Address]) -> list[Match]:
    file = _batch_file(batch)
    for pause in RETRY_PAUSES:
        with suppress(_Passing):
            return read_reply(_post(url, file), len(batch))
        time.sleep(pause)
    return read_reply(_post(url, file), len(batch))


def _post(url: str, file: bytes) -> bytes:
    reply = bytearray()
    try:
        with requests.post(
            url,
            data={"benchmark": BENCHMARK},
            files={"addressFile": ("addresses.csv", file, "text/csv")},
            timeout=(CONNECT_SECONDS, REPLY_SECONDS),
            allow_redirects=False,  # Addresses go where the operator said, and nowhere else.
            stream=True,
        ) as response:
            if (status := response.status_code) != 200:
                fault = _Passing if status in BUSY_STATUSES else GeocoderError
                raise fault(f"The address service answered with status {status}. Try again later.")
            for chunk in response.iter_content(65_536):
                reply += chunk
                if len(reply) > MAX_REPLY_BYTES:
                    raise GeocoderError(UNREADABLE)
            return bytes(reply)
    except requests.ReadTimeout:
        raise GeocoderError("The address service did not answer in time. Try again later.") from None
    except requests.RequestException:
        raise _Passing("The connection to the address service failed. Try again later.") from None


def read_reply(reply: bytes, sent: int) -> list[Match]:
    """The matches of rows 1 to `sent`. The service answers in any order."""
    try:
        text = reply.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = reply.decode("latin-1")
    try:
        lines = [cells for cells in csv.reader(io.StringIO(text, newline=""), strict=True) if cells]
        matches = {int(cells[0]): _match(cells) for cells in lines}
    except (csv.Error, ValueError):
        raise GeocoderError(UNREADABLE) from None
    if not matches or len(matches) < len(lines) or not all(1 <= number <= sent for number in matches):
        raise GeocoderError(UNREADABLE)
    return [matches.get(number, Match("unanswered")) for number in range(1, sent + 1)]


def _match(cells: list[str]) -> Match:
    match cells[2:]:
        case ["No_Match" | "Tie" as status, *_]:
            return Match(status.lower())
        case ["Match", "Exact" | "Non_Exact" as quality, address, point, *_] if address.isprintable():
            longitude, latitude = map(float, point.split(","))
            if abs(latitude) <= 90 and abs(longitude) <= 180:
                outcome = "exact" if quality == "Exact" else "inexact"
                return Match(outcome, address[:MAX_PART_LENGTH], round(latitude, 6), round(longitude, 6))
    raise ValueError
