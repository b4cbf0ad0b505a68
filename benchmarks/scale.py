"""Time to a first plan, time to stop, memory and overhead, as districts grow: python -m benchmarks.scale

Each figure is a median over seeds, from fresh processes with the search already compiled.
"""

import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import solver
from benchmarks.districts import load, synthetic

SIZES = ((19, 185, 1), (150, 1_200, 5), (190, 1_850, 5), (500, 10_000, 12))
SECONDS, SEEDS = 10, (1, 2, 3)


def measure_one(path: str, seed: int) -> None:
    """Runs in the subprocess. It asks the run to stop after SECONDS, and times how long that takes."""
    began, found = time.monotonic(), list[float]()

    def listen(progress: solver.Progress) -> None:
        if progress.plan and any(bus["kind"] != "direct" for bus in progress.plan["buses"]):
            found.append(time.monotonic() - began)

    solver.solve(
        load(path),
        time_limit=60,
        seed=seed,
        on_progress=listen,
        should_stop=lambda: time.monotonic() > began + SECONDS,
    )
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        2**20 if sys.platform == "darwin" else 2**10
    )
    print(json.dumps([found[0], time.monotonic() - began - SECONDS, megabytes]))


def measure(path: Path, seed: int) -> list[float]:
    figures = json.loads(subprocess.check_output([sys.executable, "-m", "benchmarks.scale", path, str(seed)]))
    began, flags = time.monotonic(), ["--time-limit", str(SECONDS), "--seed", str(seed)]
    command = [sys.executable, "-m", "transfer_planner", "solve", str(path), *flags]
    subprocess.run(command, check=True, capture_output=True)
    return [*figures, time.monotonic() - began - SECONDS]


def main() -> int:
    solver.warm_up()
    print("| Schools, children | First plan (s) | Stop (s) | Past the limit (s) | Memory (MB) |")
    print("|---|--:|--:|--:|--:|")
    met = True
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "district.json"
        for schools, students, hubs in SIZES:
            path.write_text(json.dumps(synthetic(schools, students, hubs)))
            first, stop, megabytes, overhead = map(
                median, zip(*(measure(path, seed) for seed in SEEDS), strict=True)
            )
            print(
                f"| {schools}, {students:,} | {first:.1f} | {stop:.2f} | {overhead:.1f} | {megabytes:.0f} |",
                flush=True,
            )
            met &= stop < 1 and overhead < 2 and (schools > 150 or (first < 5 and megabytes < 1_000))
    return 0 if met else 1


if __name__ == "__main__":
    if len(sys.argv) > 1:
        measure_one(sys.argv[1], int(sys.argv[2]))
    else:
        sys.exit(main())
