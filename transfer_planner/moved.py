"""Keeps the module paths of earlier releases importable. Each gives the very module that took its place."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType

_GROUPS = {
    "advice": ["placement", "special_needs"],
    "year": ["publishing", "children", "replanning", "reports"],
    "plans": ["planning", "workbench", "analyses", "comparing"],
    "scenarios": ["district", "travel", "addresses", "imports"],
    "base": ["core", "accounts", "jobs", "operations"],
}
# Old path to new, below this package. What is inside a package moves with it.
MOVED = {app: f"{group}.{app}" for group, apps in _GROUPS.items() for app in apps} | {
    "reports.rendering": "papers",
}
_RENAMED = {
    "jobs.child": "jobs.isolated",
    "jobs.child_process": "jobs.process",
    "jobs.child_worker": "jobs.embedded_worker",
    "planning.watching": "jobs.solving",
    "planning.solve_job": "planning.jobs",
    "planning.streets_job": "planning.jobs",
    "comparing.searches": "comparing.services",
    "addresses.look_ups": "addresses.services",
    "travel.lookups": "travel.services",
    "special_needs.advising": "special_needs.services",
    "special_needs.homes": "special_needs.services",
}
for _old, _new in _RENAMED.items():
    (_app, _module), (_home, _name) = _old.split("."), _new.split(".")
    # `from <app> import <module>` asks for the module below the app's new path.
    MOVED[_old] = MOVED[f"{MOVED[_app]}.{_module}"] = f"{MOVED[_home]}.{_name}"


def new_name(name: str) -> str | None:
    package, *path = name.split(".")
    if package == __package__:
        for size in range(len(path), 0, -1):
            if home := MOVED.get(".".join(path[:size])):
                return ".".join([package, home, *path[size:]])
    return None


class Forwarder(MetaPathFinder, Loader):
    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        new = new_name(name)
        return ModuleSpec(name, self, origin=new) if new and find_spec(new) else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(str(new_name(module.__name__)))
