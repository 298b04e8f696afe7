"""The module on its own, against the command and known figures."""

import base64
import copy
import doctest
import gzip
import json
import multiprocessing
import pickle
import signal
import subprocess
import sys
import sysconfig
import threading
import time
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import baer

ROOT = Path(__file__).parents[2]
PLANE = [[0, 1], [-1, 0]]
DIHEDRAL = "<r, s | r^8, s^2, (r*s)^2>"


def command(*arguments: object, text: str = "") -> list[Any]:
    """The JSON of the command that came with the module."""
    line = [str(Path(sysconfig.get_path("scripts"), "baer")), *map(str, arguments), "--json"]
    return [json.loads(x) for x in subprocess.run(line, input=text, capture_output=True, text=True).stdout.splitlines()]


def hard(seed: int = 0) -> baer.Space:
    return baer.Space.random(3, 32, 32, seed=seed)


def holds(witness: baer.Witness, g: baer.Space, h: baer.Space) -> bool:
    a, d = np.array(witness.A), np.array(witness.D)
    return bool(a.any() and not ((a.T @ np.array(g.matrices) @ a - np.tensordot(d, h.matrices, 1)) % g.q).any())


@pytest.mark.parametrize("name", ["baer", "baer._answers", "baer._census", "baer._reading", "baer._space"])
def test_docstrings(name: str) -> None:
    result = doctest.testmod(sys.modules[name])
    assert result.attempted and not result.failed


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_manual(page: str, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(ROOT)
    text = Path(page).read_text(encoding="utf-8").replace("```", "")
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, page, page, 0))
    assert result.attempted and not result.failed


def test_witnesses_hold() -> None:
    g = baer.Space.random(5, 5, 3, seed=1)
    h = g.scrambled(2)
    verdict, form = baer.isomorphism(g, h), baer.canonical_form(h)
    assert verdict.witness and holds(verdict.witness, g, h) and not holds(verdict.witness, g, g)
    assert form.witness and form.space and holds(form.witness, h, form.space)
    assert all(holds(witness, g, g) for witness in baer.automorphisms(g).generators)
    no = baer.isomorphism(g, baer.Space.random(5, 5, 2))
    assert (bool(no), no.certain, no.witness, no.verdict) == (False, True, None, "not-isomorphic")


@pytest.mark.parametrize("scheme", [1, 2])
def test_the_command_agrees(scheme: int, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("BAER_SCHEME", str(scheme))
    spaces = [baer.Space.random(3, 4, 2, seed=seed, p_class_2=scheme == 2 and seed < 9) for seed in range(30)]
    text = "".join(space.write() for space in spaces)
    assert baer.parse(text) == spaces
    assert [form.id for form in baer.canonical_forms(spaces)] == [x["id"] for x in command("canon", "-", text=text)]
    classes = [(x["id"], x["members"]) for x in command("classify", "-", text=text)]
    assert [(found.id, found.members) for found in baer.classify(iter(spaces))] == classes
    orders = [int(x["group_aut_order"]) for x in command("aut", "-", text=text)]
    assert [baer.automorphisms(space).order for space in spaces] == orders


def test_maps_pass_the_commands_check() -> None:
    paths = [ROOT / "data/heisenberg-27.table.csv", ROOT / "data/heisenberg-27.permutations.g"]
    for first, second in (paths, paths[::-1]):
        verdict = baer.isomorphism(baer.read(first)[0], baer.read(second)[0])
        assert verdict.witness
        claim = {"verdict": verdict.verdict, "witness": verdict.witness._asdict(), "map": verdict.map}
        assert command("verify", first, second, "-", text=json.dumps(claim)) == [{"valid": True}]


def test_arrays_and_large_integers() -> None:
    plane = baer.Space(3, [PLANE])
    assert baer.Space(np.int64(3), np.array([PLANE], dtype=np.int8)) == baer.Space(3, [np.array(PLANE)]) == plane
    assert baer.Space(3, [[(0, 3**90 + 1), (np.int64(2), 0)]]) == plane
    assert baer.Space(3, np.zeros((0, 4, 4), dtype=int)) == baer.Space(3, [], n=4)
    assert baer.automorphisms(baer.Space(3, [], n=12)).order == np.prod([3**12 - 3**i for i in range(12)], dtype=object)
    with pytest.warns(baer.Notice, match="dependent"):
        assert baer.Space(3, [PLANE, PLANE]) == plane


@pytest.mark.parametrize(
    ("call", "kind", "message"),
    [
        (lambda: baer.Space(6, [PLANE]), ValueError, "6"),
        (lambda: baer.Space(-3, [PLANE]), ValueError, "q must be at least 0"),
        (lambda: baer.Space(3, []), ValueError, "needs n"),
        (lambda: baer.Space(3, [], n=10**9), ValueError, "limits"),
        (lambda: baer.Space(3, PLANE), TypeError, "each row of matrix 1 must be a list"),
        (lambda: baer.Space(3, [[[0, 1], [1, 0]]]), ValueError, "matrix 1"),
        (lambda: baer.Space(3, [PLANE, [[0, 1], [2]]]), ValueError, "matrix 2: row 2 has 1"),
        (lambda: baer.Space(3, np.array([PLANE]) / 2), TypeError, "matrix 1, row 1, column 1: .* not float"),
        (lambda: baer.Space(9, [PLANE]), ValueError, "row 2, column 1: -1 is not in 0..9"),
        (lambda: baer.Space(3, [PLANE], [[1]]), ValueError, "powers"),
        (lambda: baer.parse("<a, b | a^^2>"), baer.InvalidInput, "<text>:1:"),
        (lambda: baer.read(ROOT / "data/pencil.txt", prime=3), ValueError, "pass let={'w': N}"),
        (lambda: baer.parse("", format="word"), ValueError, "choose from json"),
        (lambda: baer.parse("<a | a^p>", prime=4), ValueError, "expected a prime"),
        (lambda: baer.parse("<a, b | a^3, b^3>"), ValueError, "pass p_class=C"),
        (lambda: baer.parse(DIHEDRAL, p_class=0), ValueError, "at least 1"),
        (lambda: baer.parse(DIHEDRAL, p_class=3, quotient=True), ValueError, "cannot be given"),
        (lambda: baer.parse(DIHEDRAL)[0].matrices, ValueError, "p-class 3"),
        (lambda: baer.canonical_form(baer.parse(DIHEDRAL)[0], scheme=1), ValueError, "no scheme 1"),
        (lambda: baer.read("no such file"), FileNotFoundError, "no such file"),
        (lambda: baer.classify([baer.Space(3, [PLANE]), "G"]), TypeError, "input 1: expected a Space"),
        (lambda: baer.canonical_form(baer.Space(3, [PLANE], [[1, 0]]), scheme=1), ValueError, "no scheme 1"),
        (lambda: baer.canonical_form(baer.Space(3, [PLANE]), scheme=99), ValueError, "expected a scheme"),
        (lambda: baer.enumerate(q=3, n=3, m=4), ValueError, "m = 4"),
        (lambda: baer.count(q=3, n=3, m=1, timeout=-1), ValueError, "timeout"),
        (lambda: baer.count(q=3, n=3, m=1, time=1), TypeError, "'time'"),  # type: ignore[call-arg]
        (lambda: baer.automorphisms(baer.Space.random(4, 2, 1)).maps(), ValueError, "autometries of a space"),
    ],
)
def test_bad_input(call: Any, kind: type[Exception], message: str) -> None:  # noqa: ANN401
    with pytest.raises(kind, match=message):
        call()


def test_reading(tmp_path: Path) -> None:
    (tmp_path / "pencil.gz").write_bytes(gzip.compress((ROOT / "data/pencil.txt").read_bytes()))
    groups = [baer.read(tmp_path / "pencil.gz", prime=5, let={"w": w})[0] for w in range(1, 5)]
    assert [found.members for found in baer.classify(groups)] == [[0, 3], [1, 2]]
    with pytest.warns(baer.Notice, match="quotient"):
        (free,) = baer.parse("<a, b | a^3, b^3>", quotient=True)
    assert baer.isomorphism(free, baer.Space(3, [PLANE])).quotient
    with pytest.warns(baer.Notice, match="p-class 2"):
        assert baer.parse("<a, b | a^9, b^3>", p_quotient=True)[0].m == 2


def test_a_space_beside_a_group_is_taken_as_its_group() -> None:
    (group,) = baer.read(ROOT / "data/heisenberg-gf9.matrices.g")
    assert baer.is_isomorphic(baer.Space.random(9, 2, 1), group)
    assert len(baer.classify(baer.parse("Group(());", prime=5) + baer.parse("Group(());"))) == 1


def test_pickling() -> None:
    space, orbit = baer.Space(2, [PLANE], [[0, 0]]), next(baer.enumerate(q=3, n=3, m=1))
    for value in [space, baer.Space(9, [], n=2), orbit, baer.canonical_form(space), baer.isomorphism(space, space)]:
        assert pickle.loads(pickle.dumps(value)) == copy.deepcopy(value) == value
    assert pickle.loads(pickle.dumps(orbit)).id == orbit.id
    groups = [*baer.parse("<a, b | class 2, exponent 3> <u, v, w | class 2, exponent 5>"), space.group()]
    assert [repr(pickle.loads(pickle.dumps(group))) for group in groups] == list(map(repr, groups))


def test_stored_pickles_open() -> None:
    """The file holds objects of the classes of the first release."""
    group, form, found = pickle.loads(base64.b64decode((ROOT / "python/tests/stored.pickle.txt").read_bytes()))
    assert (group.generators, group.order, group.p_class) == (["a", "b"], 27, 2)
    assert form == baer.canonical_form(group) and form.witness and form.group is None
    assert found.order == 432 and found.maps()


def test_groups_of_higher_class() -> None:
    d16, q16, d8 = baer.parse(f"{DIHEDRAL} <i, j | i^8, i^4 = j^2, i^j = i^-1> <r, s | r^4, s^2, (r*s)^2>")
    with pytest.warns(baer.Notice, match="p-class 3"):
        (cut,) = baer.parse("<x, y | x^2, y^2>", p_class=3)
    assert isinstance(cut, baer.Group) and (cut.order, cut.p_class, cut.is_quotient) == (16, 3, True)
    yes, no = baer.isomorphism(d16, cut, check=True), baer.isomorphism(d16, q16, check=True)
    assert yes.quotient and yes.witness is None and list(yes.map or {}) == ["r", "s"]
    assert (bool(no), no.certain, no.check_error_bound) == (False, True, 2**-40)
    assert [found.members for found in baer.classify([d16, q16, d8, cut])] == [[0, 3], [1], [2]]

    found = baer.automorphisms(d16, check=True)
    assert (found.order, found.inner_order, found.autometry_order) == (32, 8, 2)
    assert found.maps() == found.generators == command("aut", "-", text=DIHEDRAL)[0]["generators"]

    form, same, other = baer.canonical_forms([d16, cut, q16], check=True)
    printed = command("canon", "-", text=DIHEDRAL)[0]
    assert form == same != other and len({form, same, other}) == 2
    assert form.group and form.space is None and (form.id, form.map) == (printed["id"], printed["map"])
    assert json.loads(form.group.write())["pc"] == printed["pc"] and r"\langle" in str(form._repr_latex_())

    stored_cut, stored_form, stored_found = pickle.loads(pickle.dumps((cut, form, found)))
    assert stored_cut.generators == ["x", "y"] and baer.canonical_form(stored_cut) == stored_form == form
    assert stored_form.group.write() == form.group.write() and stored_found.maps() == found.maps()


@pytest.mark.skipif(sys.platform != "linux", reason="forking is safe only here")
def test_a_fork_can_work() -> None:
    spaces = [baer.Space.random(3, 4, 2, seed=seed) for seed in range(4)]
    forms = baer.canonical_forms(spaces)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(baer.canonical_form, spaces).get(60) == forms


def test_latex() -> None:
    assert r"0 & z_{1} \\ -z_{1} & 0" in str(baer.Space(5, [PLANE])._repr_latex_())
    assert r"\langle" in str(baer.Space(5, [PLANE]).group()._repr_latex_())
    assert hard()._repr_latex_() is None


def test_listing_and_counting() -> None:
    orbits = list(baer.enumerate(q=3, n=4, m=3))
    assert len(orbits) == baer.count(q=3, n=4, m=3) == 6
    assert [orbit.id for orbit in orbits] == [baer.canonical_form(orbit.scrambled()).id for orbit in orbits]
    assert baer.count(q=3, n=4) == sum(baer.count(q=3, n=4, m=m) for m in range(7))
    # D8, C4 x C2 and Q8.
    assert sorted(orbit.group_aut_order or 0 for orbit in baer.enumerate(q=2, n=2, m=1, p_class_2=True)) == [8, 8, 24]
    assert baer.count(q=2, n=2, m=1, p_class_2=True) == 3


def test_a_listing_is_lazy() -> None:
    listing: Any = baer.enumerate(q=2, n=5, m=4)
    assert next(listing).m == 4 and len(listing._ready) < baer.count(q=2, n=5, m=4) // 2


def test_a_listing_outlives_an_interrupt() -> None:
    stops = iter([True])

    def stop(stage: str, done: int, total: float) -> None:
        if next(stops, False):
            raise KeyboardInterrupt

    listing = baer.enumerate(q=3, n=5, m=3, progress=stop, threads=1)
    found: list[baer.Orbit] = []
    with pytest.raises(KeyboardInterrupt):
        found.extend(listing)
    assert len({*found, *listing}) == baer.count(q=3, n=5, m=3)


def test_a_time_limit_raises_while_other_threads_run() -> None:
    ticks: list[float] = []
    timer = threading.Timer(0.2, lambda: ticks.append(time.monotonic()))
    g, h = hard(), hard(1)
    timer.start()
    with pytest.raises(baer.Undecided, match="time limit"):
        baer.is_isomorphic(g, h, timeout=1.5)
    assert ticks[0] < time.monotonic() - 0.3


def test_ctrl_c() -> None:
    space, began = hard(), time.monotonic()
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        baer.canonical_form(space, timeout=30)
    assert time.monotonic() - began < 10
    assert baer.count(q=3, n=2, m=1, timeout=30) == 1


def test_progress_is_shown_on_request(capsys: pytest.CaptureFixture[str]) -> None:
    with pytest.raises(baer.Undecided):
        baer.canonical_forms([hard()] * 2, timeout=3, progress=True)
    assert "baer: inputs: 0%" in capsys.readouterr().err


def test_a_check_gives_its_bound() -> None:
    g, h = (baer.Space.random(5, 7, 6, seed=seed) for seed in (1, 2))
    assert baer.isomorphism(g, h).check_error_bound is None
    assert baer.isomorphism(g, h, check=True).check_error_bound == 2**-40
    assert baer.automorphisms(g, check=True).check_error_bound == 2**-40
    assert baer.is_isomorphic(g, g.scrambled(), check=True)
    assert baer.canonical_form(g, check=True) == baer.canonical_form(g)


def test_a_hard_input_does_not_starve_the_others() -> None:
    easy, hard = baer.Space.random(3, 4, 2), baer.Space.random(13, 16, 16)
    with pytest.raises(baer.Undecided, match="input 0") as forms:
        baer.canonical_forms([hard, easy], timeout_each=0.5, threads=1)
    assert (forms.value.positions, forms.value.finished) == ([0], [None, baer.canonical_form(easy)])
    with pytest.raises(baer.Undecided) as classes:
        baer.classify([easy, hard, easy.scrambled()], timeout_each=0.5)
    assert [found.members for found in classes.value.finished] == [[0, 2]]
    with pytest.raises(baer.Undecided) as stopped:
        baer.classify([easy, hard], timeout=0.5, threads=1)
    assert (stopped.value.positions, len(stopped.value.finished)) == ([1], 1)


def test_a_group_is_identified_whatever_the_default_scheme(monkeypatch: pytest.MonkeyPatch) -> None:
    heisenberg, wreath = baer.parse("G := SmallGroup(27, 3); H := Group((1,2,3), (1,4,7)(2,5,8)(3,6,9));")
    found = baer.identify(wreath)
    assert (found.order, found.small_group) == (81, 7)
    assert baer.identify(baer.parse(f"PcGroupCode({found.code}, 81)")[0]) == found
    assert baer.identify(heisenberg).id.startswith("2-")
    monkeypatch.setenv("BAER_SCHEME", "1")
    assert baer.identify(heisenberg).id.startswith("1-")
    assert baer.identify(wreath).id == baer.canonical_form(wreath).id == found.id
