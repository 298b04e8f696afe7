"""The census, and the methods of Li and Qiao's paper."""

import math

from harness import Bench, Timing
from report import Report


def census(bench: Bench, report: Report) -> None:
    """Whole processes. Every `enumerate` checks its own list against `count` and the mass formula."""
    report.table("Job", "Classes", "Time", "Peak memory")

    def job(title: str, words: str) -> None:
        timing = bench.run(*words.split(), limit=90)
        report.row(title, "-" if timing.failure else timing.output.count("\n"), timing, timing.memory())

    for p in (3, 5, 7):
        job(f"`enumerate` order {p}^8", f"enumerate --prime {p} --order-exponent 8")
    for q in (2, 3, 4, 5, 7):
        job(f"`enumerate` (q, n) = ({q}, 5), every m", f"enumerate --q {q} --n 5")
    spaces = bench.folder / "spaces.jsonl"
    shape = ["--q", 3, "--n", 6, "--m", 4]
    made = bench.run("random", *shape, "--count", 100_000, "--seed", bench.seed, "-o", spaces, limit=10)
    timing = Timing(0, "not run") if made.failure else bench.run("classify", spaces, limit=90)
    report.row("`classify` 100,000 random (3, 6, 4)", len(timing.lines()) or "-", timing, timing.memory())
    for q, n, m in [(3, 8, 2), (3, 7, 3), (3, 6, 4), (2, 6, 5)]:
        job(f"`enumerate` (q, n, m) = {q, n, m}", f"enumerate --q {q} --n {n} --m {m}")


def paper(bench: Bench, report: Report) -> None:
    """`aut` by each method, which makes it find every isometry. The orders agree.

    Li and Qiao's algorithm takes the least r for which the space has property F.
    """
    methods = {"auto": "engine", "dynamic": "dynamic programme", "li-qiao": "Li-Qiao", "brute-force": "brute force"}
    panel = report.panel("baer aut by each method", "number of digits in |GL(n, q)|")
    report.table("(q, n, m)", "r", *methods.values())
    for q, n, m in [(2, 4, 3), (5, 3, 2), (2, 5, 3), (3, 4, 3), (2, 6, 3)]:
        case = bench.instance(f"random {q} {n} {m}")
        properties = bench.run("paper", "properties", *case.files(case.g), limit=5, repeat=False).lines()
        timings = [case.aut("--method", method, limit=5) for method in methods]
        orders = {line["autometry_order"] for timing in timings for line in timing.lines()}
        timings = [bench.checked(timing, len(orders) == 1, f"the methods on {case.name}") for timing in timings]
        report.row((q, n, m), next((line["r"] for line in properties if line["F"]), "-"), *timings)
        for name, timing in zip(methods.values(), timings, strict=True):
            panel.add(name, len(str(math.prod(q**n - q**i for i in range(n)))), timing)
