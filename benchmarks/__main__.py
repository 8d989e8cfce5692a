"""Run each speed case beside its baseline, and print medians and ratios.

python -m benchmarks [CASE...] [--repeats N]
"""

import argparse
import os
import platform
from importlib import import_module

from benchmarks.speed.inputs import HAS_REAL_DATA
from windstream.pipeline.gc_tuning import tune_gc

# Each is a module of benchmarks.speed whose `run(repeats)` yields Results.
CASES = (
    "decoding",
    "imports",
    "snapshot",
    "minutes",
    "burst",
    "locks",
    "latency",
    "sites",
    "gpd",
    "scaling",
    "records",
    "cluster",
)
ON_REQUEST = ("soak",)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(CASES + ON_REQUEST))
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    if unknown := set(arguments.cases) - {*CASES, *ON_REQUEST}:
        parser.error(f"no such case: {', '.join(sorted(unknown))}")

    tune_gc()  # as the command does; the baselines gain alike
    data = "real" if HAS_REAL_DATA else "simulated"
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {data} data\n")
    print("| Case | Ours | Baseline | Ratio | Target | Met |\n|---|---|---|---|---|---|")
    for case in arguments.cases or CASES:
        for result in import_module(f"benchmarks.speed.{case}").run(arguments.repeats):
            print(result.as_row(), flush=True)


if __name__ == "__main__":
    main()
