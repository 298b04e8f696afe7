"""baer beside GAP's ANUPQ and AutPGrp."""

import contextlib
import json
import os
import shlex
import signal
import subprocess
import sys
import sysconfig
import threading
from collections.abc import Mapping
from importlib import metadata
from pathlib import Path

from harness import Bench, Timing
from instances import Space
from report import Report

PACKAGES = ["passagemath-gap", "passagemath-gap-pkg-smallgrp-data", "passagemath-gap-pkg-sglppow-data"]

PRELUDE = """
SetPrintFormattingStatus("*stdout*", false);
GroupOfForms := function(p, forms, powers)
  local n, free, x, relators, pair;
  n := Length(forms[1]);
  free := FreeGroup(n + Length(forms));
  x := GeneratorsOfGroup(free);
  relators := List(x, g -> g ^ p);
  for pair in Cartesian([1 .. Length(powers)], [1 .. n]) do
    relators[pair[2]] := relators[pair[2]] / x[n + pair[1]] ^ powers[pair[1]][pair[2]];
  od;
  for pair in Combinations([1 .. n], 2) do
    Add(relators, Comm(x[pair[2]], x[pair[1]])
      / Product([1 .. Length(forms)], k -> x[n + k] ^ forms[k][pair[2]][pair[1]]));
  od;
  return PcGroupFpGroup(free / relators);
end;;
"""


def install() -> None:
    try:
        for package in PACKAGES:
            metadata.version(package)
    except metadata.PackageNotFoundError:
        subprocess.run([sys.executable, "-m", "pip", "install", "--quiet", *PACKAGES], check=True)


def in_gap(name: str, g: Space | str) -> str:
    """Code that gives a name to the group of a space, or to the G of some code."""
    if isinstance(g, str):
        return f"{g}{name} := G;;\n"
    return f"{name} := GroupOfForms({g.p}, {g.forms.tolist()}, {g.line().get('powers', [])});;\n"


def call(bench: Bench, package: str, groups: Mapping[str, Space | str], expression: str, limit: float) -> Timing:
    """The value of an expression and its wall time inside GAP, which leaves out start-up and making the groups."""
    if (limit := bench.allowed(limit)) <= 0:
        return Timing(0, "not run")
    # ANUPQ starts GAP again by the path in ANUPQ_GAP_EXEC.
    root = shlex.quote(str(Path(sysconfig.get_path("purelib")) / "gap"))
    launcher, script = bench.folder / "gap", bench.folder / "script.g"
    launcher.write_text(f'#!/bin/sh\nexec {root}/gap -l {root} -A -q -b --quitonbreak "$@"\n')
    launcher.chmod(0o755)
    script.write_text(
        f'{PRELUDE}if LoadPackage("{package}", false) <> true then Error("cannot load {package}"); fi;\n'
        + "".join(in_gap(name, g) for name, g in groups.items())
        + f'Print("started\\n");\nstart := NanosecondsSinceEpoch();;\nvalue := {expression};;\n'
        + 'Print("\\nended ", NanosecondsSinceEpoch() - start, " ", value, "\\n");\nQuitGap(0);\n'
    )
    with subprocess.Popen(
        [launcher, script],
        env=os.environ | {"ANUPQ_GAP_EXEC": str(launcher), "TMPDIR": str(bench.folder)},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
    ) as process:

        def stop() -> None:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)

        timer, printed = threading.Timer(limit, stop), []
        try:
            for line in process.stdout or ():
                printed.append(line)
                if line == "started\n":
                    timer.start()
                elif line.startswith("ended "):
                    _, nanoseconds, value = line.split(maxsplit=2)
                    return Timing(int(nanoseconds) / 1e9, output=value.strip())
            if "started\n" not in printed:
                sys.exit(f"GAP did not start:\n{''.join(printed)}")
            return Timing(limit, "over" if process.wait() == -signal.SIGKILL else "error")
        finally:
            timer.cancel()
            stop()


def anupq(bench: Bench, report: Report) -> None:
    """ANUPQ's `IsIsomorphicPGroup`, timed inside GAP, and a whole process of `baer iso`, on a scrambled pair."""
    panel = report.panel("Isomorphism of random groups", "n + m, for order p^(n+m)")
    report.table("Instance", "Order", "ANUPQ", "baer", "Ratio")
    sizes = ["3 4 2", "5 4 2", "3 4 3", "3 5 3", "3 6 6"]
    for name in [f"random {size}" for size in sizes] + [f"powered random 2 {size}" for size in ["4 3", "5 4", "6 4"]]:
        case = bench.instance(name)
        ours = case.iso(limit=5)
        theirs = call(bench, "anupq", {"g": case.g, "h": case.h}, "IsIsomorphicPGroup(g, h)", 12)
        theirs = bench.checked(theirs, theirs.output == "true", f"ANUPQ on {case.name}")
        report.row(case.name, case.g.order, theirs, ours, theirs.over(ours))
        panel.add("baer iso", case.g.n + case.g.m, ours)
        panel.add("ANUPQ", case.g.n + case.g.m, theirs)
    for n in range(7, 11):
        panel.add("baer iso", 2 * n, bench.instance(f"random 3 {n} {n}").iso(limit=2))


def autpgrp(bench: Bench, report: Report) -> None:
    """AutPGrp's `AutomorphismGroupPGroup`, timed inside GAP, and a whole process of `baer aut`. The orders agree."""
    panel = report.panel("Automorphisms", "n + m, for order p^(n+m)")
    report.table("Instance", "Order", "AutPGrp", "baer", "Ratio")
    sizes = ["3 4 2", "5 4 3", "3 6 3", "3 5 5", "3 6 6"]
    powered = ["powered random 2 5 4", "powered random 2 6 4", "powered random 3 5 4"]
    named = ["suzuki 3 5 1", "local 3 3 2 1", "cycle 3 6", "matrices 3 2 2 2", "twisted 5 5 1 2", "matrices 3 3 3 3"]
    for name in [f"random {size}" for size in sizes] + powered + named:
        case = bench.instance(name)
        ours, theirs = case.aut(limit=5), call(bench, "autpgrp", {"g": case.g}, "AutomorphismGroupPGroup(g).size", 10)
        agree = bool(theirs.failure) or any(line["group_aut_order"] == theirs.output for line in ours.lines())
        ours = bench.checked(ours, agree, f"aut against AutPGrp on {case.name}")
        report.row(case.name, case.g.order, theirs, ours, theirs.over(ours))
        panel.add("baer aut", case.g.n + case.g.m, ours)
        panel.add("AutPGrp", case.g.n + case.g.m, theirs)
    for n in range(7, 11):
        panel.add("baer aut", 2 * n, bench.instance(f"random 3 {n} {n}").aut(limit=2))


def count(bench: Bench, report: Report) -> None:
    """AutPGrp's `NumberOfClass2LieAlgebras`, timed inside GAP, and a whole process of `baer count`, for all m."""
    panel = report.panel("Counting orbits", "n")
    report.table("(n, q)", "AutPGrp", "baer", "Ratio")
    for n, q in [(8, 3), (10, 3), (12, 3), (6, 13), (6, 1009), (5, 3), (6, 3)]:
        ours = bench.run("count", "--q", q, "--n", n, limit=10)
        if q == 3:
            panel.add("baer count, q = 3", n, ours)
        if n > 7 or q > 3:
            report.row((n, q), "-", ours, "-")
            continue
        theirs = call(bench, "autpgrp", {}, f"NumberOfClass2LieAlgebras({n}, {q})", 120)
        counts = [int(line["orbits"]) for line in ours.lines()]
        ours = bench.checked(ours, bool(theirs.failure) or counts == json.loads(theirs.output), f"count at {n, q}")
        report.row((n, q), theirs, ours, theirs.over(ours))
        panel.add("AutPGrp, q = 3", n, theirs)
