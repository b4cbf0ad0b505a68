from django.apps import AppConfig


class SpecialNeedsConfig(AppConfig):
    name = "transfer_planner.advice.special_needs"

    def ready(self) -> None:
        from transfer_planner.advice.special_needs import importing, studies
        from transfer_planner.scenarios.imports import kinds
        from transfer_planner.year.children.purge import listing, purging

        listing.connect(studies.children_held)
        purging.connect(studies.purge)
        for kind in importing.KINDS:
            kinds.register(kind)
