from django.apps import AppConfig


class ChildrenConfig(AppConfig):
    name = "transfer_planner.year.children"

    def ready(self) -> None:
        from transfer_planner.base.accounts import schools
        from transfer_planner.scenarios.imports import kinds
        from transfer_planner.year.children import directory, importing

        schools.register(directory.school_names)
        kinds.register(importing.KIND)
