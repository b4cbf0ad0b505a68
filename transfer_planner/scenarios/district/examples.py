from dataclasses import dataclass
from importlib.resources import files

from solver.inner import Document, parse_json


@dataclass(frozen=True)
class Example:
    slug: str
    name: str
    summary: str

    def document(self) -> Document:
        path = files("transfer_planner.scenarios.district") / "example_files" / f"{self.slug}.json"
        document: Document = parse_json(path.read_bytes())
        return document


EXAMPLES = {
    example.slug: example
    for example in (
        Example("fort-smith", "Fort Smith", "19 schools in Arkansas. Everyone must arrive before the bell."),
        Example("springdale", "Springdale", "16 schools in two zones, east and west, each with its own hub."),
        Example(
            "fort-smith-2009",
            "Fort Smith, the 2009 study",
            "20 buses and very little time. Weigh miles against lateness.",
        ),
        Example(
            "fort-smith-overflow",
            "Fort Smith, with overflow",
            "Full classes and free seats. Choose where the children go, under Placement.",
        ),
        Example(
            "fort-smith-fleet",
            "Fort Smith, with its own vehicles",
            "A synthetic fleet: two yards, vans, a lift bus, and buses that are free between other runs.",
        ),
    )
}
