from django.apps import AppConfig


class RemediesConfig(AppConfig):
    name = "transfer_planner.year.remedies"

    def ready(self) -> None:
        from transfer_planner.scenarios.district.editing import revised
        from transfer_planner.year.remedies import choosing

        revised.connect(choosing.forget_outdated)
