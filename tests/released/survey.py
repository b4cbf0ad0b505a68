"""Describes what this checkout offers, as `records`. `scripts/record-release` runs it in a fresh process."""

import argparse
import dataclasses
import inspect
import os
import re
import tomllib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module
from operator import attrgetter
from pathlib import Path
from unittest import mock

import django
from django.apps import apps
from django.core import management
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model
from django.urls import URLResolver, get_resolver

from tests.released import offered
from tests.released.records import REQUIRES, Record

Facts = Iterator[tuple[str, list[str]]]

CHECKOUT = Path(__file__).parents[2]
OURS = ("solver", "transfer_planner")
VARIABLE = r"TRANSFER_PLANNER_[A-Z_]+|DATABASE_URL|REDIS_URL"
# Some variables are read only when these are set. Nothing connects to them.
SWITCHES = {
    "SMTP_HOST": "127.0.0.1",
    "MAIL_FROM": "planner@example.invalid",
    "OIDC_NAME_ISSUER": "http://127.0.0.1",
    "OIDC_NAME_CLIENT_ID": "synthetic",
    "OIDC_NAME_CLIENT_SECRET": "synthetic",
}


def survey(data: str) -> dict[str, Record]:
    variables = set_up(data)
    kinds = {
        "api": api(schema()),
        "commands": commands(),
        "database": database(),
        "deployment": deployment(variables),
        "jobs": jobs(),
        "python": python(),
        "urls": urls(get_resolver()),
    }
    return {kind: gathered(facts) for kind, facts in kinds.items()}


def gathered(facts: Facts) -> Record:
    record = defaultdict(dict)
    for subject, found in facts:
        record[subject] |= dict.fromkeys(found)
    return {subject: list(found) for subject, found in record.items()}


def set_up(data: str) -> set[str]:
    """Starts Django with none of the developer's own variables, and gives those that it asked for."""
    for name in [name for name in os.environ if re.fullmatch(VARIABLE, name)]:
        del os.environ[name]
    os.environ.update({f"TRANSFER_PLANNER_{name}": v for name, v in (SWITCHES | {"DATA": data}).items()})
    os.environ["DJANGO_SETTINGS_MODULE"] = "transfer_planner.settings"
    with mock.patch.object(os, "environ", Watched(os.environ)) as watched:
        django.setup()
    return {name for name in watched.asked if re.fullmatch(VARIABLE, name)}


class Watched(dict):
    """An environment that notes what is asked of it."""

    def __init__(self, variables):
        super().__init__(variables)
        self.asked = set()

    def __getitem__(self, name):
        self.asked.add(name)
        return super().__getitem__(name)

    def get(self, name, default=None):
        self.asked.add(name)
        return super().get(name, default)


def deployment(variables: set[str]) -> Facts:
    # The solver has no settings, and reads its variables only when it compiles.
    sources = "".join(path.read_text(encoding="utf-8") for path in (CHECKOUT / "solver").rglob("*.py"))
    for name in variables | set(re.findall(f'"({VARIABLE})"', sources)):
        yield f"variable {name}", []
    for name in re.findall(r"\$\{(\w+)", (CHECKOUT / "docker-compose.yml").read_text()):
        yield f"compose variable {name}", []
    for name in tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]["scripts"]:
        yield f"console script {name}", []
    from celery.app.utils import find_app

    worker = find_app("transfer_planner")
    for module in worker.conf.include:
        import_module(module)
    for name, task in worker.tasks.items():
        if not name.startswith("celery."):
            yield f"celery task {name}", signature(task.run)


def jobs() -> Facts:
    from transfer_planner.base.jobs.kinds import KINDS

    return ((kind, []) for kind in KINDS)


def database() -> Facts:
    labels = [app.label for app in apps.get_app_configs() if app.name.startswith(OURS)]
    for label in labels:
        yield f"app {label}", []
        for model in apps.get_app_config(label).get_models(include_auto_created=True):
            # The audit trail names a row by its model's label.
            columns = [field.column for field in model._meta.local_concrete_fields]
            yield f"table {model._meta.db_table}", [f"model {model._meta.label}", *columns]
    for label, name in MigrationLoader(None).disk_migrations:
        if label in labels:
            yield f"migration {label}.{name}", []


def urls(resolver: URLResolver, path: str = "/", namespace: str = "") -> Facts:
    for entry in resolver.url_patterns:
        if isinstance(entry, URLResolver):
            inner = f"{namespace}{entry.namespace}:" if entry.namespace else namespace
            yield from urls(entry, f"{path}{entry.pattern}", inner)
        else:
            yield f"{path}{entry.pattern}", [namespace + entry.name] if entry.name else []


def commands() -> Facts:
    yield from flags("transfer-planner", import_module("transfer_planner.cli.main").build_parser())
    inherited = {action.dest for action in management.BaseCommand().create_parser("", "")._actions}
    for name, app in management.get_commands().items():
        if app.startswith(OURS):
            parser = management.load_command_class(app, name).create_parser("manage.py", name)
            yield from flags(f"manage.py {name}", parser, inherited)


def flags(command: str, parser: argparse.ArgumentParser, skipped=("help",)) -> Facts:
    yield command, []
    positions = [action for action in parser._actions if not action.option_strings]
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, inner in action.choices.items():
                yield from flags(f"{command} {name}", inner)
        elif action.dest not in skipped:
            names = action.option_strings or [f"argument {positions.index(action) + 1}"]
            facts = ["a switch" if action.nargs == 0 else "takes a value"]
            facts += [f"choice {choice}" for choice in action.choices or ()]
            if action.nargs != 0 and action.default not in (None, argparse.SUPPRESS):
                facts.append(f"default {shown(action.default)}")
            yield from ((f"{command} {name}", facts) for name in names)
            if action.required:
                yield command, [REQUIRES + names[0]]


def schema() -> dict:
    from drf_spectacular.generators import SchemaGenerator

    return SchemaGenerator().get_schema(request=None, public=True)


def api(document: dict) -> Facts:
    """A named shape is described once for requests and once for responses, as the rules differ."""
    seen = set()

    def shape(subject: str, node: dict, side: str) -> Facts:
        facts = [f"value {value}" for value in node.get("enum", [node["const"]] if "const" in node else [])]
        types = node.get("type", [])
        facts += [types] if isinstance(types, str) else types
        facts += [
            f"{REQUIRES if side == 'request' else 'always '}{name}" for name in node.get("required", ())
        ]
        if name := node.get("$ref", "").rpartition("/")[2]:
            facts.append(f"a {name}")
            if (side, name) not in seen:
                seen.add((side, name))
                yield from shape(f"{side} {name}", document["components"]["schemas"][name], side)
        yield subject, facts
        for name, inner in node.get("properties", {}).items():
            yield from shape(f"{subject}.{name}", inner, side)
        for key, suffix in (("items", "[]"), ("additionalProperties", ".*")):
            if isinstance(node.get(key), dict):
                yield from shape(subject + suffix, node[key], side)
        for inner in (*node.get("allOf", ()), *node.get("anyOf", ()), *node.get("oneOf", ())):
            yield from shape(subject, inner, side)

    def body(subject: str, described: dict, side: str) -> Facts:
        for media, content in described.get("content", {}).items():
            yield subject, [media]
            yield from shape(subject, content.get("schema", {}), side)

    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            route = f"{method.upper()} {path}"
            yield route, [operation["operationId"], *sorted(operation["responses"])]
            for parameter in operation.get("parameters", ()):
                name = f"{parameter['in']} {parameter['name']}"
                if parameter["in"] != "path":
                    yield from shape(f"{route} {name}", parameter.get("schema", {}), "request")
                    yield route, [REQUIRES + name] if parameter.get("required") else []
            request = operation.get("requestBody", {})
            yield route, [REQUIRES + "a body"] if request.get("required") else []
            yield from body(f"{route} body", request, "request")
            for status, response in operation["responses"].items():
                subject = f"{route} {status}" if status < "400" else "any error"
                yield from body(subject, response, "response")
                yield from ((subject, [f"header {name}"]) for name in response.get("headers", ()))


def python() -> Facts:
    for package in offered.PACKAGES:
        module = import_module(package)
        yield f"{package}.__all__", sorted(module.__all__)
        for name in module.__all__:
            yield f"{package}.{name}", described(value := getattr(module, name))
            for member in members(value):
                yield f"{package}.{name}.{member}", described(getattr(value, member))
    for path, names in offered.NAMES.items():
        # What is missing is left out, for the comparison to report.
        with suppress(ModuleNotFoundError):
            module = import_module(path)
            yield path, []
            for name in names:
                with suppress(AttributeError):
                    yield f"{path}.{name}", described(attrgetter(name)(module))


def members(value: object) -> list[str]:
    owners = [owner for owner in getattr(value, "__mro__", ()) if owner.__module__.startswith(OURS)]
    return [name for owner in owners for name in vars(owner) if not name.startswith("_")]


def described(value: object) -> list[str]:
    if inspect.isfunction(value) or inspect.ismethod(value):
        return signature(value)
    if not inspect.isclass(value):
        return []
    if issubclass(value, Model):
        return ["a model"]
    bases = [base for base in value.__mro__ if base.__module__ == "builtins" and base is not object]
    facts = ["a class", *(f"a {base.__name__}" for base in bases[:2])]
    if dataclasses.is_dataclass(value):
        facts += [f"field {field.name}" for field in dataclasses.fields(value)]
    with suppress(ValueError):  # A plain exception has no signature.
        facts += signature(value)
    return facts


def signature(function) -> list[str]:
    """`1: name` may be passed first, and `name=` by keyword. Annotations are no part of it."""
    facts = []
    for at, (name, parameter) in enumerate(inspect.signature(function).parameters.items(), 1):
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            facts.append("*" if parameter.kind is parameter.VAR_POSITIONAL else "**")
            continue
        if parameter.kind is not parameter.KEYWORD_ONLY:
            facts.append(f"{at}: {name}")
        if parameter.kind is not parameter.POSITIONAL_ONLY:
            facts.append(f"{name}=")
        required = parameter.default is parameter.empty
        facts.append(REQUIRES + name if required else f"{name} defaults to {shown(parameter.default)}")
    return facts


def shown(default: object) -> str:
    """The same in every process, wherever a function lives."""
    if isinstance(default, set | frozenset):
        return repr(sorted(default))
    return (
        "a function" if callable(default) else re.sub(r"<[\w.]+ object at \w+>", "an object", repr(default))
    )
