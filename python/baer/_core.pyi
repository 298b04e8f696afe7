from collections.abc import Callable, Sequence
from typing import Self, TypeAlias, TypedDict, final, type_check_only

from ._job import Running

_Rows: TypeAlias = list[list[int]]
_Pair: TypeAlias = tuple[_Rows, _Rows]
_Images: TypeAlias = list[tuple[str, str]]
_Undone: TypeAlias = dict[int, str]
_Reading: TypeAlias = tuple[str | None, int | None, Sequence[tuple[str, int]], bool, bool, int | None]

__all__ = [
    "VERSION",
    "Handle",
    "Listing",
    "automorphisms",
    "canonical_forms",
    "classify",
    "count",
    "generating_maps",
    "identify",
    "isomorphism",
    "read",
]

VERSION: str

@final
class Handle:
    def __new__(
        cls,
        q: int,
        n: int,
        matrices: Sequence[Sequence[Sequence[object]]],
        powers: Sequence[Sequence[object]] | None,
        convert: Callable[[object, int, int, str], int],
    ) -> Self: ...
    @staticmethod
    def random(q: int, n: int, m: int, seed: int, powers: bool) -> Handle: ...
    def shape(self) -> tuple[int, int, int, int]: ...
    def p_class(self) -> int: ...
    def matrices(self) -> list[_Rows]: ...
    def powers(self) -> _Rows | None: ...
    def is_group(self) -> bool: ...
    def names(self) -> list[str]: ...
    def to_space(self) -> Handle: ...
    def to_group(self) -> Handle: ...
    def scrambled(self, seed: int) -> Handle: ...
    def write(self, format: str, name: str | None) -> str: ...

@final
class Listing:
    def __new__(cls, q: int, n: int, m: int, p_class_2: bool, scheme: int | None) -> Self: ...
    def step(self, units: int, job: Running) -> tuple[list[tuple[str, Handle, int, int | None]], bool]: ...

def read(
    file: str, data: bytes, reading: _Reading, job: Running
) -> list[tuple[Handle, str | None, list[str], bool]]: ...

@type_check_only
class _Verdict(TypedDict):
    certain: bool
    witness: _Pair | None
    map: _Images | None
    reason: str | None
    quotient: bool
    check_error_bound: float | None

@type_check_only
class _Form(TypedDict):
    id: str
    form: Handle
    witness: _Pair | None
    map: _Images | None

@type_check_only
class _Identity(TypedDict):
    id: str
    order: int
    known_as: list[str]
    small_group: int | None
    code: int | None

@type_check_only
class _Symmetry(TypedDict):
    order: int | None
    inner_order: int | None
    autometry_order: int
    generators: list[_Pair]
    maps: list[_Images] | None
    generation_is_proved: bool
    check_error_bound: float | None

def isomorphism(g: Handle, h: Handle, error: float | None, seed: int | None, check: bool, job: Running) -> _Verdict: ...
def canonical_forms(
    all: Sequence[Handle], scheme: int | None, timeout_each: float | None, check: bool, job: Running
) -> tuple[dict[int, _Form], _Undone]: ...
def identify(g: Handle, scheme: int | None, prefers_first_scheme: bool, check: bool, job: Running) -> _Identity: ...
def automorphisms(g: Handle, check: bool, job: Running) -> _Symmetry: ...
def generating_maps(g: Handle, generators: Sequence[_Pair], job: Running) -> list[_Images]: ...
def classify(
    all: Sequence[Handle], scheme: int | None, timeout_each: float | None, job: Running
) -> tuple[list[tuple[str, list[int]]], _Undone]: ...
def count(q: int, n: int, m: int | None, p_class_2: bool, job: Running) -> int: ...
