"""Prints each ratio of speed that the manual gives, both sides from this one run.

python -m benchmarks.ratios [integrals] [series] [start] [scale] [jobs]

The exit status is 1 if a ratio misses its bound.
"""

import platform
import sys

from benchmarks import commands, fast_paths
from verify.provenance import versions

GROUPS = {
    "integrals": fast_paths.integrals,
    "series": fast_paths.series,
    "start": commands.start,
    "scale": commands.scale,
    "jobs": commands.jobs,
}


def main(names: list[str]) -> int:
    if not GROUPS.keys() >= set(names):
        sys.exit(f"Choose from: {', '.join(GROUPS)}")
    print(", ".join(f"{name} {number}" for name, number in versions().items()), "on", platform.machine())
    missed = False
    for name in names or GROUPS:
        for ratio in GROUPS[name]():
            print(ratio, flush=True)
            missed |= not ratio.holds
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
