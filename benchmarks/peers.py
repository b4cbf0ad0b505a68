"""Our cost against VROOM's and PyVRP's in the same time: python -m benchmarks.peers [SCENARIO:SECONDS ...]

Every plan, theirs too, is timed by our timetable and checked by our evaluator before it is costed.
"""

import sys
from math import inf

import solver
from benchmarks.districts import load
from benchmarks.peer_solvers import pyvrp_plan, vroom_plan
from solver.formats.documents import read_scenario
from solver.methods.incumbent import Incumbent
from solver.model.document import Document
from solver.model.options import Options
from solver.model.plan import Sketch
from solver.model.problem import Problem, pose

LEAST_SAVING, LEAST_SAVING_IN_FORT_SMITH = 0.10, 0.20
MOST_LOSS_WITHOUT_HUBS = 0.01


def checked_cost(problem: Problem, sketch: Sketch) -> float:
    incumbent = Incumbent(problem)
    incumbent.try_sketch(sketch)
    return float(incumbent.best.totals.document(problem)["cost"]) if incumbent.best else inf


def compare(scenario: Document, seconds: float) -> bool:
    mixed, no_hubs = (
        solver.solve(scenario, options, time_limit=seconds)["totals"]
        for options in ({}, {"rules": {"max_hubs": 0}})
    )
    problem = pose(read_scenario(scenario), Options())
    # A fleet close to what is needed spares the peers time on buses that they will not use.
    fleet = min(problem.fleet.buses or sys.maxsize, 2 * no_hubs["buses"])
    vroom, pyvrp = (checked_cost(problem, peer(problem, seconds, fleet)) for peer in (vroom_plan, pyvrp_plan))
    saving, saving_without_hubs = (1 - totals["cost"] / min(vroom, pyvrp) for totals in (mixed, no_hubs))
    target = LEAST_SAVING_IN_FORT_SMITH if "Fort Smith" in scenario["name"] else LEAST_SAVING
    print(
        f"| {scenario['name']} | {seconds:g} | {vroom:,.2f} | {pyvrp:,.2f}"
        f" | {no_hubs['cost']:,.2f} ({-saving_without_hubs:+.1%})"
        f" | {mixed['cost']:,.2f} ({-saving:+.1%}) |",
        flush=True,
    )
    return min(vroom, pyvrp) < inf and saving >= target and saving_without_hubs >= -MOST_LOSS_WITHOUT_HUBS


def main() -> int:
    solver.warm_up()
    print("| District | Seconds | VROOM | PyVRP | Ours, no hub | Ours |\n|---|--:|--:|--:|--:|--:|")
    cases = (argument.rpartition(":") for argument in sys.argv[1:] or ["fort-smith:10"])
    met = [compare(load(name), float(seconds)) for name, _, seconds in cases]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
