"""Timed runs of baer, with their answers checked."""

import contextlib
import json
import re
import statistics
import subprocess
import threading
import time
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from instances import Space, make, save, stream

ROOT = Path(__file__).resolve().parents[2]


def duration(seconds: float) -> str:
    for unit, length in (("ns", 1e-9), ("µs", 1e-6), ("ms", 1e-3)):
        if seconds < 999.5 * length:
            return f"{seconds / length:.3g} {unit}"
    return f"{seconds:.3g} s"


@dataclass(frozen=True)
class Timing:
    seconds: float
    # Empty for a run that gave its answer; otherwise "over", "not run", or what went wrong.
    failure: str = ""
    output: str = ""
    megabytes: float = 0

    def __str__(self) -> str:
        return f"over {duration(self.seconds)}" if self.failure == "over" else self.failure or duration(self.seconds)

    def lines(self) -> list[dict[str, Any]]:
        return [] if self.failure else [json.loads(line) for line in self.output.splitlines()]

    def memory(self) -> str:
        return f"{self.megabytes:.0f} MB" if self.seconds > 0.2 else "-"

    def over(self, other: "Timing") -> str:
        """How many times longer this run took than the other."""
        if other.failure or self.failure not in ("", "over"):
            return "-"
        ratio = self.seconds / other.seconds
        return ("over " if self.failure else "") + (f"{ratio:.2f}" if ratio < 10 else f"{ratio:.0f}")


def run_once(command: list[str], limit: float, output: Path) -> Timing:
    """Waits without polling, since many runs take a millisecond. A second thread watches the limit and the memory."""
    ended, expired, peak = threading.Event(), threading.Event(), [0.0]
    with output.open("w") as sink, output.with_suffix(".err").open("w") as errors:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=sink, stderr=errors)

        def watch() -> None:
            while not ended.wait(0.05):
                with contextlib.suppress(OSError):
                    status = Path(f"/proc/{process.pid}/status").read_text()
                    peak.extend(int(size) / 1000 for size in re.findall(r"VmHWM:\s*(\d+)", status))
                if time.perf_counter() - start > limit:
                    expired.set()
                    process.kill()

        threading.Thread(target=watch, daemon=True).start()
        status = process.wait()
        seconds = time.perf_counter() - start
        ended.set()
    if expired.is_set():
        return Timing(limit, "over", megabytes=max(peak))
    failure = {0: "", 1: "", 3: "undecided"}.get(status, f"exit status {status}")
    if "internal fault" in output.with_suffix(".err").read_text():
        failure = "internal fault"
    return Timing(seconds, failure, output.read_text(), max(peak))


@dataclass
class Bench:
    baer: Path
    folder: Path
    seed: int
    # The limit on every call, in place of the sections' own.
    limit: float | None
    # When the current section's time is spent.
    deadline: float = float("inf")
    wrong: list[str] = field(default_factory=list)

    def allowed(self, limit: float) -> float:
        return min(self.limit or limit, self.deadline - time.monotonic())

    def run(self, *words: object, limit: float, repeat: bool = True) -> Timing:
        """A whole process of baer. A quick one is timed as the median of nine runs."""
        if (limit := self.allowed(limit)) <= 0:
            return Timing(0, "not run")
        command, output = [str(self.baer), *map(str, words), "--json", "--quiet"], self.folder / "output"
        first = run_once(command, limit, output)
        if first.failure.startswith(("exit", "internal")):
            self.wrong.append(f"{' '.join(command)}: {first.failure}: {output.with_suffix('.err').read_text()[:300]}")
        if first.failure or first.seconds > 0.03 or not repeat:
            return first
        times = [first.seconds] + [run_once(command, limit, output).seconds for _ in range(8)]
        return replace(first, seconds=statistics.median(times))

    def checked(self, timing: Timing, holds: bool, what: str) -> Timing:
        if timing.failure or holds:
            return timing
        self.wrong.append(what)
        return replace(timing, failure="WRONG")

    def instance(self, name: str, draw: int = 0) -> "Instance":
        rng = stream(name, self.seed, draw)
        g = make(name, rng)
        return Instance(self, name, g, g.scrambled(rng))


@dataclass
class Instance:
    """A space and a scrambled copy."""

    bench: Bench
    name: str
    g: Space
    h: Space

    def files(self, *spaces: Space) -> list[Path]:
        return [save(self.bench.folder / f"{name}.json", space) for name, space in zip("gh", spaces, strict=False)]

    def iso(self, *flags: object, limit: float) -> Timing:
        timing = self.bench.run("iso", *self.files(self.g, self.h), *flags, limit=limit)
        holds = any("witness" in line and self.g.maps_to(self.h, line["witness"]) for line in timing.lines())
        return self.bench.checked(timing, holds, f"iso on {self.name}")

    def no(self, *flags: object, limit: float) -> Timing:
        """Against another draw from the family, which a small family may make isomorphic."""
        other = make(self.name, stream(self.name, self.bench.seed, "other"))
        timing = self.bench.run("iso", *self.files(self.g, other), *flags, limit=limit)
        for line in timing.lines():
            if "witness" in line:
                timing = self.bench.checked(timing, self.g.maps_to(other, line["witness"]), f"no on {self.name}")
                return replace(timing, failure=timing.failure or "(isomorphic)")
        return timing

    def canon(self, *flags: object, limit: float) -> Timing:
        timing = self.bench.run("canon", *self.files(self.g), *flags, limit=limit)
        holds = any(self.g.maps_to(Space.of(line), line["witness"]) for line in timing.lines())
        return self.bench.checked(timing, holds, f"canon on {self.name}")

    def aut(self, *flags: object, limit: float) -> Timing:
        timing = self.bench.run("aut", *self.files(self.g), *flags, limit=limit)
        holds = all(self.g.maps_to(self.g, x) for line in timing.lines() for x in line["generators"][:3])
        return self.bench.checked(timing, holds, f"aut on {self.name}")
