from django.apps import AppConfig


class PublishingConfig(AppConfig):
    name = "transfer_planner.year.publishing"

    def ready(self) -> None:
        from transfer_planner.base.jobs import kinds
        from transfer_planner.year.publishing import day_plans

        kinds.register(day_plans.JOB_KIND, day_plans.solve_again)
