from django.apps import AppConfig


class ComparingConfig(AppConfig):
    name = "transfer_planner.plans.comparing"

    def ready(self) -> None:
        from transfer_planner.plans.analyses.jobs import analysis_starting
        from transfer_planner.plans.comparing.services import follow_the_morning, recommended_plans
        from transfer_planner.plans.planning.titles import singling_out

        analysis_starting.connect(follow_the_morning)
        singling_out.connect(recommended_plans)
