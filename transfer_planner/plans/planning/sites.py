"""The sites that a plan's buses may call at, or set out from."""

from solver.inner import DEPOT, PlaceDoc, ScenarioDoc, SchoolDoc
from transfer_planner.base.core.maps import Place


def sites_of(scenario: ScenarioDoc) -> list[SchoolDoc | PlaceDoc]:
    """In the order of the travel tables."""
    return [*scenario["schools"], *(scenario.get("places") or [])]


def places_of(scenario: ScenarioDoc) -> dict[str, Place]:
    schools = len(scenario["schools"])
    return {
        site["id"]: Place(site.get("name") or site["id"], site["latitude"], site["longitude"], at < schools)
        for at, site in enumerate(sites_of(scenario))
    }


def places_and_depot(scenario: ScenarioDoc) -> dict[str, Place]:
    places = places_of(scenario)
    if depot := (scenario.get("costs") or {}).get("depot"):
        places[DEPOT] = Place("Yard", depot["latitude"], depot["longitude"], is_school=False)
    return places


def site_names(*scenarios: ScenarioDoc) -> dict[str, str]:
    """Of several scenarios, the last to have a site names it."""
    return {site: place.name for scenario in scenarios for site, place in places_of(scenario).items()}
