"""Classifying, counting and listing."""

import time
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import SupportsIndex, Unpack

from . import _core
from ._errors import raise_if_undone
from ._inputs import take_all
from ._job import Job, Limits, natural, scheme_number, seconds
from ._space import Space

# A listing works about this many seconds ahead of its reader. Shorter steps would leave cores idle between them.
_STEP = 1.0


@dataclass(frozen=True, slots=True)
class Class:
    """An isomorphism class among the inputs of `classify`."""

    id: str
    members: list[int]
    """Positions in the input, from 0."""


def classify(
    groups: Iterable[object],
    *,
    scheme: SupportsIndex | None = None,
    timeout_each: float | None = None,
    **limits: Unpack[Limits],
) -> list[Class]:
    """The isomorphism classes, in the order of their first members.

    An input that takes over `timeout_each` seconds is given up, and the others go on. At the end `Undecided` is then
    raised, whose `finished` holds the classes of the inputs that are not at its `positions`.

    >>> g, h = Space.random(3, 5, 3), Space.random(3, 5, 2)
    >>> [found.members for found in classify([g, h, g.scrambled()])]
    [[0, 2], [1]]
    """
    job = Job(limits)
    each = seconds("timeout_each", timeout_each)
    handles = take_all(groups, job)
    with job as running:
        found, undone = _core.classify(handles, scheme_number(scheme), each, running)
    classes = [Class(id, members) for id, members in found]
    raise_if_undone(undone, classes)
    return classes


def count(
    q: SupportsIndex,
    n: SupportsIndex,
    m: SupportsIndex | None = None,
    *,
    p_class_2: bool = False,
    **limits: Unpack[Limits],
) -> int:
    """The number of m-dimensional spaces of alternating n x n matrices up to isometry; without m, of every dimension.

    For an odd prime q they are the groups of class at most 2 and exponent q with n generators and order q^(n + m).
    `p_class_2` counts every group whose Frattini subgroup is central and elementary abelian of rank m.

    >>> count(q=3, n=5, m=4)
    57
    """
    sizes = natural("q", q), natural("n", n), None if m is None else natural("m", m)
    with Job(limits) as running:
        return _core.count(*sizes, p_class_2, running)


class Orbit(Space):
    """A canonical `Space` that `enumerate` listed, with what the listing knows of it."""

    __slots__ = ("autometry_order", "group_aut_order", "id")
    id: str
    autometry_order: int
    group_aut_order: int | None
    """The order of Aut(G), if the space has a group."""

    @property
    def space(self) -> Space:
        return Space._of(self._handle)

    def __reduce__(self) -> tuple[object, ...]:
        return _restore, (self.id, self.space, self.autometry_order, self.group_aut_order)

    def __repr__(self) -> str:
        return f"<Orbit {self.id} with {self.autometry_order} autometries>"


def _orbit(id: str, handle: _core.Handle, autometry_order: int, group_aut_order: int | None) -> Orbit:
    orbit = Orbit._of(handle)
    orbit.id, orbit.autometry_order, orbit.group_aut_order = id, autometry_order, group_aut_order
    return orbit


def _restore(id: str, space: Space, autometry_order: int, group_aut_order: int | None) -> Orbit:
    return _orbit(id, space._handle, autometry_order, group_aut_order)


class _Orbits(Iterator[Orbit]):
    """Unlike a generator, this goes on after Ctrl-C, and so never looks complete when it is not."""

    def __init__(self, listing: _core.Listing, job: Job) -> None:
        self._listing, self._job, self._units, self._is_over = listing, job, 1, False
        self._ready: deque[tuple[str, _core.Handle, int, int | None]] = deque()

    def __next__(self) -> Orbit:
        while not self._ready:
            if self._is_over:
                raise StopIteration
            began = time.monotonic()
            with self._job as running:
                found, self._is_over = self._listing.step(self._units, running)
                self._ready.extend(found)
            is_quick = time.monotonic() - began < _STEP
            self._units = self._units * 4 if is_quick else max(self._units // 2, min(self._units, 256))
        return _orbit(*self._ready.popleft())


def enumerate(
    q: SupportsIndex,
    n: SupportsIndex,
    m: SupportsIndex,
    *,
    p_class_2: bool = False,
    scheme: SupportsIndex | None = None,
    **limits: Unpack[Limits],
) -> Iterator[Orbit]:
    """One space of each class that `count` counts, found as they are asked for.

    Before it ends, the list is checked against the count and the mass formula. `timeout` is for the whole listing.

    >>> sorted(orbit.group_aut_order for orbit in enumerate(q=3, n=2, m=1))
    [432]
    """
    sizes = natural("q", q), natural("n", n), natural("m", m)
    return _Orbits(_core.Listing(*sizes, p_class_2, scheme_number(scheme)), Job(limits))
