from django.apps import AppConfig


class PublishingConfig(AppConfig):
    name = "transfer_planner.year.publishing"

    def ready(self) -> None:
        from transfer_planner.plans.planning.titles import singling_out
        from transfer_planner.year.publishing.choices import published_plans

        singling_out.connect(published_plans)
