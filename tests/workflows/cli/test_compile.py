"""`shelfquake compile`, on a package of one small kernel."""

import sys

import pytest
from numba.core import config

from workflows.cli import first_run

KERNEL = "from hazard._jit import kernel\n@kernel\ndef doubled(value):\n    return 2 * value\n"


@pytest.fixture
def package(tmp_path, monkeypatch):
    (tmp_path / "twice.py").write_text(KERNEL)
    (tmp_path / "kernels.signatures").write_text("twice:doubled(int64)\ntwice:doubled(float64)\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(first_run, "PACKAGES", [tmp_path])
    monkeypatch.setattr(config, "CACHE_DIR", "")
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "spare"))
    yield tmp_path
    sys.modules.pop("twice", None)


def test_it_leaves_nothing_to_a_first_run_or_to_itself(shelfquake, package):
    outcome = shelfquake("compile", "--workers", 1)
    assert (outcome.status, outcome.out) == (0, "")
    assert "Compiling kernels: 2/2 twice.doubled\nCompiled 2 of 2 in" in outcome.err
    kept = sorted(path.suffix for path in (package / "__pycache__").iterdir())
    assert kept == [".kernel", ".kernel", ".outline", ".pyc"]
    assert shelfquake("compile").err == "All 2 kernels are compiled already.\n"
    from twice import doubled

    assert (doubled(2), doubled(0.5)) == (4, 1)
    assert not doubled.stats.cache_misses


def test_a_stale_line_is_named_with_its_remedy(shelfquake, package):
    (package / "kernels.signatures").write_text("twice:halved(int64)\n")
    outcome = shelfquake("compile")
    assert outcome.status == 1
    assert "error: twice.halved cannot be compiled" in outcome.err
    assert "make signatures" in outcome.err


def test_with_nowhere_to_save_it_says_so(shelfquake, package):
    for name in ("__pycache__", "spare"):
        (package / name).touch()
    outcome = shelfquake("compile", "--workers", 1)
    assert outcome.status == 1
    assert "set NUMBA_CACHE_DIR" in outcome.err


def test_bad_input_is_refused(shelfquake, package, monkeypatch):
    assert shelfquake("compile", "--workers", 0).status == 2
    monkeypatch.setattr("platform.machine", lambda: "riscv64")
    outcome = shelfquake("compile", "--portable")
    assert (outcome.status, "leave it out" in outcome.err) == (2, True)
    monkeypatch.setattr(config, "DISABLE_JIT", 1)
    outcome = shelfquake("compile")
    assert (outcome.status, "NUMBA_DISABLE_JIT" in outcome.err) == (2, True)
