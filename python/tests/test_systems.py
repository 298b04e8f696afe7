"""The groups and matrices of real SymPy, Sage and libgap. Each system checks the maps itself."""

# ruff: noqa: ANN401

import importlib
import subprocess
import sys
from typing import Any

import pytest
from sympy import Matrix
from sympy.combinatorics import DihedralGroup, Permutation, PermutationGroup, SymmetricGroup
from sympy.combinatorics.fp_groups import FpGroup
from sympy.combinatorics.free_groups import free_group

import baer

PLANE = baer.Space(3, [[[0, 1], [2, 0]]])


@pytest.fixture(scope="module")
def sage() -> Any:
    names = importlib.import_module("sage.all__sagemath_modules")
    vars(names).update(vars(importlib.import_module("sage.all__sagemath_groups")))
    vars(names).update(libgap=importlib.import_module("sage.libs.gap.libgap").libgap)
    return names


def affine() -> Any:
    s, t = Permutation([[0, 3, 6], [1, 4, 7], [2, 5, 8]]), Permutation([[3, 4, 5], [6, 8, 7]])
    return PermutationGroup(s * t, t, s * t * t * s)


def test_no_system_is_imported() -> None:
    code = "import baer, sys; baer.count(3, 2, 1); sys.exit(bool({'numpy', 'sympy', 'sage'} & set(sys.modules)))"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_sympy_maps_keep_the_relations() -> None:
    free, a, b = free_group("a, b")
    c = a**-1 * b**-1 * a * b
    cases = [([a**3, b**3, (a * b) ** 3, (a**-1 * b) ** 3], affine()), ([a**4, b**2, c * a**2], DihedralGroup(4))]
    cases += [([a**16, b**2, (a * b) ** 2], DihedralGroup(16))]
    for relators, target in cases:
        images = baer.isomorphism(FpGroup(free, relators), target).map
        assert images and PermutationGroup(list(images.values())).order() == target.order()
        for relator in relators:
            value = target.identity
            for letter in relator.letter_form_elm:
                value *= images[letter] if letter in images else ~images[letter**-1]
            assert value.is_Identity
        back = baer.isomorphism(target, FpGroup(free, relators)).map
        assert back and list(back) == list(target.generators) and all(word in free for word in back.values())


def test_sympy_automorphisms_generate_the_group() -> None:
    group = affine()
    elements, found, actions = list(group.elements), baer.automorphisms(group), []
    for images in found.maps():
        whole, pending = {group.identity: group.identity}, [group.identity]
        for x in pending:
            for g, image in images.items():
                pending += [] if x * g in whole else [x * g]
                assert whole.setdefault(x * g, whole[x] * image) == whole[x] * image
        actions.append(Permutation([elements.index(whole[x]) for x in elements]))
    assert PermutationGroup(actions).order() == found.order == 432
    assert (found.inner_order, found.outer_order) == (9, 48)


def test_sympy_edge_cases() -> None:
    assert baer.Space(3, [Matrix([[0, 1], [-1, 0]])]) == PLANE
    assert baer.automorphisms(PermutationGroup()).order == 1
    for group in [SymmetricGroup(3), DihedralGroup(6), FpGroup(free_group("a, b")[0], [])]:
        with pytest.raises(baer.InvalidInput, match="the group's generators"):
            baer.canonical_form(group)


def is_isomorphism(gap: Any, g: Any, h: Any, images: Any) -> bool:
    found = gap.GroupHomomorphismByImages(g, h, list(images), list(images.values()))
    return bool(found != gap.eval("fail") and found.IsBijective())


@pytest.mark.parametrize(
    "name",
    [
        "SmallGroup(729, 469)",
        "SmallGroup(27, 4)",
        "SmallGroup(32, 49)",
        "SmallGroup(4, 2)",
        "SmallGroup(64, 32)",
        "SmallGroup(81, 9)",
    ],
)
def test_libgap_in_every_representation(sage: Any, name: str) -> None:
    gap = sage.libgap
    pc = gap.eval(name)
    own = list(pc.GeneratorsOfGroup())
    mixed = pc.Subgroup([own[0] * own[-1], *own[1:], pc.One()])
    forms = [pc, mixed, pc.IsomorphismPermGroup().Image(), pc.IsomorphismFpGroup().Image()]
    forms += [gap.eval("SylowSubgroup(GL(3, 9), 3)")] if pc.Size() == 729 else []
    for g in forms:
        for h in forms:
            assert is_isomorphism(gap, g, h, baer.isomorphism(g, h).map)
    found = baer.automorphisms(mixed)
    assert found.order == pc.AutomorphismGroup().Size()
    assert all(is_isomorphism(gap, mixed, mixed, images) for images in found.maps())


def test_libgap_groups_are_taken_just_when_they_are_p_groups(sage: Any) -> None:
    taken = []
    for group in [group for order in (1, 12, 16, 81) for group in sage.libgap.AllSmallGroups(order)]:
        if group.IsPGroup():
            taken.append(group)
        else:
            with pytest.raises(baer.InvalidInput):
                baer.canonical_form(group)
    assert len(baer.classify(taken * 2)) == len(taken)


def test_sage_groups(sage: Any) -> None:
    free = sage.FreeGroup("a, b")
    a, b = free.gens()
    rows = [[[1, 1, 0], [0, 1, 0], [0, 0, 1]], [[1, 0, 0], [0, 1, 1], [0, 0, 1]]]
    forms = [
        sage.PermutationGroup(
            [[("a", "d", "g"), ("b", "e", "h"), ("c", "f", "i")], [("d", "e", "f"), ("g", "i", "h")]],
            domain="abcdefghi",
        ),
        sage.MatrixGroup([sage.matrix(sage.GF(3), x) for x in rows]),
        free / [a**3, b**3, (a * b) ** 3, (a / b) ** 3],
    ]
    for g in forms:
        for h in forms:
            images = baer.isomorphism(g, h).map
            assert images and list(images) == list(g.gens()) and all(y.parent() is h for y in images.values())
            images = {sage.libgap(x): sage.libgap(y) for x, y in images.items()}
            assert is_isomorphism(sage.libgap, g.gap(), h.gap(), images)
    dihedral = sage.DihedralGroup(8)
    assert all(y.parent() is dihedral for images in baer.automorphisms(dihedral).maps() for y in images.values())
    assert list(baer.canonical_form(dihedral).map or {}) == list(dihedral.gens())
    assert baer.is_isomorphic(dihedral, free / [a**2, b**2, (a * b) ** 8])
    assert baer.automorphisms(sage.QuaternionMatrixGroupGF3()).order == 24
    assert baer.count(q=sage.Integer(3), n=sage.Integer(4), m=sage.Integer(3)) == 6


def test_sage_and_libgap_matrices(sage: Any) -> None:
    z = sage.GF(9, "z").gen()
    plane = sage.matrix([[0, z + 2], [-z - 2, 0]])
    assert baer.Space(9, [plane]) == baer.Space(9, sage.libgap([plane])) == baer.Space(9, [[[0, 5], [7, 0]]])
    for ring in (sage.GF(3), sage.ZZ, sage.Zmod(3)):
        plane = sage.matrix(ring, [[0, 1], [-1, 0]])
        assert baer.Space(3, [plane]) == baer.Space(3, [sage.libgap(plane)]) == PLANE
    other = sage.GF(9, "i", modulus=[1, 0, 1]).gen()
    for q, x in [(3, sage.GF(5)(1)), (3, z), (9, other), (3, sage.libgap(z)), (5, sage.libgap.Z(3))]:
        with pytest.raises(baer.InvalidInput, match="matrix 1, row 1, column 2"):
            baer.Space(q, [[[0, x], [-x, 0]]])
