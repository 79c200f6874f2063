"""Sections, slopes and liquefaction in a study."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hazard import InputError
from hazard.formats.accelerograms import encode_record, read_record
from hazard.ground import Section, section_transfer, sliding_displacement_cm
from hazard.ground.liquefaction import stress_reduction
from hazard.site import Analysis, Layer, Profile
from hazard.site.shaking import ShakingPlan
from tests.hazard.site.ground import earthquake
from tests.workflows.stages.site.studies import motions, planning_warnings, stage_warnings
from workflows import run_study
from workflows.sections import read_study
from workflows.stages.site.terrain.section import enter

pytestmark = pytest.mark.filterwarnings("ignore::hazard.MethodWarning")

SITE = '[site]\nprofiles = "profiles.csv"\nperiods_s = [0, 0.3, 0.5, 1]\n'
STRONG = SITE + 'records = "strong.AT2"\n'
SEABED = """profile,material,thickness_m,vs_m_s,vp_m_s,density_kg_m3,damping,su_kpa,water_depth_m
bank,clay,3,120,1500,1600,0.03,20,10
bank,rock,0,700,2000,2200,,,
trough,clay,10,120,1500,1600,0.03,20,12
trough,rock,0,700,2000,2200,,,
"""


def refusal(folder, text):
    (folder / "study.toml").write_text(text, "utf-8")
    with pytest.raises(InputError) as error:
        read_study(folder).stages()
    return str(error.value)


def write_cone(folder, **columns):
    depths_m = np.arange(0.05, 12, 0.05).round(2)
    is_clay = (depths_m > 6) & (depths_m < 8)
    readings = {"qc_mpa": np.where(is_clay, 0.8, 2 + 0.3 * depths_m), "fs_kpa": 25} | columns
    table = pd.DataFrame({"depth_m": depths_m, "water_depth_m": 30, **readings})
    table.dropna(axis="columns").to_csv(folder / "cone.csv", index=False)


def test_a_flat_section_has_the_motions_of_the_column(run):
    section = (
        "[site.sections.a]\nchainage_m = { thin = [0, 10] }\nspacing_m = 5\nmax_frequency_hz = 3"
    )
    results = run(SITE + 'records = "strong.AT2"\npga_g = 0.1\nmethod = "eql"\n' + section)
    column_g = results.table("surface_spectra").query("profile == 'thin'")["psa_g"]
    spectra = results.table("section_spectra_a").query("direction != 'vertical'")
    np.testing.assert_allclose(spectra["median_psa_g"], np.tile(column_g, 6), rtol=0.01)
    assert "section-above-1d" not in stage_warnings(results, "site-section-a")
    assert "section-band-too-narrow" in stage_warnings(results, "site-section-a")


def test_a_trough_shakes_as_its_transfer_functions_say_and_is_reported(folder, cluster):
    (folder / "profiles.csv").write_text(SEABED)
    keys = "chainage_m = { bank = [0, 60], trough = 30 }\nspacing_m = 15\nmax_frequency_hz = 4"
    site = f'{SITE}method = "linear"\n[site.sections.cut]\n{keys}'
    (folder / "study.toml").write_text(f'language = "ru"\n{motions(members=2)}{site}')
    results = run_study(folder, folder / "out", cluster)
    surface = results.dataset("sections/cut/a")["acceleration_g"]
    assert surface["member"].to_numpy().tolist() == [1, 2]
    assert surface["chainage_m"].to_numpy().tolist() == [0, 15, 30, 45, 60]

    clay, rock = Layer(3, 120, 1600, damping=0.03, vp_m_s=1500), Layer(0, 700, 2200, vp_m_s=2000)
    bank = Profile("bank", (clay, rock), 10)
    trough = Profile("trough", bank.with_layer(0, thickness_m=10).layers, 12)
    section = Section.through([bank, trough, bank], [0, 30, 60])
    given = np.fft.rfft(results.dataset("motions/a")["acceleration_g"][1])
    found = np.fft.rfft(surface.sel(member=2, chainage_m=15))
    frequencies_hz = np.fft.rfftfreq(surface.sizes["time"], 0.01)
    chosen = np.searchsorted(frequencies_hz, [3.3, 3.5, 3.7])
    sv, sh, p = (
        np.array(section_transfer(section, frequencies_hz[chosen], 15, wave=wave))[:, 0] * component
        for wave, component in zip(("SV", "SH", "P"), given[:, chosen], strict=True)
    )
    expected = np.array([sv[0] + p[0], sh[0], sv[1] + p[1]])
    np.testing.assert_allclose(found[:, chosen], expected, atol=0.02 * abs(expected).max())
    assert "section-above-1d" in stage_warnings(results, "site-section-cut")
    assert "Разрез cut" in results.file("report.html").decode()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('[site.sections.a]\nboundaries = "tops.csv"\nprofiles = "thin"', "boundaries cross: at"),
        ('[site.sections.a]\nboundaries = "tops.csv"', 'name it, as profiles = "thin"'),
        ("[site.sections.a]\nmax_frequency_hz = 50", "over the limit of 300000"),
        ("[site.sections.a]\nspacing_m = 0.1", "over the limit of 500"),
        ("[site.sections.a]\nchainage_m = { thinn = [0, 9] }", "did you mean 'thin'?"),
        ("[site.sections.a]\nprofiles = 'thin'", "must be at 2 or more chainages"),
        ("[site.sections.a]\nelevation_m = { thin = 3 }", "elevation_m lacks Скв. 2"),
        ("[site.sections.a]\nmotions = 'file'", "did you mean 'files'?"),
        ("[site.route]", "nothing is computed along it"),
        ("[site.slope]", "add angle_deg"),
        ("[site.slope]\nangle_deg = 3\nky_g = { thin = 0.1 }", "thin: give angle_deg or ky_g"),
        ("[site.slope]\nangle_deg = 3\ndepth_m = 5", "below the soil of thin"),
        ("[site.slope]\nangle_deg = { thin = 80 }", "angle_deg.thin: must be less than or equal"),
        ("[site.liquefaction]\nmagnitude = 7", "it needs a cone test"),
    ],
)
def test_what_cannot_be_done_is_refused_before_any_work(folder, keys, message):
    (folder / "tops.csv").write_text("layer,chainage_m,elevation_m\n1,0,0\n1,50,-9\n2,0,-3\n")
    assert message in refusal(folder, STRONG + keys)


def test_with_ky_given_the_block_rides_on_the_surface_motion(run, folder):
    results = run(STRONG + "compare_methods = false\n[site.slope]\nky_g = { thin = 0.05 }")
    (surface,) = read_record(next((folder / "out/surface/thin").rglob("*.AT2")))
    expected_cm = sliding_displacement_cm(surface.acceleration_g, surface.dt_s, 0.05)
    (row,) = results.table("slope_runs").itertuples()
    assert (row.positive_cm, row.negative_cm) == pytest.approx(expected_cm, rel=1e-3)
    assert expected_cm.min() > 1


def test_each_member_slides_and_a_slope_that_cannot_stand_is_named(folder, cluster):
    (folder / "profiles.csv").write_text(SEABED)
    keys = "[site.route]\nchainage_m = { bank = 0, trough = 400 }\n[site.slope]\nangle_deg = 33"
    (folder / "study.toml").write_text(f"{motions()}{SITE}pga_g = 0.3\n{keys}")
    results = run_study(folder, folder / "out", cluster)
    bank, trough = results.table("slope_displacements").itertuples()
    angle = np.radians(33)
    ky_g = 20 / (1.6 * 9.80665 * 3 * np.cos(angle) ** 2) - 0.375 * np.tan(angle)
    assert (bank.least_ky_g, bank.status, bank.runs) == (pytest.approx(ky_g, rel=1e-4), "ok", 6)
    means_cm = results.table("slope_runs").groupby("method")["displacement_cm"].mean()
    assert set(means_cm.index) == {"nonlinear", "eql"}
    assert bank.mean_displacement_cm == pytest.approx(means_cm.max(), rel=1e-4)
    assert bank.mean_displacement_cm > 0
    assert (trough.status, np.isnan(trough.mean_displacement_cm)) == ("fails_statically", True)
    said = stage_warnings(results, "site-failure")["slope-fails-statically"]
    assert "the slope at trough fails with no shaking" in str(said)
    assert results.table("route")["fails_statically"].tolist() == [False, True]


def test_liquefaction_takes_the_scenarios_magnitude_and_the_columns_stresses(folder, cluster):
    write_cone(folder)
    site = SITE.replace("profiles.csv", "cone.csv") + 'pga_g = 0.15\nmethod = "eql"\n'
    keys = (
        "compare_methods = false\n[site.liquefaction]\n[site.route]\nchainage_m = { cone = [0, 9] }"
    )
    (folder / "study.toml").write_text(motions() + site + keys)
    results = run_study(folder, folder / "out", cluster)
    (summary,) = results.table("liquefaction").itertuples()
    assert (summary.magnitude, summary.runs, summary.status) == (5.5, 6, "ok")
    assert summary.pga_g == pytest.approx(results.table("site_design")["design_pga_g"][0], rel=1e-3)
    readings, cone = results.table("liquefaction_readings"), results.table("site_cone")
    assert set(readings.query("6.1 < depth_m < 7.9")["liquefaction"]) == {"clay"}
    simplified = 0.65 * summary.pga_g * cone.eval("total_stress_kpa / effective_stress_kpa")
    assert readings["csr"][0] == pytest.approx(simplified[0], rel=0.01)
    assert (
        (readings["csr"] / simplified / stress_reduction(cone["depth_m"], 5.5))
        .between(0.5, 1.1)
        .all()
    )
    medians = results.table("site_strains").query("2 < depth_m < 11")
    stress_kpa = readings["csr"] / 0.65 * cone["effective_stress_kpa"]
    at_depths_kpa = np.interp(medians["depth_m"], cone["depth_m"], stress_kpa)
    np.testing.assert_allclose(at_depths_kpa, medians["median_peak_stress_kpa"], rtol=0.06)
    assert "ground-liquefies" in stage_warnings(results, "site-failure")


def test_liquefaction_needs_a_sleeve_and_a_magnitude(folder):
    study = STRONG.replace("profiles.csv", "cone.csv") + "[site.liquefaction]\n"
    write_cone(folder)
    assert "records state no magnitude" in refusal(folder, study)
    write_cone(folder, fs_kpa=np.nan)
    assert "cone: there is no sleeve friction fs" in refusal(folder, study + "magnitude = 7")


def test_files_of_one_motion_shake_a_section_together(folder):
    names = ["a_v", "a_h1", "b_h1", "a_h2", "c_v"]
    for seed, name in enumerate(names):
        record = replace(earthquake(0.1, seed), component=name[2:])
        (folder / f"{name}.AT2").write_bytes(encode_record(record))
    records = f"records = {[f'{name}.AT2' for name in names]}\n"
    keys = "[site.sections.a]\nchainage_m = { thin = [0, 9] }"
    said = planning_warnings(folder, SITE + records + keys)
    assert "no horizontal is named like c_v.AT2" in said["section-vertical-alone"]
    files = read_study(folder).stages()[-1].motions.files
    assert [len(file.components) for file in files] == [3, 1, 1]
    outcrop_g = enter(files[0], ShakingPlan(analysis=Analysis(), periods_s=()))["outcrop_g"][0]
    given_g = [earthquake(0.1, seed).acceleration_g for seed in (1, 3, 0)]
    np.testing.assert_allclose(outcrop_g, given_g, atol=1e-6)


def test_a_given_magnitude_is_for_records_and_the_rock_does_not_liquefy(run, folder):
    write_cone(folder)
    site = STRONG.replace("profiles.csv", "cone.csv") + 'method = "linear"\npga_g = 0.1\n'
    keys = (
        "compare_methods = false\nground = { base_depth_m = 5 }\nliquefaction = { magnitude = 7 }"
    )
    results = run(motions(members=1) + site + keys)
    summary = results.table("liquefaction").set_index("motions")
    assert summary["magnitude"].to_dict() == {"a": 5.5, "files": 7}
    assert results.table("liquefaction_readings")["depth_m"].max() == 5


def test_a_weak_bed_below_the_deepest_plane_is_warned_of(folder):
    layers = ["32,400,1900,,35", "3,200,1800,70,", "0,900,2200,,"]
    heading = "thickness_m,vs_m_s,density_kg_m3,su_kpa,friction_angle_deg"
    (folder / "profiles.csv").write_text("\n".join([heading, *layers]))
    said = planning_warnings(folder, STRONG + "slope = { angle_deg = 10 }")["slope-weaker-below"]
    assert "at 35 m the yield acceleration is lower, -0.065 g" in said
