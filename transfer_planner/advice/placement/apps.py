from django.apps import AppConfig


class PlacementConfig(AppConfig):
    name = "transfer_planner.advice.placement"

    def ready(self) -> None:
        from transfer_planner.advice.placement import rejections
        from transfer_planner.scenarios.district.storing import copied

        copied.connect(rejections.copy)
