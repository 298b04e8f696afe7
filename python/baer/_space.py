"""Spaces of alternating matrices, and groups on named generators."""

import warnings
from collections.abc import Callable, Iterable
from typing import Any, Self, SupportsIndex

from . import _core
from ._entries import entry, items, rows
from ._errors import InvalidInput, Notice
from ._job import Job, natural

Rows = list[list[int]]

_LARGEST_SHOWN = 16


class Given:
    """What a `Space` and a `Group` have in common."""

    __slots__ = ("_handle", "name")
    _handle: _core.Handle
    name: str | None
    """The name that the input gave it."""

    @classmethod
    def _of(cls, handle: _core.Handle, name: str | None = None) -> Self:
        self = object.__new__(cls)
        self._handle, self.name = handle, name
        return self

    @property
    def q(self) -> int:
        """The size of the field. For a group it is the prime."""
        return self._handle.shape()[1]

    @property
    def n(self) -> int:
        """The size of the matrices. For a group it is the least number of generators."""
        return self._handle.shape()[2]

    @property
    def m(self) -> int:
        """The dimension of the space. For a group the Frattini subgroup has order p^m."""
        return self._handle.shape()[3]

    @property
    def matrices(self) -> list[Rows]:
        """The basis on which witnesses are given. A group of p-class 3 or more has none, and raises `InvalidInput`."""
        return self._handle.matrices()

    @property
    def powers(self) -> Rows | None:
        """The power map, if there is one: entry [k][i] is the exponent of z_k in the p-th power of x_i."""
        return self._handle.powers()

    def write(self, format: str = "json") -> str:
        """The text in a format of `baer convert`, on the generators x1, x2, ... and z1, z2, ...

        A group of p-class 3 or more is written on pc generators g1, g2, ...

        >>> print(Space(3, [[[0, 1], [2, 0]]]).write("magma"), end="")
        G := PolycyclicGroup< x1, x2, z1 |
          x1^3, x2^3, z1^3,
          x2^x1 = x2*z1^2 >;
        """
        return self._handle.write(format, self.name)


class Space(Given):
    """The span of alternating matrices over GF(q), or with `powers` a group of p-class 2.

    The matrices may be lists, or those of NumPy, SymPy, Sage or libgap. `n` is needed only if there are none. Spaces
    are equal when they have the same basis; `is_isomorphic` compares them up to isometry.

    >>> Space(3, [[[0, 1], [-1, 0]]])
    Space(3, [[[0, 1], [2, 0]]])
    >>> Space(2, [[[0, 1], [1, 0]]], powers=[[1, 1]]).group()
    <Group of order 2^3 on x1, x2, z1>
    """

    __slots__ = ()

    def __init__(
        self,
        q: SupportsIndex,
        matrices: Iterable[Any],
        powers: Iterable[Any] | None = None,
        *,
        n: SupportsIndex | None = None,
    ) -> None:
        given = [rows(matrix, f"matrix {k}") for k, matrix in enumerate(items(matrices, "matrices"), 1)]
        if n is None and not given:
            shape: tuple[int, ...] = getattr(matrices, "shape", ())
            if len(shape) != 3:
                raise InvalidInput("without a matrix, a space needs n")
            n = shape[1]
        size = len(given[0]) if n is None else natural("n", n)
        self._handle = _core.Handle(
            natural("q", q), size, given, None if powers is None else rows(powers, "powers"), entry
        )
        self.name = None
        if self.m < len(given):
            text = f"the {len(given)} matrices are dependent; {self.m} of them are kept as a basis"
            warnings.warn(text, Notice, stacklevel=2)

    @staticmethod
    def random(
        q: SupportsIndex, n: SupportsIndex, m: SupportsIndex, *, seed: SupportsIndex = 0, p_class_2: bool = False
    ) -> "Space":
        """A uniformly random space, the same for a seed on every machine.

        >>> Space.random(5, 8, 6)
        <Space with q = 5, n = 8, m = 6>
        """
        sizes = natural("q", q), natural("n", n), natural("m", m)
        return Space._of(_core.Handle.random(*sizes, natural("seed", seed, 64), p_class_2))

    def scrambled(self, seed: SupportsIndex = 0) -> "Space":
        """An isometric space on random bases."""
        return Space._of(self._handle.scrambled(natural("seed", seed, 64)))

    def group(self) -> "Group":
        """The group, on generators x1, x2, ... and z1, z2, ... Over GF(p^k) scalars are restricted to GF(p)."""
        group = Group._of(self._handle.to_group(), self.name)
        group.is_quotient, group._recipe = False, (Space.group, (self,))
        return group

    def __eq__(self, other: object) -> bool:
        return self._handle == other._handle if isinstance(other, Space) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._handle)

    def __reduce__(self) -> tuple[object, ...]:
        return _restore, (self.q, self.n, self.matrices, self.powers, self.name)

    def __repr__(self) -> str:
        powers = self.powers
        if self.m * self.n**2 > 64:
            return f"<Space with q = {self.q}, n = {self.n}, m = {self.m}{'' if powers is None else ' and powers'}>"
        more = ("" if powers is None else f", powers={powers}") + ("" if self.m else f", n={self.n}")
        return f"Space({self.q}, {self.matrices}{more})"

    def _repr_latex_(self) -> str | None:
        """The matrix of linear forms, or for a group with a power map its presentation."""
        if max(self.n, self.m) > _LARGEST_SHOWN:
            return None
        if self.powers is not None:
            return self.group()._repr_latex_()
        (p, q, n, _), matrices = self._handle.shape(), self.matrices

        def term(k: int, c: int) -> str:
            c = c - p if p == q and 2 * c > p else c
            return f"{'-' if c < 0 else '+'}{'' if abs(c) == 1 else abs(c) if p == q else f'[{c}]'}z_{{{k}}}"

        def form(i: int, j: int) -> str:
            return "".join(term(k, g[i][j]) for k, g in enumerate(matrices, 1) if g[i][j]).lstrip("+") or "0"

        body = r" \\ ".join(" & ".join(form(i, j) for j in range(n)) for i in range(n))
        return rf"$\begin{{pmatrix}} {body} \end{{pmatrix}} \text{{ over }} \mathbb{{F}}_{{{q}}}$"


def _restore(q: int, n: int, matrices: list[Rows], powers: Rows | None, name: str | None) -> Space:
    return Space._of(_core.Handle(q, n, matrices, powers, entry), name)


class Group(Given):
    """A group on the generators that its text gave it. `read`, `parse` and `Space.group` make these."""

    __slots__ = ("_recipe", "is_quotient")
    _recipe: tuple[Callable[..., Given], tuple[object, ...]] | None
    """How to read it again. A canonical group needs none, since it is written on its own generators."""
    is_quotient: bool
    """Whether this is a quotient of the group that was given, which may be larger."""

    def __init__(self) -> None:
        raise TypeError("a Group comes from baer.read, baer.parse or Space.group")

    @property
    def order(self) -> int:
        """The number of elements."""
        return int(self.q ** (self.n + self.m))

    @property
    def p_class(self) -> int:
        """The length of the lower exponent-p central series."""
        return self._handle.p_class()

    @property
    def generators(self) -> list[str]:
        """The names of the generators. For a table they are the labels of a generating set."""
        return self._handle.names()

    @property
    def space(self) -> Space:
        """The commutator map, with the power map if there is one. Beyond p-class 2 it raises `InvalidInput`."""
        return Space._of(self._handle.to_space(), self.name)

    def __reduce__(self) -> tuple[object, ...]:
        return self._recipe or (_restore_canonical, (self.write(),))

    def __repr__(self) -> str:
        names = self.generators
        shown = ", ".join(names) if 0 < len(names) <= 8 else f"{len(names)} generators"
        return f"<Group {self.name + ' ' if self.name else ''}of order {self.q}^{self.n + self.m} on {shown}>"

    def _repr_latex_(self) -> str | None:
        if max(self.n, self.m) > _LARGEST_SHOWN:
            return None
        return f"${' '.join(self._handle.write('latex', None).split())}$"


def canonical_group(handle: _core.Handle) -> Group:
    group = Group._of(handle)
    group.is_quotient, group._recipe = False, None
    return group


def _restore_canonical(text: str) -> Group:
    with Job({}) as job:
        ((handle, *_),) = _core.read("", text.encode(), ("json", None, (), False, False, None), job)
    return canonical_group(handle)
