"""Isomorphism, canonical forms and automorphisms of finite p-groups, and of alternating matrix spaces.

A group is a `Space`, a group that `read` or `parse` returned, or a group of SymPy, Sage or libgap. Every long call
takes the keywords of `Limits`, releases the GIL, and stops on Ctrl-C.

>>> import baer
>>> g, h = baer.parse("<a, b | class 2, exponent 3>") + baer.parse("Group((1,4,7)(2,5,8)(3,6,9), (4,5,6)(7,9,8));")
>>> baer.is_isomorphic(g, h)
True
>>> baer.automorphisms(g).order
432
"""

from ._answers import (
    Automorphisms,
    CanonicalForm,
    Identity,
    Verdict,
    Witness,
    automorphisms,
    canonical_form,
    canonical_forms,
    identify,
    is_isomorphic,
    isomorphism,
)
from ._census import Class, Orbit, classify, count
from ._census import enumerate as enumerate
from ._core import VERSION
from ._errors import Error, InternalError, InvalidInput, Notice, Undecided
from ._job import Limits
from ._reading import Reading, parse, read
from ._space import Group, Space

__version__ = VERSION

# `enumerate` is left out, so that `from baer import *` does not hide Python's own.
__all__ = [
    "Automorphisms", "CanonicalForm", "Class", "Error", "Group", "Identity", "InternalError", "InvalidInput", "Limits",
    "Notice", "Orbit", "Reading", "Space", "Undecided", "Verdict", "Witness", "automorphisms", "canonical_form",
    "canonical_forms", "classify", "count", "identify", "is_isomorphic", "isomorphism", "parse", "read",
]  # fmt: skip
