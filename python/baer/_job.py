"""The keywords that every long call takes, and the checks of numeric arguments."""

import operator
import os
import sys
import time
from collections.abc import Callable
from typing import NamedTuple, SupportsIndex, TypedDict

from ._errors import InvalidInput

Report = Callable[[str, int, float], object]

_DELAY = 2.0
_INTERVAL = 0.5


class Limits(TypedDict, total=False):
    """Keywords for any call that may take long."""

    timeout: float | None
    """The seconds after which the call raises `Undecided`."""
    threads: int | None
    """The number of threads, in place of one for each core."""
    progress: bool | Report | None
    """Whether to show progress, or a function of the stage, the steps done and their estimated total (0 if unknown)."""


def natural(name: str, value: SupportsIndex, bits: int = 32) -> int:
    """The argument of this name as an int, which may have come as an integer of NumPy or Sage."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}") from None
    if not 0 <= number < 1 << bits:
        raise InvalidInput(f"{name} must be at least 0 and below 2^{bits}")
    return number


def scheme_number(scheme: SupportsIndex | None) -> int | None:
    if scheme is not None:
        return natural("scheme", scheme)
    # Unlike the argument, the variable leaves a group that has no scheme 1 to scheme 2.
    number = scheme_variable()
    return None if number == 1 else number


def scheme_variable() -> int | None:
    text = os.environ.get("BAER_SCHEME", "").strip()
    if text and not text.isdecimal():
        raise InvalidInput(f"BAER_SCHEME is {text!r}: expected the number of a scheme")
    return natural("BAER_SCHEME", int(text)) if text else None


def seconds(name: str, value: float | None) -> float | None:
    if value is not None and not float(value) >= 0:
        raise InvalidInput(f"{name} must be a number of seconds, not {value}")
    return None if value is None else float(value)


class Running(NamedTuple):
    """What the compiled module is told of a job."""

    timeout: float | None
    threads: int
    report: Report | None


class Job:
    """A context that gives the compiled module its limits, and clears the line of progress at the end."""

    def __init__(self, limits: Limits) -> None:
        for keyword in limits.keys() - Limits.__optional_keys__:
            raise TypeError(f"unexpected keyword argument {keyword!r}")
        threads = limits.get("threads")
        if threads is not None and not 1 <= threads <= 4096:
            raise InvalidInput(f"threads must be from 1 to 4096, not {threads}")
        self._timeout = seconds("timeout", limits.get("timeout"))
        self._threads = 0 if threads is None else natural("threads", threads)
        self._progress = limits.get("progress")
        self._spent = self._began = self._width = 0.0
        self._due = _DELAY

    def __enter__(self) -> Running:
        self._began = time.monotonic()
        left = None if self._timeout is None else max(self._timeout - self._spent, 0.0)
        return Running(left, self._threads, self._progress if callable(self._progress) else self._show)

    def __exit__(self, *_: object) -> None:
        self._spent += time.monotonic() - self._began
        if self._width:
            print(f"\r{'':{self._width:.0f}}\r", end="", file=sys.stderr, flush=True)
            self._width = 0

    def _show(self, stage: str, done: int, total: float) -> None:
        spent = self._spent + time.monotonic() - self._began
        is_watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        if spent >= self._due and (is_watched if self._progress is None else self._progress):
            share = f"{min(done / total, 1):.0%}" if total else f"{done} steps"
            line = f"baer: {stage}: {share} after {spent:.0f} s"
            self._due, self._width = spent + _INTERVAL, max(self._width, len(line))
            print(f"\r{line:{self._width:.0f}}", end="", file=sys.stderr, flush=True)
