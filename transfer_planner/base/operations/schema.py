"""The database's shape at any point in the history of migrations."""

from collections.abc import Collection
from typing import Any

from django.apps import apps
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from transfer_planner.base.operations.tables import Model

Migration = tuple[str, str]


def applied_migrations() -> list[Migration]:
    return sorted(MigrationRecorder(connection).applied_migrations())


def unknown_migrations(migrations: Collection[Migration]) -> list[str]:
    loader = MigrationLoader(None)
    known = set(loader.disk_migrations).union(*(each.replaces for each in loader.disk_migrations.values()))
    return [".".join(migration) for migration in migrations if migration not in known]


def stored_models() -> dict[str, Model]:
    """By table. They follow the applied migrations, so they fit a database that is behind the code."""
    loader = MigrationLoader(connection)
    state = loader.project_state([key for key in loader.applied_migrations if key in loader.graph.nodes])
    models = state.apps.get_models(include_auto_created=True)
    return {model._meta.db_table: model for model in models if model._meta.managed and not model._meta.proxy}


def drop_our_tables() -> None:
    """A newer release's tables go too. Those of another program in the same database stay."""
    prefixes = tuple({f"{app}_" for app, _ in applied_migrations()})
    named = {model._meta.db_table for model in apps.get_models(include_auto_created=True)}
    named.add(MigrationRecorder.Migration._meta.db_table)
    cascade = "" if connection.vendor == "sqlite" else " CASCADE"
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names(cursor):
            if table in named or table.startswith(prefixes):
                cursor.execute(f"DROP TABLE {connection.ops.quote_name(table)}{cascade}")


def migrate_to(migrations: Collection[Migration]) -> None:
    """Forwards only, from an empty database."""
    executor = MigrationExecutor(connection, _settle_constraints)
    graph = executor.loader.graph
    everything = executor.migration_plan(graph.leaf_nodes(), clean_start=True)
    wanted = set(migrations)
    plan = [step for step in everything if (step[0].app_label, step[0].name) in wanted]
    executor.migrate([], plan=plan)


def migrate_to_latest() -> None:
    executor = MigrationExecutor(connection, _settle_constraints)
    executor.migrate(executor.loader.graph.leaf_nodes())
    # Nothing is left to apply, but only the command sends the signals that apps rely on.
    call_command("migrate", interactive=False, verbosity=0)


def _settle_constraints(action: str, *_: Any) -> None:
    """Our migrations share one transaction, and PostgreSQL alters no table that has checks pending."""
    if action == "apply_success" and connection.vendor == "postgresql":
        connection.check_constraints()
