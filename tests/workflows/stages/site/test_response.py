import json

import numpy as np
import pandas as pd
import pytest

from hazard.formats.accelerograms import read_record
from hazard.formats.profiles import read_profiles
from hazard.motion import Accelerogram
from hazard.site import site_response
from workflows import Cluster
from workflows.sections import read_study
from workflows.stages.site.outputs import ResponseOutput

SITE = '[site]\nprofiles = "profiles.csv"\nperiods_s = [0.1, 1]\n'
FILES = SITE + 'records = ["weak.AT2", "strong.AT2"]\n'
MOTIONS = """[motions.a]
method = "sabetta-pugliese"
magnitude = 5
distance_km = 20
members = 3
dt_s = 0.01
at2 = false
"""


def test_the_command_gives_spectra_motions_a_map_and_a_report(shelfquake, folder):
    given = folder / "profiles.csv", folder / "weak.AT2"
    options = "--method", "eql", "--scale-pga", "0.1,0.2", "--periods", "0.1,1", "--workers", 1
    assert shelfquake("site", *given, *options, "--out", folder / "out").status == 0
    table = pd.read_csv(folder / "out/tables/surface_spectra.csv")
    assert list(table)[:3] == ["record", "period_s", "psa_g"]
    (record,) = read_record(given[1])
    expected = site_response(read_profiles(given[0])["thin"], record.scaled(10), "eql")
    found = table.query("profile == 'thin' and level == 0.1")["psa_g"]
    assert found.to_numpy() == pytest.approx(expected.psa_g([0.1, 1]).ravel(), 1e-5)
    (surface,) = read_record(folder / "out/surface/thin/files/weak.AT2")
    assert surface.pga_g == pytest.approx(expected.motion().pga_g, 1e-5)
    zone = json.loads((folder / "out/microzonation.geojson").read_text("utf-8"))["features"][0]
    increment = 2.5 * np.log10(surface.pga_g / 0.1)
    assert zone["properties"]["increment_acceleration"] == pytest.approx(increment, 1e-4)
    assert "Microzonation" in (folder / "out/report.html").read_text("utf-8")


def test_an_ensemble_comes_out_in_the_layout_that_it_went_in(run, folder):
    results = run(MOTIONS + SITE + "depths_m = 2\n")
    names = sorted(
        (kept.dataset for kept in read_study(folder).output(ResponseOutput).motions),
        key=lambda name: name.startswith("depth"),
    )
    assert names == ["surface/thin/a", "surface/Скв-2/a", "depth-2m/thin/a", "depth-2m/Скв-2/a"]
    given, surface = results.dataset("motions/a"), results.dataset(names[0])
    assert surface["acceleration_g"].coords.equals(given["acceleration_g"].coords)
    inherited = {name: value for name, value in given.attrs.items() if "vs30" not in name}
    assert surface.attrs.items() >= inherited.items()
    motion = Accelerogram(given["acceleration_g"][2, 1], 0.01)
    expected = site_response(
        read_profiles(folder / "profiles.csv")["thin"], motion, depths_m=[0, 2]
    )
    assert surface["acceleration_g"][2, 1].values == pytest.approx(
        expected.acceleration_g[0, 0], abs=1e-7
    )
    assert results.dataset(names[2])["strain"][2, 1].values == pytest.approx(expected.strain[0, 1])
    spectra = results.table("surface_spectra").query("profile == 'thin' and component != 'v'")
    logs = np.log(spectra["psa_g"]).groupby(spectra["period_s"])
    found = results.table("site_statistics").query(
        "profile == 'thin' and direction == 'horizontal' and depth_m == 0"
    )
    assert found["median_psa_g"].to_numpy() == pytest.approx(np.exp(logs.mean()).to_numpy(), 1e-6)
    assert found["sigma_ln_psa"].to_numpy() == pytest.approx(logs.std().to_numpy(), 1e-6)


def test_a_run_that_diverges_is_named_and_never_averaged_in(run, folder):
    results = run(FILES + 'method = "eql"\ninput_depth_m = 0\ndepths_m = "bedrock"\nscales = 3\n')
    runs = results.table("site_runs").query("profile == 'Скв. 2'")
    assert runs["status"].tolist() == ["ok", "diverged"]
    assert any(
        "strong.AT2 times 3 on Скв. 2" in str(said) for said in results.records["site"].cautions
    )
    found = results.table("site_statistics").query("profile == 'Скв. 2' and depth_m == 0")
    weak = results.table("surface_spectra").query("profile == 'Скв. 2' and record == 'weak.AT2'")
    assert found["runs"].tolist() == found["runs_left_out"].tolist() == [1, 1]
    assert found["mean_psa_g"].to_numpy() == pytest.approx(weak["psa_g"].to_numpy())
    assert [path.name for path in folder.glob("out/bedrock/Скв-2/files/*")] == ["weak.AT2"]


def test_a_record_returns_unchanged_to_the_profile_that_it_was_recorded_on(run):
    results = run(SITE + 'records = "weak.AT2"\nmethod = "eql"\nrecorded_on = "thin"\n')
    assert results.table("site_runs")["pga_g"][0] == pytest.approx(0.01, 0.02)


def test_random_soils_do_not_depend_on_workers(run):
    text = FILES + "[site.random]\nrealisations = 4\nthickness_sigma = 0.1\n"
    one, two = run(text), run(text, "two", Cluster(workers=2, dashboard=False))
    for name in ("site_runs", "site_statistics", "site_strains"):
        assert one.file(f"tables/{name}.csv") == two.file(f"tables/{name}.csv")
    assert one.table("site_runs")["pga_g"].nunique() == 2 * 2 * 5
    assert set(one.table("site_statistics")["runs"]) == {2 * 4}


def test_a_changed_profile_redoes_only_its_own_tasks(run, folder):
    def parts():
        return {path: path.stat().st_mtime_ns for path in folder.glob("out/run/tasks/*/*")}

    run(MOTIONS + SITE)
    before, log = parts(), folder / "profiles.csv"
    log.write_text(log.read_text("utf-8").replace("thin,3,80", "thin,3,90"), "utf-8")
    run(MOTIONS + SITE)
    redone = sorted(path.parent.name for path, _ in parts().items() - before.items())
    assert redone == [*["site"] * 3, "site-profiles"]  # its own method, the others, and their sums


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (FILES.replace("profiles.csv", "negative.csv"), "negative.csv, line 2, thickness_m"),
        (FILES + "angle_deg = 30", "use the linear method"),
        (FILES + 'calibrate_on = "thinn"', "site.calibrate_on: no profile is 'thinn'"),
        (FILES + 'motions = "b"', "no ensemble 'b'; add [motions.b]"),
        (FILES + "scales = 2\npga_g = 0.1", "not both"),
        (FILES + 'input_field = "within"\ndepths_m = 5', "below the input"),
        (FILES + "[site.hazard]", "[psha]"),
        (FILES + 'stations = { A = "thin" }', "[hvsr]"),
        ("[site]", "add profiles"),
        ("[hvsr]", "there are no records"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_written(shelfquake, folder, text, message):
    (folder / "negative.csv").write_text("thickness_m,vs_m_s,density_kg_m3\n-3,80,1540\n0,900,2400")
    (folder / "study.toml").write_text(text)
    outcome = shelfquake("run", folder, "--out", folder / "out")
    assert outcome.status == 2
    assert message in " ".join(outcome.err.split())
    assert not (folder / "out").exists()
