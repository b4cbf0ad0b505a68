from django.apps import AppConfig


class WorkbenchConfig(AppConfig):
    name = "transfer_planner.plans.workbench"

    def ready(self) -> None:
        from transfer_planner.plans.workbench import baseline
        from transfer_planner.scenarios.district.storing import copied

        copied.connect(baseline.copy_routes)
