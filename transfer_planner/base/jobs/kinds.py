"""The kinds of job. Each app registers its own from `AppConfig.ready`."""

from collections.abc import Callable

from transfer_planner.base.jobs.attempt import Attempt
from transfer_planner.base.jobs.models import Job

Handler = Callable[[Attempt], None]
Salvager = Callable[[Job], None]

_handlers: dict[str, Handler] = {}
_salvagers: dict[str, Salvager] = {}


class JobFailed(Exception):
    """Ends a job with a message that its user will read."""


def register(kind: str, handler: Handler, *, salvage: Salvager | None = None) -> None:
    """`salvage` keeps what earlier attempts saved, for a job that ends with no handler there to do so."""
    if _handlers.setdefault(kind, handler) is not handler:
        raise ValueError(f"Two handlers claim the job kind {kind!r}.")
    if salvage:
        _salvagers[kind] = salvage


def handler_for(kind: str) -> Handler:
    if kind not in _handlers:
        raise JobFailed(f"This version cannot run a job of kind “{kind}”.")
    return _handlers[kind]


def salvager_for(kind: str) -> Salvager | None:
    return _salvagers.get(kind)
