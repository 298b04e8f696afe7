"""Groups of p-class 3 and more, beside ANUPQ and AutPGrp."""

import itertools
import json
import random
import statistics
import subprocess
from dataclasses import dataclass
from pathlib import Path

from harness import Bench, Timing, duration
from report import Report
from sections.gap import call, install

__all__ = ["descendants", "growth", "install", "library", "lifting"]


def baer(bench: Bench, *words: object, text: str = "") -> str:
    command = [str(bench.baer), *map(str, words), "--quiet"]
    return subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout


def quotient(p: int, rank: int, p_class: int, exponent: int = 0, relators: list[str] | None = None) -> str:
    names = ", ".join(f"x{i}" for i in range(rank))
    relations = ", ".join(relators or [])
    return f"prime {p} class {p_class} exponent {exponent} generators {{{names}}} relations {{{relations}}};"


def random_relators(p: int, rank: int, length: int, count: int, rng: random.Random) -> list[str]:
    """Products of random powers of the commutators of one length."""
    words = [word for word in itertools.product(range(rank), repeat=length) if word[0] > word[1]]
    commutators = ["[" + ", ".join(f"x{i}" for i in word) + "]" for word in words]
    return ["*".join(f"{commutator}^{rng.randrange(p)}" for commutator in commutators) for _ in range(count)]


def congruence(p: int, size: int, level: int) -> str:
    """The matrices modulo p^level that are trivial modulo p."""
    places = itertools.product(range(size), repeat=2)
    matrices = [[[(i == j) + p * ((i, j) == at) for j in range(size)] for i in range(size)] for at in places]
    return f"G := Group({matrices} * ZmodnZObj(1, {p**level}));"


@dataclass
class Pair:
    """One group, on two random generating sets."""

    bench: Bench
    name: str
    files: list[Path]
    order: str

    @staticmethod
    def of(bench: Bench, name: str, definition: str) -> "Pair":
        """The definition is the text of a group, or `make` and its arguments."""
        text = baer(bench, *definition.split()) if definition.startswith("make ") else definition
        files = [bench.folder / f"{letter}.json" for letter in "gh"]
        for seed, path in enumerate(files, 2 * bench.seed):
            path.write_text(baer(bench, "make", "direct-product", "-", "--scramble", "--seed", seed, text=text))
        group = json.loads(files[0].read_text())
        return Pair(bench, name, files, f"{group['q']}^{group['pc']['length']}")

    def iso(self, limit: float) -> Timing:
        timing = self.bench.run("iso", *self.files, limit=limit)
        return self.bench.checked(timing, any("map" in line for line in timing.lines()), f"iso on {self.name}")

    def aut(self, limit: float) -> Timing:
        return self.bench.run("aut", self.files[0], limit=limit)

    def in_gap(self) -> dict[str, str]:
        return {
            name: baer(self.bench, "convert", path, "--to", "gap") for name, path in zip("gh", self.files, strict=True)
        }


def families(seed: int) -> dict[str, str]:
    rng = random.Random(seed)
    return {
        "dihedral": "make dihedral --order 2^20",
        "Heisenberg over Z/101²": "<x, y | x^10201, y^10201, [x, y, x], [x, y, y]>",
        "Sylow 2-subgroup of S₃₂": "make wreath --orders 2,2,2,2,2",
        "Sylow 2-subgroup of S₆₄": "make wreath --orders 2,2,2,2,2,2",
        "Sylow 3-subgroup of S₈₁": "make wreath --orders 3,3,3,3",
        "unitriangular UT(5, 3)": "make unitriangular --q 3 --size 5",
        "unitriangular UT(8, 3)": "make unitriangular --q 3 --size 8",
        "unitriangular UT(4, 9)": "make unitriangular --q 9 --size 4",
        "unitriangular UT(4, 31)": "make unitriangular --q 31 --size 4",
        "congruence subgroup of GL(2, Z/7⁴)": congruence(7, 2, 4),
        "restricted Burnside, 2 generators, exponent 5": quotient(5, 2, 12, 5),
        "free of p-class 4, 3 generators": quotient(2, 3, 4),
        "random of class 3, layers 3, 3, 3": quotient(31, 3, 3, 31, random_relators(31, 3, 3, 5, rng)),
        "random of class 3, layers 4, 6, 3": quotient(5, 4, 3, 5, random_relators(5, 4, 3, 17, rng)),
    }


def lifting(bench: Bench, report: Report) -> None:
    """`iso` beside ANUPQ's `IsIsomorphicPGroup`, and `aut` beside AutPGrp, on random generators. The orders agree."""
    report.table("Group", "Order", "ANUPQ", "baer iso", "Ratio", "AutPGrp", "baer aut", "Ratio")
    for name, definition in families(bench.seed).items():
        pair = Pair.of(bench, name, definition)
        iso = pair.iso(10)
        aut = pair.aut(10)
        anupq = call(bench, "anupq", pair.in_gap(), "IsIsomorphicPGroup(g, h)", 8)
        autpgrp = call(bench, "autpgrp", pair.in_gap(), "AutomorphismGroupPGroup(g).size", 8)
        agree = bool(autpgrp.failure) or any(line["group_aut_order"] == autpgrp.output for line in aut.lines())
        aut = bench.checked(aut, agree, f"aut against AutPGrp on {name}")
        report.row(name, pair.order, anupq, iso, anupq.over(iso), autpgrp, aut, autpgrp.over(aut))


def library(bench: Bench, report: Report) -> None:
    """Random groups of p-class 3 or more from GAP's library: all in one run, and the slowest of 300 alone."""
    report.table("Order", "Groups", "canon, a second", "aut, a second", "Slowest aut")
    for p, length, draws in [(2, 9, 12000), (3, 8, 2000), (7, 7, 1500)]:
        drawn = f"List([1 .. {draws}], i -> SmallGroup({p}^{length}, Random(1, NrSmallGroups({p}^{length}))))"
        codes = f"List(Filtered({drawn}, G -> PClassPGroup(G) > 2), CodePcGroup)"
        listed = call(bench, "sglppow", {}, f"[Reset(GlobalMersenneTwister, {bench.seed}), {codes}][2]", 120)
        if listed.failure:
            report.row(f"{p}^{length}", listed, "", "", "")
            continue
        lines = [f"PcGroupCode({code}, {p**length});\n" for code in json.loads(listed.output)]
        path = bench.folder / "library.g"
        path.write_text("".join(lines))
        canon, aut = (bench.run(job, path, limit=30) for job in ("canon", "aut"))
        canon = bench.checked(canon, len({line["id"] for line in canon.lines()}) == len(set(lines)), f"ids at {p}")
        alone = []
        for line in lines[:300]:
            path.write_text(line)
            alone.append(bench.run("aut", path, limit=5, repeat=False))
        rates = (timing.failure or f"{len(lines) / timing.seconds:.0f}" for timing in (canon, aut))
        report.row(f"{p}^{length}", len(lines), *rates, max(alone, key=lambda timing: timing.seconds))


def two_generators(p: int, rng: random.Random) -> dict[str, str]:
    """Groups of order p^8 whose quotients have GL(2, p), until a random relation in the last layer breaks it."""
    first, second = random_relators(p, 2, 4, 2, rng)
    return {
        "exponent p, layers 2, 1, 2, 2, 1": quotient(p, 2, 5, p, [first]),
        "p-th powers in the last layer": quotient(p, 2, 4, 0, [f"x0^{p}*{first}", f"x1^{p}*{second}"]),
    }


def growth(bench: Bench, report: Report) -> None:
    """`aut` as the prime grows, on two-generator groups of order about p^8 (median of three), and with the length."""
    primes = [7, 31, 101, 307, 1009, 10007]
    panel = report.panel("Two generators, p-class 4 or 5", "p", is_logarithmic=True)
    report.table("Group", *(f"p = {p}" for p in primes))
    for name in two_generators(7, random.Random(0)):
        row = []
        for p in primes:
            draws = (two_generators(p, random.Random(3 * bench.seed + draw))[name] for draw in range(3))
            timings = sorted((Pair.of(bench, name, text).aut(10) for text in draws), key=lambda timing: timing.seconds)
            row.append(timings[1].failure or duration(statistics.median(timing.seconds for timing in timings)))
            panel.add(name, p, timings[1])
        report.row(name, *row)

    panel = report.panel("Automorphisms of groups of higher class", "length n, for order p^n")
    series = {
        "dihedral": [f"make dihedral --order 2^{length}" for length in (10, 20, 40, 60)],
        "free of rank 2, p = 3": [quotient(3, 2, p_class) for p_class in range(3, 8)],
        "unitriangular over GF(2)": [f"make unitriangular --q 2 --size {size}" for size in range(5, 13)],
        "Sylow 2-subgroup of a symmetric group": [f"make wreath --orders {','.join('2' * k)}" for k in range(3, 7)],
    }
    report.table("Family", "Largest order", "Time")
    for name, definitions in series.items():
        for definition in definitions:
            pair = Pair.of(bench, name, definition)
            timing = pair.aut(20)
            panel.add(name, int(pair.order.split("^")[1]), timing)
        report.row(name, pair.order, timing)


def descendants(bench: Bench, report: Report) -> None:
    """All immediate descendants, by ANUPQ's `PqDescendants` and by a whole process of `baer descendants`."""
    report.table("Parent", "Descendants", "ANUPQ", "baer", "Ratio")
    parents = {
        "C4 x C4 x C2": "make abelian --orders 4,4,2",
        "C4 x C4 x C4, step 2": "make abelian --orders 4,4,4",
        "Heisenberg of order 5³": "make extraspecial --q 5",
        "Heisenberg of order 13³": "make extraspecial --q 13",
        "C9 x C9 x C3": "make abelian --orders 9,9,3",
    }
    for name, definition in parents.items():
        path = bench.folder / "parent.json"
        path.write_text(baer(bench, *definition.split()))
        has_step = "step 2" in name
        ours = bench.run("descendants", path, *(["--step", 2] if has_step else []), limit=10)
        call_text = f"Length(PqDescendants(g{' : StepSize := 2' if has_step else ''}))"
        theirs = call(bench, "anupq", {"g": baer(bench, "convert", path, "--to", "gap")}, call_text, 15)
        count = len(ours.lines())
        ours = bench.checked(ours, bool(theirs.failure) or theirs.output == str(count), f"descendants of {name}")
        report.row(name, count, theirs, ours, theirs.over(ours))
