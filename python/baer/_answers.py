"""Isomorphisms, canonical forms and automorphism groups."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, SupportsIndex, Unpack

from . import _core
from ._errors import InvalidInput, Undecided, raise_if_undone
from ._inputs import Input, take, take_each
from ._job import Job, Limits, natural, scheme_number, scheme_variable, seconds
from ._space import Group, Rows, Space, canonical_group


class Witness(NamedTuple):
    """Invertible matrices with A^t G_k A = sum over l of D[k][l] H_l, for the `matrices` G_k and H_l of two spaces."""

    A: Rows
    D: Rows


@dataclass(frozen=True, repr=False)
class Verdict:
    """The answer of `isomorphism`. It is true just when the groups are isomorphic."""

    certain: bool
    """Whether it is proved. It always is, unless `error` was given."""
    witness: Witness | None
    """For a yes up to p-class 2, the isometry of the spaces."""
    map: dict[Any, Any] | None
    """For a yes, the image of each generator, unless both inputs are spaces."""
    reason: str | None
    """For a no, what differs."""
    quotient: bool = False
    """Whether it is about a quotient of a group that was given."""
    check_error_bound: float | None = None
    """With `check`, the chance that the check passes a wrong verdict, whatever the faults of the search."""

    @property
    def isomorphic(self) -> bool:
        return self.reason is None

    @property
    def verdict(self) -> str:
        """`isomorphic` or `not-isomorphic`, as in the command's JSON."""
        return "isomorphic" if self else "not-isomorphic"

    def __bool__(self) -> bool:
        return self.isomorphic

    def __repr__(self) -> str:
        scope = " as quotients" if self.quotient else ""
        if not self:
            return f"<{'' if self.certain else 'probably '}not isomorphic{scope}: {self.reason}>"
        if not self.map or len(self.map) > 8:
            return f"<isomorphic{scope}>"
        return f"<isomorphic{scope}: {', '.join(f'{x} -> {y}' for x, y in self.map.items())}>"


def isomorphism(
    g: object,
    h: object,
    *,
    error: float | None = None,
    seed: SupportsIndex | None = None,
    check: bool = False,
    **limits: Unpack[Limits],
) -> Verdict:
    """Decides whether two groups or spaces are isomorphic, with a checked map or the reason that there is none.

    `error` allows a no that is wrong with at most that probability. A search that gives up raises `Undecided`.
    `check` confirms the verdict without trusting the search, and raises `InternalError` if that fails.

    >>> from baer import parse
    >>> g, h = parse("<a, b | class 2, exponent 3>  <x, y, z | class 2, exponent 3>")
    >>> isomorphism(g, h)
    <not isomorphic: the orders differ: 27 against 729>
    >>> isomorphism(g, g).map
    {'a': 'a', 'b': 'b'}
    """
    job = Job(limits)
    source, target = take(g, job), take(h, job)
    given_seed = None if seed is None else natural("seed", seed, 64)
    with job as running:
        found = _core.isomorphism(source.handle, target.handle, error, given_seed, check, running)
    return Verdict(
        certain=found["certain"],
        witness=None if found["witness"] is None else Witness(*found["witness"]),
        map=None if found["map"] is None else source.map(found["map"], target),
        reason=found["reason"],
        quotient=found["quotient"],
        check_error_bound=found["check_error_bound"],
    )


def is_isomorphic(g: object, h: object, *, check: bool = False, **limits: Unpack[Limits]) -> bool:
    """Whether two groups or spaces are isomorphic. Either answer is proved; a search that gives up raises `Undecided`.

    >>> g = Space.random(3, 6, 4)
    >>> is_isomorphic(g, g.scrambled())
    True
    """
    job = Job(limits)
    source, target = take(g, job), take(h, job)
    with job as running:
        return _core.isomorphism(source.handle, target.handle, None, None, check, running)["reason"] is None


@dataclass(frozen=True)
class CanonicalForm:
    """Within one scheme, two of these are equal just when their groups are isomorphic."""

    id: str
    """The number of the scheme, and a hash of the form. It is the same on every machine."""
    space: Space | None = field(repr=False)
    """The form, up to p-class 2."""
    witness: Witness | None = field(repr=False, compare=False)
    """From the input to `space`."""
    group: Group | None = field(default=None, repr=False, compare=False)
    """The form, for p-class 3 or more."""
    map: dict[Any, str] | None = field(default=None, repr=False, compare=False)
    """The image in `group` of each generator of the input."""

    def __setstate__(self, state: dict[str, Any] | list[Any]) -> None:
        # A pickle may hold just the values of the first three fields.
        vars(self).update(state if isinstance(state, dict) else zip(("id", "space", "witness"), state, strict=True))

    def _repr_latex_(self) -> str | None:
        form = self.space or self.group
        return form._repr_latex_() if form else None


def _form(found: "_core._Form", source: Input) -> CanonicalForm:
    form = found["form"]
    if found["witness"] is not None:
        return CanonicalForm(found["id"], Space._of(form), Witness(*found["witness"]))
    return CanonicalForm(found["id"], None, None, canonical_group(form), source.map(found["map"] or [], Input(form)))


def canonical_form(
    g: object, *, scheme: SupportsIndex | None = None, check: bool = False, **limits: Unpack[Limits]
) -> CanonicalForm:
    """The canonical form and the id of a group or space. `check` compares it with those of disguised copies.

    >>> g = Space.random(3, 5, 3)
    >>> len({canonical_form(g), canonical_form(g.scrambled())})
    1
    """
    job = Job(limits)
    source = take(g, job)
    with job as running:
        found, undone = _core.canonical_forms([source.handle], scheme_number(scheme), None, check, running)
    if undone:
        raise Undecided(undone[0])
    return _form(found[0], source)


def canonical_forms(
    groups: Iterable[object],
    *,
    scheme: SupportsIndex | None = None,
    check: bool = False,
    timeout_each: float | None = None,
    **limits: Unpack[Limits],
) -> list[CanonicalForm]:
    """The `canonical_form` of each, on all cores.

    An input that takes over `timeout_each` seconds is given up, and the others go on. At the end `Undecided` is then
    raised, whose `finished` is the list with `None` at its `positions`.
    """
    job = Job(limits)
    each = seconds("timeout_each", timeout_each)
    sources = take_each(groups, job)
    handles = [source.handle for source in sources]
    with job as running:
        found, undone = _core.canonical_forms(handles, scheme_number(scheme), each, check, running)
    forms = {position: _form(form, sources[position]) for position, form in found.items()}
    raise_if_undone(undone, [forms.get(position) for position in range(len(handles))])
    return list(forms.values())


@dataclass(frozen=True)
class Identity:
    """Which group this is. Within one scheme, two of these are equal just when their groups are isomorphic."""

    id: str
    order: int = field(repr=False)
    known_as: tuple[str, ...] = field(compare=False)
    """Its usual names, from the most telling. Only groups of p-class at most 2 get any."""
    small_group: int | None = field(compare=False)
    """Its number in the SmallGroups library, if a catalogue has its order."""
    code: int | None = field(repr=False, compare=False)
    """GAP's `PcGroupCode(code, order)` is the canonical group. A code of over two million bits is left out."""


def identify(
    g: object, *, scheme: SupportsIndex | None = None, check: bool = False, **limits: Unpack[Limits]
) -> Identity:
    """Names a group, as `baer id` does. The scheme is 2 unless another is asked for.

    >>> found = identify(Space(2, [[[0, 1], [1, 0]]], [[1, 1]]))
    >>> found.order, found.small_group, found.known_as[0]
    (8, 4, 'quaternion')
    """
    job = Job(limits)
    source = take(g, job)
    prefers_first_scheme = scheme is None and scheme_variable() == 1
    with job as running:
        found = _core.identify(source.handle, scheme_number(scheme), prefers_first_scheme, check, running)
    return Identity(found["id"], found["order"], tuple(found["known_as"]), found["small_group"], found["code"])


def _shown(number: int) -> str:
    return str(number) if number.bit_length() <= 256 else f"about 10^{math.log10(number):.1f}"


@dataclass(frozen=True, repr=False)
class Automorphisms:
    """The answer of `automorphisms`.

    An autometry is an A in GL(n, q) that takes the space to itself, or that an automorphism induces on G/Phi(G).
    """

    order: int | None
    """The order of Aut(G). A space has none unless q is an odd prime or it has `powers`."""
    inner_order: int | None
    autometry_order: int
    generators: list[Any]
    """Witnesses that generate the autometries. Beyond p-class 2, generators of Aut(G), as dicts of words."""
    generation_is_proved: bool
    """If not, which takes a huge field, they generate it with probability over 1 - 2^-64. The orders are exact."""
    _group: object = field(compare=False)
    check_error_bound: float | None = None
    """With `check`, and where membership can be tested: the chance that the check passes a wrong order."""

    @property
    def outer_order(self) -> int | None:
        return self.order // self.inner_order if self.order and self.inner_order else None

    def maps(self, **limits: Unpack[Limits]) -> list[dict[Any, Any]]:
        """Generators of Aut(G), each with the images of the group's own generators.

        Up to p-class 2 the lifts of `generators` come first, and then nm maps that act trivially on G/Phi(G).
        """
        if self.order is None:
            raise InvalidInput("these are the autometries of a space; pass space.group() for a group's automorphisms")
        job = Job(limits)
        group = take(self._group, job)
        if group.handle.p_class() > 2:
            return [group.map(words.items(), group) for words in self.generators]
        with job as running:
            found = _core.generating_maps(group.handle, self.generators, running)
        return [group.map(pairs, group) for pairs in found]

    def __repr__(self) -> str:
        order = "" if self.order is None else f"of order {_shown(self.order)}, "
        return f"<Automorphisms {order}with {_shown(self.autometry_order)} autometries>"


def automorphisms(g: object, *, check: bool = False, **limits: Unpack[Limits]) -> Automorphisms:
    """The automorphism group of a group, and the autometry group of its space.

    `check` confirms the order without trusting the search, and raises `InternalError` if that fails.

    >>> quaternions = Space(2, [[[0, 1], [1, 0]]], powers=[[1, 1]])
    >>> automorphisms(quaternions)
    <Automorphisms of order 24, with 6 autometries>
    """
    job = Job(limits)
    handle = take(g, job).handle
    with job as running:
        found = _core.automorphisms(handle, check, running)
    witnesses = [Witness(*pair) for pair in found["generators"]]
    return Automorphisms(
        order=found["order"],
        inner_order=found["inner_order"],
        autometry_order=found["autometry_order"],
        generators=witnesses if found["maps"] is None else [dict(pairs) for pairs in found["maps"]],
        generation_is_proved=found["generation_is_proved"],
        _group=g,
        check_error_bound=found["check_error_bound"],
    )
