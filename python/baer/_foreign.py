"""The groups of SymPy, Sage and libgap: their text for the reader, and words back as their own elements.

Nothing of a package is imported until one of its groups arrives.
"""

# ruff: noqa: ANN401

import importlib
import json
import re
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from ._entries import is_libgap
from ._errors import InvalidInput


@dataclass(frozen=True)
class Foreign:
    """A group as `text`, whose generators stand for `elements`. The user's own `generators` are the first of them."""

    text: str
    generators: list[Any]
    elements: list[Any]
    identity: Any
    export: Callable[[Any], Any] = lambda x: x

    def value(self, word: str, names: Sequence[str]) -> Any:
        """The element that a word such as `a*b^2*[a,b]` spells."""
        letters = {"1": self.identity, **dict(zip(names, self.elements, strict=False))}
        tokens = ["", *reversed(re.findall(r"[][(),*^]|[^][(),*^\s]+", word))]

        def factor() -> Any:
            token = tokens.pop()
            x = product() if token in ("[", "(") else letters[token]
            if token in ("[", "(") and tokens.pop() == ",":
                y, _ = product(), tokens.pop()
                x = x**-1 * y**-1 * x * y
            while tokens[-1] == "^":
                tokens.pop()
                x = x ** int(tokens.pop())
            return x

        def product() -> Any:
            x = factor()
            while tokens[-1] == "*":
                tokens.pop()
                x = x * factor()
            return x

        return self.export(product())


def _word(syllables: Iterable[tuple[int, Any]]) -> str:
    return "*".join(f"g{i + 1}^{e}" for i, e in syllables if e != 0) or "1"


def _presentation(count: int, relations: Iterable[str]) -> str:
    names = ", ".join(f"g{i + 1}" for i in range(count))
    return f"<{names} |\n" + ",\n".join(relations) + ">" if count else "Group(());"


def _pc_json(pcgs: Any, generators: list[Any]) -> str:
    """A pc presentation with `generators` as words, for a group of p-class 3 or more."""
    sequence, p = list(pcgs), int(pcgs.RelativeOrders()[0])

    def word(x: Any) -> list[tuple[int, int]]:
        return [(i, int(e)) for i, e in enumerate(pcgs.ExponentsOfPcElement(x).sage(), 1) if e]

    numbered = list(enumerate(sequence, 1))
    commutators = ((j, i, x.Comm(y)) for j, x in numbered for i, y in numbered[: j - 1])
    keys = {
        "length": len(sequence),
        "powers": [(i, word(x**p)) for i, x in numbered],
        "commutators": [(j, i, word(value)) for j, i, value in commutators if not value.IsOne()],
    }
    if generators != sequence:
        keys["generators"] = [word(x) for x in generators]
    return json.dumps({"q": p, "pc": keys})


def _polycyclic(group: Any, generators: list[Any]) -> tuple[str, list[Any]]:
    """Any finite p-group, on its generators and, up to p-class 2, a polycyclic sequence after them."""
    if not group.IsFinite():
        raise InvalidInput("the group is infinite")
    if not group.IsPGroup():
        raise InvalidInput(f"the group has order {group.Size()}, so it is no p-group")
    to_pc = group.IdentityMapping() if group.IsPcGroup() else group.IsomorphismPcGroup()
    if not to_pc.Image().Pcgs().IsPrimeOrdersPcgs():
        to_pc = to_pc * to_pc.Image().IsomorphismRefinedPcGroup()
    pcgs, own = to_pc.Image().Pcgs(), [to_pc.ImagesRepresentative(x) for x in generators]
    sequence = list(pcgs)
    if to_pc.Image().PClassPGroup() > 2:
        return _pc_json(pcgs, own), generators
    start = 0 if own == sequence else len(own)

    def word(x: Any) -> str:
        return _word(enumerate(pcgs.ExponentsOfPcElement(x).sage(), start))

    relations = [f"g{i + 1} = {word(x)}" for i, x in enumerate(own[:start])]
    for j, (x, p) in enumerate(zip(sequence, pcgs.RelativeOrders(), strict=True)):
        relations.append(f"g{start + j + 1}^{p} = {word(x**p)}")
        relations += (f"[g{start + j + 1}, g{start + i + 1}] = {word(x.Comm(y))}" for i, y in enumerate(sequence[:j]))
    elements = generators[:start] + [to_pc.PreImagesRepresentative(x) for x in sequence]
    return _presentation(len(elements), relations), elements


def _of_gap(group: Any, elements: list[Any]) -> tuple[str, list[Any]]:
    if not elements:
        return "Group(());", []
    if group.IsPermGroup():
        return f"Group({', '.join(str(x.String()) for x in elements)});", elements
    if group.IsFFEMatrixGroup() and group.FieldOfMatrixGroup().Size() <= 2**16:
        plain = group.parent().eval("g -> List([1 .. NrRows(g)], i -> List([1 .. NrCols(g)], j -> g[i, j]))")
        return f"Group({', '.join(str(plain(x).String()) for x in elements)});", elements
    if group.IsFpGroup() and not group.HasSize():
        # GAP would search without end in an infinite group, whereas the reader has limits.
        words = (relator.ExtRepOfObj().sage() for relator in group.RelatorsOfFpGroup())
        relators = (_word(zip((i - 1 for i in word[::2]), word[1::2], strict=True)) for word in words)
        return _presentation(len(elements), relators), elements
    return _polycyclic(group, elements)


def _is_instance(value: object, module: str, name: str) -> bool:
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def describe(group: Any) -> Foreign:
    if _is_instance(group, "sympy.combinatorics.perm_groups", "PermutationGroup"):
        own = list(group.generators)
        text = ", ".join(f"PermList({[i + 1 for i in x.array_form]})" for x in own)
        return Foreign(f"Group({text});", own, own, group.identity)
    if _is_instance(group, "sympy.combinatorics.fp_groups", "FpGroup"):
        own, index = list(group.generators), group.free_group.symbols.index
        relators = (_word((index(x), e) for x, e in relator.array_form) for relator in group.relators)
        return Foreign(_presentation(len(own), relators), own, own, group.identity)
    if is_libgap(group) and group.IsGroup():
        own = list(group.GeneratorsOfGroup())
        text, elements = _of_gap(group, own)
        return Foreign(text, own, elements, group.One())
    if _is_instance(group, "sage.groups.group", "Group") and hasattr(group, "gap"):
        own = list(group.gens())
        inner = importlib.import_module("sage.libs.gap.libgap").libgap(group)
        text, elements = _of_gap(inner, [inner.parent()(x) for x in own])
        return Foreign(text, own, elements, inner.One(), group)
    raise TypeError(
        "expected a Space, a group from read or parse, or a permutation, matrix, polycyclic or finitely presented "
        f"group of SymPy, Sage or libgap, not {type(group).__name__}"
    )
