"""Run the benchmarks beside their peers: python -m tests.benchmarks [NAME ...]"""

import importlib
import sys
from pathlib import Path


def main(wanted):
    names = sorted(
        path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*")
    )
    if unknown := set(wanted) - set(names):
        sys.exit(f"no benchmark is named {', '.join(unknown)}; there are {', '.join(names)}")
    print("| Task | symterp | Peer | Result | Target |\n|---|---|---|---|---|")
    missed = 0
    for name in wanted or names:
        for row in importlib.import_module(f"tests.benchmarks.bench_{name}").run():
            target = row.target if row.met else f"{row.target}, missed"
            print(
                f"| {row.task} | {row.ours} | {row.peer} | {row.outcome} | {target} |", flush=True
            )
            missed += not row.met
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
