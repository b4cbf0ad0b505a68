from django.apps import AppConfig


class AddressesConfig(AppConfig):
    name = "transfer_planner.scenarios.addresses"

    def ready(self) -> None:
        from transfer_planner.scenarios.addresses import waiting
        from transfer_planner.scenarios.district.storing import copied

        copied.connect(waiting.copy_waiting_schools)
