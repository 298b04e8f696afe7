"""The exceptions, and the one warning."""

from collections.abc import Mapping, Sequence
from typing import Any


class Error(Exception):
    """No answer was given."""

    __module__ = "baer"


class InvalidInput(Error, ValueError):
    """The input is not what the function takes. The message has the place and the cause."""

    __module__ = "baer"


class Undecided(Error):
    """The work was given up, at a time limit or because it is out of reach. This is never a no."""

    __module__ = "baer"

    positions: Sequence[int] = ()
    """From `canonical_forms` and `classify`: the positions of the inputs that were left undecided."""
    finished: Sequence[Any] = ()
    """From those two: the result for the other inputs."""


def raise_if_undone(undone: Mapping[int, str], finished: Sequence[object]) -> None:
    """A result with inputs missing must not pass for a whole one, so it travels in the exception."""
    if undone:
        first = min(undone)
        more = f"; {len(undone) - 1} more are undecided" if len(undone) > 1 else ""
        error = Undecided(f"input {first}: {undone[first]}{more}")
        error.positions = sorted(undone)
        error.finished = finished
        raise error


class InternalError(Error):
    """A result failed its own check, and was withheld. This is a fault in baer."""

    __module__ = "baer"


class Notice(UserWarning):
    """The input was read, but perhaps not as its author expects."""

    __module__ = "baer"
