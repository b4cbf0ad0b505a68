"""One solve by whichever version of the solver is on the path, so it uses released names only.

Reads the arguments of `solve` as JSON. Prints the plan, and the seconds and cost of each improvement.
"""

import json
import sys
import time

import solver


def main() -> None:
    arguments, trace = json.load(sys.stdin), []
    solver.warm_up()
    began = time.monotonic()

    def note(progress: solver.Progress) -> None:
        if progress.plan is not None:
            trace.append((time.monotonic() - began, progress.plan["totals"]["cost"]))

    plan = solver.solve(**arguments, on_progress=note)
    if plan["status"] in ("optimal", "feasible"):
        note(solver.Progress("Done", 1, plan))
    json.dump({"plan": plan, "trace": trace}, sys.stdout)


if __name__ == "__main__":
    main()
