"""Which geocoder the operator has chosen. The settings import this, so it imports nothing of ours."""

from collections.abc import Mapping
from urllib.parse import urlsplit

CENSUS_URL = "https://geocoding.geo.census.gov/geocoder/locations/addressbatch"


def geocoder_url(environment: Mapping[str, str]) -> str:
    """Empty when the geocoder is off."""
    choice = environment.get("TRANSFER_PLANNER_GEOCODER", "").strip()
    if choice in ("", "off"):
        return ""
    if choice == "census":
        return CENSUS_URL
    parts = urlsplit(choice)
    if parts.scheme not in ("http", "https") or not parts.hostname:
        raise ValueError("TRANSFER_PLANNER_GEOCODER must be off, census, or the URL of a service like it")
    return choice
