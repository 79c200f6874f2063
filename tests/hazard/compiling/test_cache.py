"""Cached kernels follow their code, and are found again wherever that is sound."""

import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from llvmlite import binding as llvm
from numba.core import config

from hazard.compiling.ahead import compiled, is_compiled
from hazard.compiling.processors import Processor, baseline
from hazard.compiling.signatures import Signature

ROOT = Path(__file__).parents[3]
ARCS = """
from hazard._jit import kernel
from sphere import RADIUS_KM

@kernel
def arc_km(radians):
    return RADIUS_KM * radians
"""
HOST = Processor(llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten())


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A folder of one kernel file, which can be imported, and a spare cache inside it."""
    (tmp_path / "arcs.py").write_text(ARCS)
    (tmp_path / "sphere.py").write_text("RADIUS_KM = 6371")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(config, "CACHE_DIR", "")
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "spare"))
    yield tmp_path
    forget()


def forget():
    for name in ("arcs", "sphere"):
        sys.modules.pop(name, None)


def call(radians=2):
    """The answer of the kernel when newly imported, and whether that took a compilation."""
    forget()
    import arcs

    return arcs.arc_km(radians), bool(arcs.arc_km.stats.cache_misses)


def in_new_process(folder, code, **variables):
    environment = {**os.environ, "PYTHONPATH": str(ROOT), **variables}
    command = [sys.executable, "-B", "-c", code]
    return subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True, check=True
    )


def entries(folder):
    return sorted(folder.rglob("*.kernel"))


def test_a_kernel_follows_a_number_that_it_imports(folder):
    assert [call(), call()] == [(12742, True), (12742, False)]
    (folder / "sphere.py").write_text("RADIUS_KM = 3390")
    assert call() == (6780, True)


def test_a_kernel_follows_its_file_whose_old_entries_go(folder):
    call()
    (folder / "arcs.py").write_text(ARCS.replace("* radians", "* radians + 1"))
    assert call() == (12743, True)
    assert len(entries(folder)) == 1


def test_neither_the_place_nor_the_date_of_a_file_counts(folder, tmp_path_factory, monkeypatch):
    call()
    moved = shutil.copytree(folder, tmp_path_factory.mktemp("moved") / "installation")
    os.utime(moved / "arcs.py", (0, 0))
    shutil.rmtree(folder / "__pycache__")
    monkeypatch.syspath_prepend(moved)
    assert call() == (12742, False)


def test_each_signature_has_a_file_that_no_other_writer_touches(folder):
    call(2)
    (first,) = entries(folder)
    before = first.stat()
    assert [call(0.5), call(2), call(0.5)] == [(3185.5, True), (12742, False), (3185.5, False)]
    assert len(list((folder / "__pycache__").iterdir())) == 2
    assert (first.stat().st_ino, first.stat().st_mtime_ns) == (before.st_ino, before.st_mtime_ns)


@pytest.mark.parametrize("kept_bytes", [0, 1000])
def test_a_damaged_entry_is_compiled_again(folder, kept_bytes):
    call()
    (entry,) = entries(folder)
    entry.write_bytes(entry.read_bytes()[:kept_bytes])
    assert [call(), call()] == [(12742, True), (12742, False)]


def test_an_installation_that_cannot_be_written_uses_the_spare_folder_or_none(folder):
    (folder / "__pycache__").touch()  # a file in the folder's place stops root too
    assert [call(), call()] == [(12742, True), (12742, False)]
    shutil.rmtree(folder / "spare")
    (folder / "spare").touch()
    assert [call(), call()] == [(12742, True), (12742, True)]


def test_numbas_cache_folder_takes_only_what_the_installation_lacks(folder, monkeypatch):
    call(2)
    monkeypatch.setattr(config, "CACHE_DIR", str(folder / "scratch"))
    assert [call(2), call(0.5), call(0.5)] == [(12742, False), (3185.5, True), (3185.5, False)]
    assert len(entries(folder / "scratch")) == len(entries(folder / "__pycache__")) == 1


def test_a_cached_kernel_runs_and_raises_without_the_compiler(folder):
    (folder / "arcs.py").write_text(ARCS.replace("* radians", "* radians.max()"))
    assert call(np.ones(2)) == (6371, True)
    code = """
import sys, numpy, arcs
try:
    arcs.arc_km(numpy.ones(0))
except ValueError:
    print(arcs.arc_km(numpy.ones(2)), {"numba.np.arraymath", "scipy.linalg"} & set(sys.modules))
"""
    assert in_new_process(folder, code).stdout == "6371.0 set()\n"


@pytest.mark.skipif(
    platform.machine() != "x86_64" or baseline().lacking_in(HOST), reason="needs x86-64-v3"
)
def test_portable_code_serves_only_processors_that_can_run_it(folder):
    signature = Signature("arcs", "arc_km", "int64")
    assert list(compiled([signature], 1, baseline().processor)) == [(signature, True)]
    assert is_compiled(signature, baseline().processor)
    assert call() == (12742, False)

    code = "from arcs import arc_km as k; print(k(2), k(0.5), len(k.stats.cache_misses))"
    old = in_new_process(folder, code, NUMBA_CPU_NAME="x86-64", NUMBA_CPU_FEATURES="+sse,+sse2")
    assert old.stdout == "12742 3185.5 2\n"
    assert old.stderr.count("compiled for x86-64-v3, and this processor lacks avx, avx2") == 1
