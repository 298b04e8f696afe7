"""Groups and spaces from files and text."""

import functools
import os
import re
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple, SupportsIndex, Unpack

from . import _core
from ._errors import InvalidInput, Notice
from ._job import Job, Limits, natural
from ._space import Group, Space

# The readers' advice names the command's flags.
_KEYWORDS = {
    r"--let (\w+)=(\w+)": r"let={'\1': \2}",
    r"--from (\w+)": r"format='\1'",
    r"--(prime|let)\b": r"the keyword \1",
    r"--p-quotient": "p_quotient=True",
    r"--quotient": "quotient=True",
    r"pass --run-gap": "pass the command --run-gap",
}


class Reading(Limits, total=False):
    """Keywords for `read` and `parse`."""

    format: str | None
    """The format, as for `--from`, in place of recognising it by content."""
    prime: SupportsIndex | None
    """The value of a symbolic p, and the prime of input that names none."""
    let: Mapping[str, SupportsIndex]
    """The values of other parameters."""
    quotient: bool
    """Read a presentation as its largest quotient of class 2 and exponent p."""
    p_quotient: bool
    """Read any group as its largest quotient of p-class 2."""
    p_class: SupportsIndex | None
    """Read any group as its largest quotient of this p-class."""


class _Source(NamedTuple):
    """A group is pickled as its text and its position there, since that is what names its generators."""

    file: str
    data: bytes
    settings: tuple[str | None, int | None, tuple[tuple[str, int], ...], bool, bool]
    p_class: int | None = None

    def load(self, limits: Limits) -> tuple[list[Group | Space], list[str]]:
        with Job(limits) as job:
            records = _core.read(self.file, self.data, (*self.settings, self.p_class), job)
        found: list[Group | Space] = []
        for position, (handle, name, _, is_quotient) in enumerate(records):
            if handle.is_group():
                group = Group._of(handle, name)
                group.is_quotient, group._recipe = is_quotient, (_restore, (self, position))
                found.append(group)
            else:
                found.append(Space._of(handle, name))
        return found, [notice for record in records for notice in record[2]]


@functools.lru_cache(maxsize=4)
def _reload(source: _Source) -> list[Group | Space]:
    return source.load({})[0]


def _restore(source: _Source, position: int) -> Group | Space:
    return _reload(source)[position]


def _load(file: str, data: bytes, options: Reading) -> list[Group | Space]:
    prime, let = options.pop("prime", None), options.pop("let", {})
    parameters = tuple((name, value.__index__()) for name, value in let.items())
    if any(abs(value) >> 63 for _, value in parameters):
        raise InvalidInput("a parameter must be below 2^63 in size")
    prime = None if prime is None else natural("prime", prime)
    quotients = options.pop("quotient", False), options.pop("p_quotient", False)
    bound = options.pop("p_class", None)
    p_class = None if bound is None else natural("p_class", bound)
    if p_class == 0:
        raise InvalidInput("p_class must be at least 1")
    if p_class and any(quotients):
        raise InvalidInput("p_class cannot be given with quotient or p_quotient")
    settings = options.pop("format", None), prime, parameters, *quotients
    try:
        found, notices = _Source(file, data, settings, p_class).load(options)
    except InvalidInput as error:
        cause, newline, excerpt = str(error).partition("\n")
        for flag, keyword in _KEYWORDS.items():
            cause = re.sub(flag, keyword, cause)
        raise InvalidInput(cause + newline + excerpt) from None
    for notice in notices:
        warnings.warn(notice, Notice, stacklevel=3)
    return found


def read(path: str | os.PathLike[str], **options: Unpack[Reading]) -> list[Group | Space]:
    """The groups and spaces of a file, in any format that the command reads."""
    return _load(os.fspath(path), Path(path).read_bytes(), options)


def parse(text: str | bytes, **options: Unpack[Reading]) -> list[Group | Space]:
    """The groups and spaces of a text, in any format that the command reads.

    >>> parse("<a, b | class 2, exponent p>", prime=5)
    [<Group of order 5^3 on a, b>]
    """
    if not isinstance(text, str | bytes):
        raise TypeError(f"expected text, not {type(text).__name__}")
    return _load("<text>", text.encode() if isinstance(text, str) else text, options)
