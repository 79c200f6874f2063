"""The lists of signatures: their notation, and that they cover the kernels."""

import ast
from typing import NamedTuple

import numpy as np
import pytest
from numba import typeof, types

from hazard._jit import kernel
from hazard.compiling.ahead import listed
from hazard.compiling.signatures import Signature
from tests.signatures import LISTS, ROOT, lines_of, update

PICK = np.dtype([("station", "i8"), ("time_s", "f8")])


class Window(NamedTuple):
    start: int
    samples: np.ndarray


@kernel
def doubled(value):
    return 2 * value


@pytest.mark.parametrize(
    "value",
    [
        True,
        None,
        1j,
        np.float32(1),
        np.zeros((2, 2), bool),
        np.zeros((2, 2), order="F"),
        np.zeros(4)[::2],
        np.frombuffer(b"bytes", np.uint8),
        np.zeros(2, PICK),
        (),
        (1,),
        ((1, 2), np.zeros(2), "text"),
        Window(1, np.zeros(2)),
    ],
    ids=lambda value: str(typeof(value))[:40],
)
def test_a_line_gives_back_the_types_of_its_call(value):
    called = (typeof(value), types.Omitted(3))
    line = str(Signature.of(doubled.py_func, called))
    assert Signature.parse(line).argument_types() == called


def test_each_new_signature_that_python_calls_is_logged(tmp_path, monkeypatch):
    monkeypatch.setenv("SHELFQUAKE_SIGNATURE_LOG", str(tmp_path / "log"))
    assert [doubled(1), doubled(2), doubled(0.5)] == [2, 4, 1]
    logged = (tmp_path / "log").read_text().splitlines()
    assert logged == [f"{__name__}:doubled(int64)", f"{__name__}:doubled(float64)"]


def public_kernels(package):
    """The module, name and number of arguments of each kernel that has no underscore."""
    for path in (ROOT / package).rglob("*.py"):
        source = path.read_text(encoding="utf-8")
        module = ".".join(path.relative_to(ROOT).with_suffix("").parts)
        for node in ast.walk(ast.parse(source)) if "@kernel" in source else ():
            marks = map(ast.unparse, getattr(node, "decorator_list", ()))
            if any(mark.startswith("kernel") for mark in marks) and node.name[0] != "_":
                yield module, node.name, len(node.args.args)


@pytest.mark.parametrize("package", LISTS)
def test_every_kernel_that_python_calls_is_listed_and_no_other(package):
    in_list = {(s.module, s.name, len(s.argument_types())) for s in listed(ROOT / package)}
    assert in_list == set(public_kernels(package)), "run `make signatures`"


def test_an_update_adds_what_was_called_and_drops_what_is_stale(tmp_path):
    old, new = sorted(line for line in lines_of(*LISTS.values()) if "hazard.motion" in line)[:2]
    renamed, shortened = old.replace("(", "_gone(", 1), f"{old.partition('(')[0]}()"
    path, log = tmp_path / "list", tmp_path / "log"
    path.write_text("\n".join([renamed, shortened, old]))
    log.write_text("\n".join([new, "arcs:arc_km(int64)"]))
    update({"hazard": path}, log)
    assert path.read_text().splitlines()[1:] == [old, new]
