"""Any group that a function is given, as the compiled module takes it."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from . import _core
from ._errors import Error, InternalError, InvalidInput
from ._foreign import Foreign, describe
from ._job import Job
from ._space import Given


class Input(NamedTuple):
    handle: _core.Handle
    foreign: Foreign | None = None

    def map(self, pairs: Iterable[tuple[str, str]], target: "Input") -> dict[Any, Any]:
        """Named generators of this group with words in the target, as the elements of the user's own groups."""
        named: Iterable[tuple[Any, str]] = pairs
        if self.foreign:
            named = zip(self.foreign.generators, (word for _, word in pairs), strict=False)
        if not target.foreign:
            return dict(named)
        names = target.handle.names()
        return {x: target.foreign.value(word, names) for x, word in named}


def take(group: object, job: Job) -> Input:
    if isinstance(group, Given):
        return Input(group._handle)
    foreign = describe(group)
    reading = "json" if foreign.text.startswith("{") else "text", None, (), False, False, None
    try:
        with job as limits:
            ((handle, *_),) = _core.read("", foreign.text.encode(), reading, limits)
    except InvalidInput as error:
        # The user never saw the text, so neither a place in it nor advice on reading it would help.
        cause = str(error).splitlines()[0].partition(": ")[2].partition(". To read ")[0]
        raise InvalidInput(f"{cause} (g1, g2, ... are the group's generators)") from None
    if foreign.elements and len(handle.names()) != len(foreign.elements):
        raise InternalError("internal fault: the group was read with other generators")
    return Input(handle, foreign)


def take_each(groups: Iterable[object], job: Job) -> list[Input]:
    inputs = []
    for position, group in enumerate(groups):
        try:
            inputs.append(take(group, job))
        except (Error, TypeError) as error:
            raise type(error)(f"input {position}: {error}") from None
    return inputs


def take_all(groups: Iterable[object], job: Job) -> list[_core.Handle]:
    return [group.handle for group in take_each(groups, job)]
