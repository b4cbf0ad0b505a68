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
