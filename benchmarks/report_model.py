"""Our hybrid model against the report's own, on SCIP: python -m benchmarks.report_model [SCENARIO]

Both minimise miles, on one thread, and both must prove the same value. Reading the file and importing are
left out of both times, and building the model is left out of SCIP's.
"""

import statistics
import sys
import time

from ortools.linear_solver import pywraplp

import solver
from benchmarks.districts import load
from solver.formats.documents import read_scenario
from solver.model.options import Options
from solver.model.problem import Problem, pose

TARGET = 50
_LATENESS_WEIGHT = 1e-5


def build_report_model(problem: Problem) -> tuple[pywraplp.Solver, pywraplp.LinearExpr]:
    """Mason and Pohl's hybrid model, leaving when ready, under their names for its variables."""
    scip = pywraplp.Solver.CreateSolver("SCIP")
    n, pairs = len(problem.schools), [pair[:2] for pair in problem.pairs]
    schools, hubs = range(n), problem.hub_choices(0)
    d, t = problem.travel.miles / 100, problem.travel.drive / 60
    for at in schools:
        d[at, at] = t[at, at] = 0
    big = max(problem.ready) / 60 + t.max()
    z = {k: scip.BoolVar("") for k in hubs}
    y = {pair: scip.BoolVar("") for pair in pairs}
    x = {pair: scip.BoolVar("") for pair in pairs}
    o = {(i, k): scip.BoolVar("") for i in schools for k in hubs if i != k}
    e = {(k, j): scip.BoolVar("") for k in hubs for j in schools if j != k}
    f, late = scip.IntVar(0, n, ""), scip.NumVar(0, scip.infinity(), "")
    u, w = ([scip.NumVar(0, scip.infinity(), "") for _ in schools] for _ in range(2))

    scip.Add(sum(z.values()) == 1)
    for i, k in o:
        scip.Add(o[i, k] >= sum(y[pair] for pair in pairs if pair[0] == i) / n + z[k] - 1)
        scip.Add(e[k, i] >= sum(y[pair] for pair in pairs if pair[1] == i) / n + z[k] - 1)
    for i in schools:
        scip.Add(sum(o[i, k] for k in hubs if k != i) <= 1)
        scip.Add(sum(e[k, i] for k in hubs if k != i) <= 1)
        scip.Add(u[i] >= problem.ready[i] / 60 + sum(t[i, k] * z[k] for k in hubs))
        scip.Add(late >= w[i] + sum(t[k, i] * z[k] for k in hubs) - problem.due[i] / 60)
    for i, j in pairs:
        scip.Add(x[i, j] + y[i, j] == 1)
        scip.Add(w[j] >= u[i] - big * (1 - y[i, j]))
        scip.Add(late >= (problem.ready[i] / 60 + t[i, j]) * x[i, j] - problem.due[j] / 60)
    scip.Add(f >= sum(o.values()))
    scip.Add(f >= sum(e.values()))
    scip.Add(f + sum(x.values()) <= (problem.fleet.buses or len(pairs)))
    miles = sum(d[leg] * chosen for legs in (x, o, e) for leg, chosen in legs.items())
    scip.Minimize(miles + _LATENESS_WEIGHT * late)
    return scip, miles


def main() -> int:
    scenario = load(sys.argv[1] if len(sys.argv) > 1 else "fort-smith-2009")
    scip, miles = build_report_model(pose(read_scenario(scenario), Options()))
    began = time.perf_counter()
    proven = scip.Solve() == scip.OPTIMAL
    theirs = time.perf_counter() - began
    print(f"The report's model on SCIP: {miles.solution_value():.2f} miles in {theirs:.2f} s")

    times = []
    for _ in range(6):
        began = time.perf_counter()
        plan = solver.solve(scenario, {"strategy": "hybrid", "objective": "miles"}, time_limit=600, threads=1)
        times.append(time.perf_counter() - began)
    ours = statistics.median(times[1:])
    print(f"Ours, {plan['status']}: {plan['totals']['miles']:.2f} miles in {ours:.3f} s")
    print(f"{theirs / ours:.0f} times faster; the target is {TARGET}")
    agree = (
        proven
        and plan["status"] == "optimal"
        and abs(plan["totals"]["miles"] - miles.solution_value()) < 0.006
    )
    return 0 if agree and theirs / ours >= TARGET else 1


if __name__ == "__main__":
    sys.exit(main())
