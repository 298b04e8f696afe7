"""Runs baer beside its peers, and writes results.md and times.svg.

Instances are named by family, prime and arguments; see instances.py. Each section has a share of 24 minutes, builds
and installs aside, and marks what it has no time for as not run. The exit status is 1 if an answer was wrong.
"""

import argparse
import inspect
import math
import os
import platform
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from harness import ROOT, Bench
from report import Report, plot
from sections import census, gap, kernels, lifting, nauty, paper, reach

# Each section with its seconds. Time that one leaves over passes to the next, so the long ones come last.
SECTIONS: list[tuple[Callable[[Bench, Report], None], int]] = [
    (kernels.flint, 30),
    (gap.anupq, 80),
    (gap.autpgrp, 75),
    (nauty.nauty, 50),
    (lifting.lifting, 200),
    (lifting.library, 140),
    (lifting.growth, 60),
    (lifting.descendants, 60),
    (reach.named, 70),
    (reach.powers, 30),
    (reach.primes, 40),
    (gap.count, 45),
    (paper.paper, 45),
    (reach.threads, 80),
    (reach.fit, 75),
    (reach.structured, 70),
    (reach.scan, 90),
    (reach.generic, 90),
    (census.census, 90),
]


def machine() -> str:
    cpus = Path("/proc/cpuinfo")
    models = re.findall(r"model name\s*: (.*)", cpus.read_text()) if cpus.exists() else []
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    return (
        f"{models[0] if models else platform.machine()}, {os.cpu_count()} cores, {memory:.0f} GiB, {platform.system()}"
    )


def arguments() -> argparse.Namespace:
    names = [section.__name__ for section, _ in SECTIONS]
    parser = argparse.ArgumentParser(prog="benches/peers/run", description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"any of {', '.join(names)}; default: all")
    parser.add_argument("--limit", type=float, metavar="SECONDS", help="give every call this long, whatever the total")
    parser.add_argument("--seed", type=int, default=1, help="draws other instances")
    parser.add_argument("--out", type=Path, default=ROOT / "target/peers", metavar="FOLDER", help="for the results")
    parser.add_argument("--baer", type=Path, metavar="PATH", help="time this binary in place of building one")
    options = parser.parse_args()
    if unknown := [name for name in options.sections if name not in names]:
        parser.error(f"there is no section {unknown[0]}; choose from {', '.join(names)}")
    return options


def main() -> int:
    options = arguments()
    chosen = [
        (section, share) for section, share in SECTIONS if section.__name__ in (options.sections or [section.__name__])
    ]
    if not options.baer:
        subprocess.run(["cargo", "build", "--release", "--quiet", "--target-dir", "target"], cwd=ROOT, check=True)
    for peer in (gap, kernels, lifting, nauty):
        if any(section.__module__ == peer.__name__ for section, _ in chosen):
            peer.install()
    options.out.mkdir(parents=True, exist_ok=True)
    report, start = Report(), time.monotonic()
    report.write(f"# Benchmark\n\n{machine()}. Seed {options.seed}. Ratios above 1 favour baer.")
    with tempfile.TemporaryDirectory(dir=options.out) as folder:
        baer = (options.baer or ROOT / "target/release/baer").resolve()
        bench = Bench(baer, Path(folder).resolve(), options.seed, options.limit, math.inf if options.limit else start)
        for section, share in chosen:
            bench.deadline += share
            report.text(f"## {section.__name__}\n\n{inspect.getdoc(section)}")
            section(bench, report)
            (options.out / "results.md").write_text("\n".join(report.lines) + "\n")
    if report.panels:
        plot(report.panels, options.out / "times.svg")
    print(f"\nThe results are in {options.out}, after {time.monotonic() - start:.0f} s.", file=sys.stderr)
    for fault in bench.wrong:
        print(f"WRONG: {fault}", file=sys.stderr)
    return 1 if bench.wrong else 0


if __name__ == "__main__":
    sys.exit(main())
