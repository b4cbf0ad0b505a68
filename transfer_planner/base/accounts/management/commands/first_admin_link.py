from typing import Any

from django.core.management import BaseCommand, CommandError

from transfer_planner.base.accounts import first_admin


class Command(BaseCommand):
    help = "Prints the path of the one-time page that creates the first admin."

    def handle(self, *args: Any, **options: Any) -> str:
        if not first_admin.is_needed():
            raise CommandError("An admin already exists.")
        return first_admin.link_path()
