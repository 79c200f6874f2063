"""Triggering and settlement against liquepy and the field cases, also through the command."""

import numpy as np
import pandas as pd
import pytest

from hazard.ground import liquefaction_triggering
from hazard.ground.liquefaction import cyclic_resistance, stress_reduction, volumetric_strain

SHAKING = "--pga", 0.25, "--magnitude", 7.5


@pytest.fixture(scope="module")
def liquepy(reference):
    return pd.read_csv(reference / "site/cpt_liquefaction/cpt_bi2014.csv")


def sand(qc_kpa=6000.0, magnitude=7.0, **changes):
    readings = {"qc_kpa": qc_kpa, "qt_kpa": qc_kpa, "fs_kpa": 0.005 * np.asarray(qc_kpa)}
    stresses = {"total_stress_kpa": 150, "effective_stress_kpa": 80, "peak_stress_kpa": 30}
    return liquefaction_triggering(**readings | stresses | changes, magnitude=magnitude)


def test_each_step_is_liquepys_under_its_stresses(liquepy):
    found = liquefaction_triggering(
        qc_kpa=liquepy["qc_kpa"].to_numpy(),
        qt_kpa=liquepy.eval("qc_kpa + 0.2 * u2_kpa").to_numpy(),
        fs_kpa=liquepy["fs_kpa"].to_numpy(),
        total_stress_kpa=liquepy["sigma_v_kpa"],
        effective_stress_kpa=liquepy["sigma_eff_kpa"],
        peak_stress_kpa=0.25 * stress_reduction(liquepy["depth_m"], 7.5) * liquepy["sigma_v_kpa"],
        magnitude=7.5,
    )
    compared = liquepy.eval("factor_of_safety < 2 and depth_m > 0.94")
    assert compared.sum() > 900
    for name in ("ic", "qc1ncs", "csr", "factor_of_safety"):
        np.testing.assert_allclose(
            getattr(found, name)[compared], liquepy[name][compared], rtol=0.003
        )
    assert not (found.factor_of_safety[liquepy["factor_of_safety"] >= 2] < 1.99).any()
    assert 0.01 * np.nansum(found.volumetric_strain) == pytest.approx(0.258, abs=0.002)


def test_the_command_from_the_raw_readings(liquepy, shelfquake, tmp_path):
    liquepy[["depth_m", "qc_kpa", "fs_kpa", "u2_kpa"]].to_csv(tmp_path / "cone.csv", index=False)
    table = shelfquake("cpt", tmp_path / "cone.csv", "--water-table", 0.94, *SHAKING).table()
    compared = liquepy.eval("factor_of_safety < 2 and depth_m > 0.94")
    np.testing.assert_allclose(
        table["factor_of_safety"][compared], liquepy["factor_of_safety"][compared], rtol=0.01
    )
    assert table["settlement_m"][0] == pytest.approx(0.258, rel=0.01)
    assert set(table.query("depth_m < 0.94")["liquefaction"]) == {"dry"}


def test_the_share_of_field_cases_that_is_classed_rightly(reference):
    cases = pd.read_csv(reference / "site/cpt_liquefaction/case_histories_cpt.csv")
    predicted, seen = cases["CSR"] > cyclic_resistance(cases["qc1N,cs"]), cases["Liq"] == "Yes"
    assert (len(cases), (predicted == seen).sum()) == (250, 209)


def test_the_depth_of_the_sea_changes_nothing(shelfquake, tmp_path):
    """The same cone, zeroed on the seabed under 5 m of water, and on deck over 80 m."""
    tables = []
    for sea_m, zero, above_kpa in ((5, "surface", 0), (80, "sea-level", 80 * 9.80665)):
        depths_m = np.arange(0.1, 8, 0.1)
        readings = {"qc_kpa": 4000 + 0.8 * above_kpa, "u2_kpa": 9.81 * depths_m + above_kpa}
        pd.DataFrame({"depth_m": depths_m, "fs_kpa": 25, **readings}).to_csv(
            tmp_path / "c.csv", index=False
        )
        flags = "--water-depth", sea_m, "--zeroed-at", zero
        tables.append(shelfquake("cpt", tmp_path / "c.csv", *flags, *SHAKING).table())
    assert (tables[0]["factor_of_safety"] < 1).all()
    np.testing.assert_allclose(*(table["factor_of_safety"] for table in tables), rtol=1e-3)


def test_a_test_with_no_sleeve_is_refused_and_one_with_gaps_is_warned_of(shelfquake, tmp_path):
    readings = pd.DataFrame({"depth_m": np.arange(0.1, 6, 0.1), "qc_mpa": 4.0})
    readings.to_csv(tmp_path / "cone.csv", index=False)
    refused = shelfquake("cpt", tmp_path / "cone.csv", *SHAKING)
    assert (refused.status, refused.out) == (2, "")
    assert "cone: there is no sleeve friction fs" in refused.err
    partial = readings.assign(fs_kpa=np.where(readings.index < 50, 25, np.nan))[10:]
    partial.to_csv(tmp_path / "cone.csv", index=False)
    warned = shelfquake("cpt", tmp_path / "cone.csv", *SHAKING)
    assert "m of saturated ground above the test's end at 5.9 m have no reading" in warned.err
    assert warned.table()["liquefaction"].value_counts()["unknown"] == 9


def test_settlement_does_not_depend_on_the_step_even_if_that_changes(shelfquake, tmp_path):
    settlements_m = []
    for depths_m in (np.arange(0.02, 12.01, 0.02), np.r_[0.02:6:0.02, 6:12.01:0.5]):
        readings = pd.DataFrame({"depth_m": depths_m.round(2), "qc_mpa": 4, "fs_kpa": 25})
        readings.to_csv(tmp_path / "cone.csv", index=False)
        outcome = shelfquake("cpt", tmp_path / "cone.csv", "--water-table", 1, *SHAKING)
        assert "have no reading" not in outcome.err
        settlements_m.append(outcome.table()["settlement_m"][0])
    assert settlements_m[1] == pytest.approx(settlements_m[0], rel=0.01)


@pytest.mark.parametrize(
    "flags", [("--pga", 0.2), ("--magnitude", 7), ("--pga", 250, "--magnitude", 7)]
)
def test_shaking_that_is_half_given_or_not_in_g(shelfquake, tmp_path, flags):
    (tmp_path / "cone.csv").write_text("depth_m,qc_mpa,fs_kpa\n1,4,25\n1.1,4,25\n")
    outcome = shelfquake("cpt", tmp_path / "cone.csv", *flags)
    assert (outcome.status, "--pga" in outcome.err) == (2, True)


def test_denser_clean_sand_is_never_less_safe_and_stays_finite():
    safety = sand(np.geomspace(12_000, 90_000, 200)).factor_of_safety
    assert np.isfinite(safety).all()
    assert (np.diff(safety) >= -1e-9).all()


def test_a_small_earthquake_gains_no_more_than_the_largest_scaling():
    small, least, large = (sand(15_000, m).crr for m in (4.0, 5.25, 7.5))
    assert (
        small == least == pytest.approx(large * (1.09 + (sand(15_000).qc1ncs / 180) ** 3), rel=1e-3)
    )


def test_stress_reduction_does_not_turn_back_at_depth():
    assert np.diff(stress_reduction(np.arange(1, 120), 6.5)).max() < 0.01


def test_strain_falls_with_safety_and_with_density():
    strains = volumetric_strain(*np.meshgrid(np.linspace(0.2, 2.2, 60), np.linspace(20, 220, 60)))
    assert np.diff(strains, axis=0).max() < 1e-4 > np.diff(strains, axis=1).max()
    assert (strains[0, 0], strains[-1, -1]) == (pytest.approx(1.02 * 33**-0.82), 0)
