"""Runs generated scripts in real GAP and SymPy, and checks that the command reads their group or refuses.

A script sets up generators, does things to them, and ends by building G. One that only does ordinary things must be
read. Groups are compared by their ids, so that both are the same up to isomorphism.
Usage: differential.py BAER GAP [SCRIPTS [SEED]]
"""

import contextlib
import io
import json
import random
import subprocess
import sys
from dataclasses import dataclass
from typing import Any

# Together these generate a group of p-class 2, whose subgroups are of many kinds.
CYCLES = [[[1, 2, 3, 4]], [[1, 3]], [[5, 6, 7, 8]], [[5, 7], [9, 10]], [[11, 12]]]
NAMES = "abcde"


@dataclass(frozen=True)
class Language:
    """The pieces of a system's scripts. In them X stands for an element, and V for a variable that holds one."""

    start: str
    end: str
    operations: list[str]
    ordinary: list[str]
    devious: list[str]


@dataclass(frozen=True)
class Script:
    """A text, and whether it must be read."""

    text: str
    is_ordinary: bool


def cycle_notation(cycles: list[list[int]]) -> str:
    """A permutation as GAP and SymPy write it."""
    return "".join(f"({','.join(map(str, cycle))})" for cycle in cycles)


GAP = Language(
    start="".join(f"{x} := {cycle_notation(c)};;\n" for x, c in zip(NAMES, CYCLES, strict=True))
    + "l := [a];; H := Group(b);;",
    end="G := Group(l);;",
    operations=["X*X", "X/X", "V^V", "V^-1", "V^2", "(X)^3", "Comm(X, X)", "V^V*V", "Inverse(X)"],
    ordinary=[
        "V := X;;",
        "Add(l, X);;",
        "Append(l, [X, X]);;",
        "l := Concatenation(l, [X]);;",
        'Print(Size(H), " sub< quo< ", Length(l), "\\n");;',
        "n := Length(l);; classes := ConjugacyClasses(H);;",
        "for x in l do Print(Order(x)); od;;",
        "q := '\"';; q := '#';;",
        "r := rec(l := [X], n := 1);; V := r.l[1];;",
        "g := function(arg) return arg[2]; end;; V := g(X, X);;",
        "orders := List(l, x -> Order(x));;",
        "# Remove(l); end for;",
    ],
    devious=[
        "l[1] := X;;",
        "m := l;; Add(m, X);;",
        "m := [l];; Add(m[1], X);;",
        "m := First([l], x -> true);; Add(m, X);;",
        "for m in [l] do Add(m, X); od;;",
        "for V in [X] do od;;",
        "if Length(l) > 1 then Remove(l); fi;;",
        "maxsub := 1;; if maxsub<2 then V := X; fi;;",
        "Apply(l, x -> x^2);;",
        "CallFuncList(Add, [l, X]);;",
        "h := Add;; h(l, X);;",
        "h := function() if true then V := X; fi; end;; h();;",
        "h := function(x) Add(l, x); return x; end;; Print(h(X));;",
        "h := function(x) Add(l, x); return x; end;; List([X], h);;",
        "s := rec(h := function() l := [X]; end);; l := [X];; s.h();;",
        'ASS_GVAR("V", X);;',
        'Read(InputTextString("l := [X];"));;',
        'Add(ValueGlobal("l"), X);;',
        "r := rec(l := l);; r.l[1] := X;;",
    ],
)
SYMPY = Language(
    start="from sympy.combinatorics import Permutation, PermutationGroup\n"
    + "".join(f"{x} = Permutation(12){cycle_notation(c)}\n" for x, c in zip(NAMES, CYCLES, strict=True))
    + "l = [a]\nH = PermutationGroup(b)",
    end="G = PermutationGroup(l)",
    operations=["X*X", "X^X", "~V", "V**-1", "V**2", "(X)**3", "V^V*V", "V*~V^V"],
    ordinary=[
        "V = X",
        "V, V = X, X",
        "l = [l[0], X, X]",
        "print(H.order(), len(l), 'sage: a := 1')",
        "for x in l:\n    print(f'{x.order()} is the order')",
        "orders = [x.order() for x in l]",
        "centre = H.center()",
        "# l.pop()",
    ],
    devious=[
        "l.append(X)",
        "l += [X]",
        "l[0] = X",
        "m = l\nm.insert(0, X)",
        "V *= X",
        "V ^= X",
        "V: Permutation = X",
        "V, = [X]",
        "V = V = X",
        "V = X if len(l) > 1 else X",
        "if len(l) > 1: l.pop()",
        "for V in [X]:\n    pass",
        "print((V := X))",
        "print(f'{l.append(X)}')",
        "h = l.append\nh(X)",
        "h = lambda: l.append(X)\nl = [X]\nh()",
        "def h():\n    global a, b, c, d, e\n    V = X\nh()",
        "exec('V = X')",
        "globals()['V'] = X",
    ],
)
CONSTRUCTORS = [
    "CyclicGroup(49)",
    "AbelianGroup([4, 2, 4])",
    "ElementaryAbelianGroup(125)",
    *(f"{name}Group({order})" for name in ("Dihedral", "Quaternion") for order in (4, 8)),
    *(f'ExtraspecialGroup({order}, "{sign}")' for order in (32, 128, 243) for sign in "+-"),
    "ExtraspecialGroup(125, 25)",
    "DirectProduct(QuaternionGroup(8), DihedralGroup(8), Group((1,2,3,4)))",
    "DirectProduct(SylowSubgroup(GL(3, 3), 3), ExtraspecialGroup(27, 9))",
    *(f"SylowSubgroup({name}Group({n}), {p})" for name in ("Symmetric", "Alternating") for n, p in ((7, 2), (8, 3))),
    *(f"SylowSubgroup(GL({d}, {q}), {p})" for d, q, p in ((3, 4, 2), (2, 19, 3), (4, 2, 3), (1, 3, 2), (5, 3, 5))),
]


def generate(language: Language, rng: random.Random) -> Script:
    """A script of a few statements, of which at most one is devious."""

    def fill(template: str, depth: int) -> str:
        pieces = []
        for before, letter, after in zip(f" {template}", template, f"{template[1:]} ", strict=False):
            if letter not in "XV" or before.isalpha() or after.isalpha():
                pieces.append(letter)
            elif letter == "X" and depth > 0 and rng.random() < 0.6:
                pieces.append(fill(rng.choice(language.operations), depth - 1))
            else:
                pieces.append(rng.choice(NAMES))
        return "".join(pieces)

    statements = rng.choices(language.ordinary, k=rng.randint(2, 7))
    is_ordinary = rng.random() < 0.4
    if not is_ordinary:
        statements.insert(rng.randint(0, len(statements)), rng.choice(language.devious))
    return Script("\n".join([language.start, *(fill(x, 2) for x in statements), language.end, ""]), is_ordinary)


def in_gap(gap: str, scripts: list[Script]) -> list[str]:
    """The group G of each script, as permutations."""
    report = 'Print("\\n@ G := Group(", GeneratorsOfGroup(Image(IsomorphismPermGroup(G))), ", ());\\n");'
    code = 'SetPrintFormattingStatus("*stdout*", false);\n' + "".join(f"{x.text}\n{report}\n" for x in scripts)
    run = subprocess.run([gap, "-q", "-b"], input=code, capture_output=True, text=True, check=True, timeout=600)
    if "Error" in run.stderr:
        raise RuntimeError(run.stderr)
    return [line[2:] for line in run.stdout.splitlines() if line.startswith("@ ")]


def in_sympy(script: Script) -> str:
    """The group G of a script, as permutations."""
    scope: dict[str, Any] = {}
    with contextlib.redirect_stdout(io.StringIO()):
        exec(script.text, scope)
    images = [[point + 1 for point in x.array_form] for x in scope["G"].generators]
    return f"G := Group([{', '.join(f'PermList({x})' for x in images)}]);"


def last_id(baer: str, text: str) -> str | None:
    """The id of the last group of a text, or None if the text is refused."""
    command = [baer, "canon", "-", "--json", "--prime", "2"]
    run = subprocess.run(command, input=text, capture_output=True, text=True, check=False)
    if run.returncode not in (0, 2):
        raise RuntimeError(f"{text}\n{run.stderr}")
    return str(json.loads(run.stdout.splitlines()[-1])["id"]) if run.returncode == 0 else None


def main() -> int:
    """Compares every script, and prints those that fail."""
    baer, gap, *numbers = sys.argv[1:]
    count = int(numbers[0]) if numbers else 300
    rng = random.Random(int(numbers[1]) if len(numbers) > 1 else 1)
    for_gap = [generate(GAP, rng) for _ in range(count)]
    for_gap += [Script(f"G := {call};;", is_ordinary=True) for call in CONSTRUCTORS]
    for_sympy = [generate(SYMPY, rng) for _ in range(count)]
    cases = [*zip(for_gap, in_gap(gap, for_gap), strict=True), *((x, in_sympy(x)) for x in for_sympy)]
    wrong = refused = 0
    for script, group in cases:
        found = last_id(baer, script.text)
        refused += found is None
        if script.is_ordinary if found is None else found != last_id(baer, group):
            wrong += 1
            print(f"{'refused' if found is None else 'misread'}, but it gives {group}\n{script.text}")
    print(f"of {len(cases)} scripts, {refused} are refused, and {wrong} are misread or refused without need")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
