"""baer's linear algebra beside FLINT's."""

import os
import subprocess
from pathlib import Path

from harness import ROOT, Bench, Timing
from report import Report

OURS = ["cargo", "bench", "--quiet", "--features", "bench", "--bench", "kernels"]
THEIRS = ROOT / "target/peers/flint"


def install() -> None:
    THEIRS.parent.mkdir(parents=True, exist_ok=True)
    build = ["cc", "-O2", str(Path(__file__).parents[1] / "flint.c"), "-o", str(THEIRS), "-lflint", "-lgmp"]
    if subprocess.run(build, capture_output=True).returncode:
        apt = ["sudo", "apt-get"] if os.geteuid() else ["apt-get"]
        for command in ([*apt, "update"], [*apt, "install", "--yes", "libflint-dev"], build):
            subprocess.run(command, check=True)
    subprocess.run([*OURS, "--no-run"], cwd=ROOT, check=True)


def flint(_: Bench, report: Report) -> None:
    """FLINT's `nmod_mat` and baer's kernels, for one random n x n matrix on one thread.

    FLINT has no batches, so a batched rank is set beside its single rank.
    """
    report.table("Operation", "p", "n", "FLINT", "baer", "Ratio")
    for line in subprocess.check_output([*OURS, "--", "--tsv"], cwd=ROOT, text=True).splitlines():
        match line.split("\t"):
            case ["rank" | "inverse" | "product" | "batched-rank" as operation, "3" | "13" as p, n, nanoseconds]:
                theirs = Timing(float(subprocess.check_output([THEIRS, operation, p, n])) / 1e9)
                ours = Timing(float(nanoseconds) / 1e9)
                report.row(operation, p, n, theirs, ours, theirs.over(ours))
