"""Plans transfer buses: documents in, documents out. The names in `__all__` are the Python interface."""

from solver.analysis import analyse
from solver.judging.evaluate import Evaluation, Fault, verify
from solver.methods.compiled.cache import warm_up
from solver.model.errors import InputError
from solver.placement.placing import place
from solver.replanning import replan
from solver.solving.run import Progress, solve
from solver.special_needs.planning import plan_special_needs
from solver.version import VERSION

__all__ = [
    "VERSION",
    "Evaluation",
    "Fault",
    "InputError",
    "Progress",
    "analyse",
    "place",
    "plan_special_needs",
    "replan",
    "solve",
    "verify",
    "warm_up",
]
