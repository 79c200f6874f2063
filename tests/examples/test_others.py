"""The examples of single steps."""

import json

import numpy as np
import pytest

from tests.cases.simulation import baikal_rms
from tests.released.interface import assert_released_columns
from workflows import copy_example, run_study


@pytest.fixture
def run(tmp_path, cluster):
    def run(name):
        results = run_study(copy_example(name, tmp_path), tmp_path / "out", cluster)
        assert_released_columns(name, results)
        return results

    return run


def test_nuclear_site_makes_both_levels(run):
    results = run("nuclear-site")
    assert "failed" not in set(results.table("acceptance")["verdict"])
    for name, pga_m_s2 in (("maximum", 2.5), ("design", 1.25)):
        peaks_g = results.table(f"members_{name}").query("component != 'v'")["pga_g"]
        assert (9.80665 * peaks_g / pga_m_s2).between(1, 1.06).all()


def test_baikal_map_is_highest_in_the_rift(run):
    levels = run("baikal-map").dataset("psha/map")["level"].sel(imt="PGA").load()
    assert (levels.diff("return_period_yr") > 0).all()
    rift, platform = (
        levels[int(np.argmin(np.hypot(levels["longitude"] - x, levels["latitude"] - y).data)), 0]
        for x, y in ((106.5, 52.4), (103, 55.5))
    )
    assert rift > 5 * platform


def test_anapa_seabed_maps_a_zone_for_each_profile(run):
    results = run("anapa-seabed")
    zones = json.loads(results.file("microzonation.geojson"))["features"]
    profiles = results.table("site_profiles")
    assert len(zones) == len(profiles) > 3
    assert profiles.set_index("profile").loc["OBS 2", "f0_hz"] == pytest.approx(80 / 28, rel=0.02)
    assert {zone["properties"]["degree"] for zone in zones} == {8}
    assert b"rank the profiles in opposite orders" in results.file("report.html")
    route = results.table("route").set_index("profile")
    assert route["chainage_m"].iloc[-1] == pytest.approx(7000, rel=0.01)
    assert (
        route.loc["KP 0", "mean_displacement_cm"] == 0 < route.loc["KP 5", "mean_displacement_cm"]
    )


@pytest.mark.filterwarnings("ignore::hazard.MethodWarning")
def test_baikal_model_rebuilds_the_published_one(run, tmp_path):
    run("baikal-model")
    assert baikal_rms(tmp_path / "out/gmm.csv", 6.5) < 0.20
    assert baikal_rms(tmp_path / "out/gmm.csv", 8) < 0.35


def test_the_copy_of_a_read_only_example_can_be_written(tmp_path, monkeypatch):
    study = copy_example("nuclear-site", tmp_path / "package/nuclear-site")
    study.chmod(0o444)
    study.parent.chmod(0o555)
    monkeypatch.setattr("workflows.examples._HERE", tmp_path / "package")
    copy = copy_example("nuclear-site", tmp_path / "mine")
    assert copy.stat().st_mode & copy.parent.stat().st_mode & 0o200
