"""Copies one table's rows out and in, in a form that means the same on SQLite and PostgreSQL.

Django's serializers will not do: they round times to milliseconds, confuse JSON's null with SQL's, and know
only today's models.
"""

import base64
import json
from collections.abc import Iterable
from datetime import date, time, timedelta
from decimal import Decimal
from typing import IO, Any
from uuid import UUID

from django.db import connection, models
from django.db.models.functions import Cast
from django.utils.duration import duration_iso_string

from transfer_planner.base.operations.archive import Damaged, Table

Model = type[models.Model]

# A row can hold a whole scenario, so few are fetched at a time.
ROWS_AT_ONCE = 50


def dump(model: Model, output: IO[bytes]) -> Table:
    fields = _stored_fields(model)
    selected = [Cast(f.name, models.TextField()) if _is_json(f) else models.F(f.attname) for f in fields]
    rows = 0
    for row in model._base_manager.order_by("pk").values_list(*selected).iterator(ROWS_AT_ONCE):
        output.write(json.dumps(row, default=_as_text).encode() + b"\n")
        rows += 1
    return Table(model._meta.db_table, [field.column for field in fields], rows, _last_id(model))


def load(model: Model, table: Table, lines: Iterable[bytes]) -> None:
    """Inserts with plain SQL, so that no default, signal or `auto_now` alters a value."""
    by_column = {field.column: field for field in _stored_fields(model)}
    if sorted(table.columns) != sorted(by_column):
        raise Damaged(f"the columns of {table.name} do not match its migrations")
    fields = [by_column[column] for column in table.columns]
    quote = connection.ops.quote_name
    names, slots = ", ".join(map(quote, table.columns)), ", ".join(["%s"] * len(fields))
    with connection.cursor() as cursor:
        for line in lines:
            values = [_for_database(f, value) for f, value in zip(fields, json.loads(line), strict=True)]
            cursor.execute(f"INSERT INTO {quote(table.name)} ({names}) VALUES ({slots})", values)
    if model._base_manager.count() != table.rows:
        raise Damaged(f"{table.name} should have {table.rows} rows")
    _continue_ids_after(model, table.last_id)


def _stored_fields(model: Model) -> list[Any]:
    return [field for field in model._meta.local_fields if field.concrete and not field.generated]


def _is_json(field: Any) -> bool:
    return isinstance(field, models.JSONField)


def _as_text(value: object) -> str:
    match value:
        case bytes() | memoryview():
            return base64.b64encode(value).decode()
        case date() | time():
            return value.isoformat()
        case timedelta():
            return duration_iso_string(value)
        case Decimal() | UUID():
            return str(value)
    raise TypeError(f"A backup cannot hold a {type(value).__name__}.")


def _for_database(field: Any, value: Any) -> Any:
    if value is None or _is_json(field):
        return value
    return field.get_db_prep_save(field.to_python(value), connection)


def _last_id(model: Model) -> int:
    """The last id given out. Its row may be gone, but links and the audit log still name it."""
    if not (field := model._meta.auto_field):
        return 0
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [table])
        else:
            sql = "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))"
            cursor.execute(sql, [connection.ops.quote_name(table), field.column])
        given_out = cursor.fetchone()[0] or 0
    return int(max(given_out, model._base_manager.aggregate(last=models.Max("pk"))["last"] or 0))


def _continue_ids_after(model: Model, last_id: int) -> None:
    if not (field := model._meta.auto_field) or not last_id:
        return
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [table, last_id])
        else:
            sql = "SELECT setval(pg_get_serial_sequence(%s, %s), %s)"
            cursor.execute(sql, [connection.ops.quote_name(table), field.column, last_id])
