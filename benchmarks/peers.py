"""This commit, an earlier release, VROOM and PyVRP in the same time, over seeds: python -m benchmarks.peers

Every plan is checked by this commit's evaluator and priced by its cost function.
"""

import argparse
import json
import os
import subprocess
import sys
from collections.abc import Sequence
from math import inf
from pathlib import Path
from statistics import median
from typing import NamedTuple

import solver
from benchmarks.districts import load
from benchmarks.peer_problem import PeerProblem, left_out
from benchmarks.peer_solvers import pyvrp_tours, vroom_tours
from solver.formats.documents import read_scenario
from solver.model.document import Document
from solver.model.options import Options
from solver.model.problem import Problem, pose

PEERS = "vroom", "pyvrp"
CONTESTANTS = *PEERS, "release", "no-hub", "ours"
NO_HUB = {"rules": {"max_hubs": 0}}
LEAST_SAVING, LEAST_SAVING_IN_FORT_SMITH, LEAST_SAVING_WITH_VEHICLES = 0.10, 0.20, 0.08
MOST_LOSS_WITHOUT_HUBS = 0.01

_HERE = Path(__file__).resolve().parent


class Run(NamedTuple):
    """With no valid plan, the cost is infinite. `trace` has the seconds and cost of each improvement."""

    cost: float
    trace: Sequence[tuple[float, float]] = ()

    def seconds_to(self, goal: float) -> float:
        return next((seconds for seconds, cost in self.trace if cost <= goal), inf)


def own_run(folder: Path, scenario: Document, **arguments: object) -> Run:
    """Each version gets a fresh process, and so the same conditions."""
    output = subprocess.check_output(
        [sys.executable, "-P", _HERE / "timed_solve.py"],
        input=json.dumps({"scenario": scenario, **arguments}).encode(),
        env=os.environ | {"PYTHONPATH": str(folder)},
    )
    result = json.loads(output)
    if not result["trace"]:
        return Run(inf)
    checked = solver.verify(scenario, result["plan"])
    return Run(inf) if checked.faults else Run(checked.totals["cost"], result["trace"])


def for_peers(scenario: Document, problem: Problem) -> PeerProblem:
    if problem.lists_vehicles:
        return PeerProblem(problem, problem.most_buses)
    # A fleet close to what is needed spares the peers time on buses that they will not use.
    quick = solver.solve(scenario, NO_HUB, time_limit=2)
    return PeerProblem(problem, 2 * len(quick.get("buses", ())) or problem.most_buses)


def race(
    scenario: Document, problem: Problem, seconds: float, flags: argparse.Namespace
) -> dict[str, list[Run]]:
    runs: dict[str, list[Run]] = {name: [] for name in CONTESTANTS if name in flags.only}
    if "release" in runs and (problem.lists_vehicles or not flags.release):
        del runs["release"]
        print("The release is skipped:", "it has no vehicles.\n" if flags.release else "no --release.\n")
    peer = for_peers(scenario, problem) if runs.keys() & PEERS else None
    if peer and left_out(problem):
        print(f"Left out for the peers alone: {', '.join(left_out(problem))}.\n")
    # Taking turns spreads any other load on the machine over all of them.
    for seed in flags.seeds:
        for name, own in runs.items():
            if name not in PEERS:
                folder = flags.release if name == "release" else _HERE.parent
                budget = {"time_limit": seconds, "seed": seed, "threads": flags.threads}
                own.append(own_run(folder, scenario, options=NO_HUB if name == "no-hub" else {}, **budget))
            elif peer and name == "pyvrp":
                own.append(Run(peer.cost(pyvrp_tours(peer, seconds, seed)) or inf))
            elif peer and not own:  # VROOM takes no seed.
                own.append(Run(peer.cost(vroom_tours(peer, seconds, flags.threads)) or inf))
    return runs


def dollars(cost: float) -> str:
    return f"{cost:,.2f}" if cost < inf else "no plan"


def time_to(goal: float, runs: list[Run]) -> str:
    if goal == inf or not any(run.trace for run in runs):
        return ""
    times = [run.seconds_to(goal) for run in runs]
    middle = f"{median(times):.1f}" if median(times) < inf else "not reached"
    return f"{middle} ({sum(time < inf for time in times)} of {len(times)})"


def compare(scenario: Document, seconds: float, goal: float | None, flags: argparse.Namespace) -> bool:
    """Prints one district's table. Returns whether the targets are met, as far as they were measured."""
    print(f"\n### {scenario['name']}, {seconds:g} s\n", flush=True)
    problem = pose(read_scenario(scenario), Options())
    runs = race(scenario, problem, seconds, flags)
    medians = {name: median(run.cost for run in own) for name, own in runs.items()}
    peer = min(medians.get(name, inf) for name in PEERS)
    if goal is None:
        rival = min(peer, medians.get("release", inf))
        goal = rival if rival < inf else min(medians.values(), default=inf)
    print(f"| Solver | Median | Against the better peer | Spread | Seconds to {dollars(goal)} | Each seed |")
    print("|---|--:|--:|--:|--:|---|")
    for name, own in runs.items():
        costs, middle = [run.cost for run in own], medians[name]
        against = f"{middle / peer - 1:+.1%}" if max(middle, peer) < inf else ""
        spread = f"{(max(costs) - min(costs)) / middle:.1%}" if costs[1:] and max(costs) < inf else ""
        cells = name, dollars(middle), against, spread, time_to(goal, own), "; ".join(map(dollars, costs))
        print(f"| {' | '.join(cells)} |", flush=True)
    saving = LEAST_SAVING_IN_FORT_SMITH if "Fort Smith" in scenario["name"] else LEAST_SAVING
    saving = LEAST_SAVING_WITH_VEHICLES if problem.lists_vehicles else saving
    # Peers that were spared a rule have only to be matched.
    limits = {"ours": 1 if left_out(problem) else 1 - saving, "no-hub": 1 + MOST_LOSS_WITHOUT_HUBS}
    has_a_yardstick = peer < inf or not runs.keys() & PEERS
    return has_a_yardstick and all(
        medians[name] < inf and medians[name] <= peer * limits[name] for name in limits.keys() & medians
    )


def case(text: str) -> tuple[str, float, float | None]:
    text, _, goal = text.partition("@")
    name, _, seconds = text.rpartition(":")
    return name, float(seconds), float(goal) if goal else None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    default = [case("fort-smith:10")]
    parser.add_argument("cases", nargs="*", type=case, default=default, metavar="SCENARIO:SECONDS[@DOLLARS]")
    parser.add_argument("--only", nargs="+", choices=CONTESTANTS, default=CONTESTANTS)
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3, 4, 5])
    parser.add_argument("--threads", type=int, default=2, help="for all but PyVRP, which has one")
    parser.add_argument("--release", type=Path, metavar="FOLDER", help="a checkout of an earlier release")
    flags = parser.parse_args()
    if flags.release and not (flags.release / "solver" / "__init__.py").is_file():
        parser.error(f"--release: {flags.release} holds no solver package")
    cases = [(load(name), seconds, goal) for name, seconds, goal in flags.cases]
    met = [compare(*each, flags) for each in cases]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
