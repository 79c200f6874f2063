"""Keys follow the code and the tables that a stage uses, and no others."""

import math
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from workflows import open_results
from workflows.api import planned
from workflows.engine import code as code_module
from workflows.engine.code import Code
from workflows.engine.outline import outline, outline_of
from workflows.fingerprint import fingerprint_and_code

ROOT = Path(__file__).parents[3]
TREE = {
    "hazard/__init__.py": "",
    "hazard/laws/__init__.py": "from hazard.laws._a import near\nfrom ._b import far, idle\n",
    "hazard/laws/_a.py": "SLOPE = 2\n\ndef near(x):\n    return SLOPE * x\n",
    "hazard/laws/_b.py": (
        "from pathlib import Path\nLIMITS = {}\nLIMITS['far'] = 300\n\n"
        "def far():\n    return Path(__file__).with_name('far.csv'), LIMITS\n\n"
        "def idle():\n    return 5\n"
    ),
    "hazard/laws/far.csv": "c\n1\n",
    "workflows/__init__.py": "",
    "workflows/stage.py": (
        "from hazard import laws\n\n"
        "def task(x):\n    from hazard.laws import far\n    return laws.near(x), far()\n"
    ),
}


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


@pytest.fixture
def tree(tmp_path, monkeypatch):
    monkeypatch.setattr(code_module, "IMPORTED_AT_NS", 2**63)
    for name, text in TREE.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    return tmp_path


def digest(root):
    return Code(root).digest(["workflows.stage:task"])


@pytest.mark.parametrize(
    ("name", "old", "new", "counts"),
    [
        ("hazard/laws/_a.py", "SLOPE = 2", "SLOPE = 3", True),
        ("hazard/laws/_a.py", "SLOPE * x", "SLOPE + x", True),
        ("hazard/laws/_b.py", "300", "200", True),
        ("hazard/laws/far.csv", "1", "2", True),
        ("hazard/laws/__init__.py", "far, idle", "idle as far", True),
        ("hazard/laws/_b.py", "return 5", "return 6", False),
        ("hazard/laws/_a.py", "return SLOPE * x", '"""Doc."""\n    return (SLOPE*x)  # why', False),
    ],
)
def test_what_an_edit_changes_even_under_the_old_date(tree, name, old, new, counts):
    before, state = digest(tree), (tree / name).stat()
    edit(tree / name, old, new)
    os.utime(tree / name, ns=(state.st_atime_ns, state.st_mtime_ns))
    assert (digest(tree) != before) == counts


def test_code_edited_under_a_running_process_is_not_vouched_for(tree, monkeypatch):
    trusted = digest(tree)
    monkeypatch.setattr(code_module, "IMPORTED_AT_NS", 0)
    assert digest(tree) != trusted


def test_a_damaged_outline_is_made_again(tree):
    path = tree / "hazard/laws/_a.py"
    expected = outline(path.read_bytes())
    assert outline_of(path) == expected
    (kept,) = tree.rglob("_a.outline")
    edit(kept, expected["near"]["digest"], "0" * 32)
    assert outline_of(path) == expected


def reached_by_stage(example):
    code = Code()
    return {
        stage.name: set(code.reached(stage.code_names(fingerprint_and_code(stage)[1])))
        for stage in planned(ROOT / "workflows/examples" / example)
    }


def test_which_stages_a_part_of_the_code_reaches():
    reached = reached_by_stage("caspian-platform")
    del reached["report"]

    def stages(pattern):
        return {name for name, parts in reached.items() if any(re.match(pattern, p) for p in parts)}

    records = {"archive", "detect", "pick", "locate", "recurrence", "hvsr"}
    assert {"psha", "disaggregation"} <= stages("hazard/gmm/coefficients/")
    assert not stages("hazard.gmm") & records
    assert stages(r"hazard\.monitoring\.campaign\.recording:station_day") == {"archive"}
    assert "site" in stages(r"hazard\.site\._nonlinear_kernel")
    assert all(name.startswith("site") for name in stages(r"hazard\.site\._nonlinear_kernel"))
    assert all(name.startswith(("site", "hvsr", "accept")) for name in stages("hazard.site"))
    assert not stages(r"workflows\.(report|cli|stages\.\w+\.report|engine\.(run|progress))")


def test_every_data_file_is_followed():
    unused_by_stages = {"__pycache__", "examples", "jobs"}
    files = [
        path.relative_to(ROOT)
        for package in ("hazard", "workflows")
        for path in (ROOT / package).rglob("*.*")
        if not unused_by_stages & set(path.relative_to(ROOT).parts)
    ]
    modules = [".".join(path.with_suffix("").parts) + ":" for path in files if path.suffix == ".py"]
    data = {
        path.as_posix() for path in files if path.suffix not in (".py", ".typed", ".signatures")
    }
    assert len(data) > 20
    assert data <= Code().reached(modules).keys()


STUDY = """
[campaign]
stations = "stations.csv"
velocity_model = "model.csv"
days = 0.002
rate_hz = 50

[detect]

[psha]
sites = [{name = "A", longitude = 49, latitude = 45}]
models = "BSSA14"
imts = ["PGA"]
levels = {PGA = [0.025, 0.05, 0.1, 0.2, 0.4, 0.8]}
sources = [{point = [49, 45.1], magnitudes = [6], annual_rates = [0.01]}]

[targets.near]
kind = "scenario"
model = "BSSA14"
magnitude = 6
distance_km = 10
"""


def test_a_rerun_follows_edits_of_a_copy_of_the_source(tmp_path):
    """At Vs30 = 760 m/s BSSA14 is linear, so ln 2 more doubles every motion."""
    for package in ("hazard", "workflows"):
        shutil.copytree(ROOT / package, tmp_path / package)  # with its compiled kernels
    (tmp_path / "study.toml").write_text(STUDY)
    (tmp_path / "model.csv").write_text("top_depth_km,vp_km_s,vp_vs\n0,6,1.73\n")
    (tmp_path / "stations.csv").write_text(
        "station,latitude,longitude,elevation_m\nA,45,49,-10\nB,45.1,49,-10\nC,45,49.1,-10\n"
    )

    def rerun():
        command = [sys.executable, "-m", "workflows", "run", ".", "--out", "out", "--workers", "1"]
        environment = {**os.environ, "PYTHONPATH": str(tmp_path)}
        run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert run.returncode == 0, run.stderr
        results = open_results(tmp_path / "out")
        return (
            set(re.findall(r"^(\S+): done in", run.stderr, re.MULTILINE)),
            results.table("hazard_curves")["poe"].to_numpy(),
            results.table("target_near")["psa_g"][0],
            results.status().set_index("stage")["build"],
        )

    _, poes, pga_g, first_builds = rerun()
    assert poes[0] > 2 * poes[4] > 0

    table = tmp_path / "hazard/gmm/coefficients/boore_2014.csv"
    edit(table, "PGA,0.4856,", f"PGA,{0.4856 + math.log(2)},")
    done, new_poes, new_pga_g, builds = rerun()
    assert done == {"psha", "target-near", "report"}
    assert new_poes[1:] == pytest.approx(poes[:-1], rel=1e-3)
    assert new_pga_g == pytest.approx(2 * pga_g)
    assert builds["detect"] == first_builds["psha"] != builds["psha"]

    edit(tmp_path / "hazard/gmm/_boore_2014.py", "return mean, ", "return mean + np.log(2), ")
    done, new_poes, new_pga_g, _ = rerun()
    assert done == {"psha", "target-near", "report"}
    assert new_poes[2:] == pytest.approx(poes[:-2], rel=1e-3)
    assert new_pga_g == pytest.approx(4 * pga_g)

    for path in (tmp_path / "hazard/site").glob("*.py"):
        path.write_text(path.read_text("utf-8") + "\nassert 'soil code has changed'\n", "utf-8")
    edit(tmp_path / "hazard/gmm/_boore_2014.py", "np.log(2), ", "np.log( 2 ), ")
    edit(tmp_path / "workflows/report/page.html.jinja", "Design values", "Values for design")
    assert rerun()[0] == {"report"}
    assert "Values for design" in (tmp_path / "out/report.html").read_text("utf-8")
