"""The whole chain, and what a rerun of it does."""

import shutil

import numpy as np
import pytest

from tests.released.interface import assert_released_columns
from workflows import Cluster, copy_example, open_results, run_study


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("caspian")
    run_study(copy_example("caspian-platform", folder), folder / "out", Cluster(2, dashboard=False))
    return folder


@pytest.fixture
def results(folder):
    return open_results(folder / "out")


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_released_tables_keep_their_columns(results):
    assert_released_columns("caspian-platform", results)


def test_near_and_small_controls_short_periods_and_far_and_large_long_ones(results):
    leading = results.table("controlling_scenarios").query("return_period_yr == 5000 and mode == 1")
    short, long = leading.query("period_s <= 0.3"), leading.query("period_s >= 1")
    assert len(short) > 3 < len(long)
    assert short.eval("4 <= magnitude <= 5 and distance_km < 20").all()
    assert long.eval("magnitude > 7 and 225 <= distance_km <= 250").all()
    names = ("greens", "tuned-0p1s", "tuned")
    *near, far = (results.dataset(f"motions/{name}").attrs["magnitude"] for name in names)
    assert max(near) < 5 < 7 < far


def test_each_tuned_ensemble_meets_the_hazard_where_its_scenario_controls(results):
    from hazard.motion import pseudo_acceleration

    target = results.table("target_maximum").query("period_s > 0")
    periods_s = np.geomspace(0.03, 3, 100)
    target_g = [
        np.exp(np.interp(*map(np.log, (periods_s, target["period_s"], target[column]))))
        for column in ("psa_g", "psa_g", "vertical_psa_g")
    ]
    means = []
    for name, is_controlled in (("tuned-0p1s", periods_s <= 0.3), ("tuned", periods_s >= 0.4)):
        motions_g = results.dataset(f"motions/{name}")["acceleration_g"].to_numpy()
        ratios = pseudo_acceleration(motions_g, 0.01, periods_s) / target_g
        assert len(ratios) == 25
        assert np.median(ratios, axis=0)[:, is_controlled].min() >= 0.7
        means.append(ratios.mean(axis=0))
    np.testing.assert_allclose(np.maximum(*means), 1, atol=0.1)


def test_the_channel_is_a_mirror_image_of_itself_and_its_far_banks_are_nearly_flat(results):
    across = results.table("section_spectra_channel").query("direction == 'across'")
    ratios = across.pivot(index="chainage_m", columns="period_s", values="ratio_to_1d").to_numpy()
    np.testing.assert_allclose(ratios, ratios[::-1], rtol=0.02)
    np.testing.assert_allclose(ratios[0], 1, atol=0.1)
    assert ratios.max() > 1.2


def test_results_flow_from_the_campaign_to_the_acceptance(results):
    largest = results.table("campaign_events")["magnitude"].max()
    assert results.table("greens_greens")["magnitude"][0] == pytest.approx(largest, abs=0.3)
    assert results.table("hvsr")["f0_hz"][0] == pytest.approx(5.8, rel=0.05)
    acceptance = results.table("acceptance")
    assert set(acceptance["profile"]) == {"", "platform", "channel"}
    failed = acceptance.query("verdict == 'failed'")
    as_made = failed.query("profile == ''")
    assert as_made[["ensemble", "clause"]].to_numpy().tolist() == [["tuned", "5.2.1"]]
    at_the_seabed = failed.query("profile != '' and clause == '5.3.3'")
    assert len(at_the_seabed) == 4
    assert at_the_seabed["detail"].str.contains(r"in v at (2\d|3\d) Hz").all()


def test_a_rerun_does_nothing_and_a_new_profile_only_what_it_reaches(folder, tmp_path, shelfquake):
    def recomputed():
        outcome = shelfquake("run", tmp_path / "copy", "--out", tmp_path / "copy/out")
        return {line.split(":")[0] for line in outcome.err.splitlines() if ": done in" in line}

    shutil.copytree(folder, tmp_path / "copy")
    assert recomputed() == set()
    profiles = tmp_path / "copy/profiles.csv"
    profiles.write_text(profiles.read_text().replace("4.5,160", "4.5,170"))
    of_the_soil = {"site-profiles", "site-check", "site", "site-hazard", "site-section-channel"}
    assert recomputed() == {*of_the_soil, "accept", "report"}


def test_one_worker_gives_the_tables_of_two_and_the_report_can_be_russian(
    folder, tmp_path, cluster
):
    study = copy_example("caspian-platform", tmp_path)
    study.write_text('language = "ru"\n' + study.read_text())
    results = run_study(study, tmp_path / "out", cluster)
    assert files_in(tmp_path / "out/tables") == files_in(folder / "out/tables")
    assert "Период, с" not in (folder / "out/report.html").read_text(encoding="utf-8")
    assert "Проверка акселерограмм" in results.file("report.html").decode()


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("study.toml", '"profiles.csv"', '"profile.csv"', "did you mean 'profiles.csv'?"),
        ("study.toml", "max_distance_km", "max_distanse_km", "did you mean 'max_distance_km'?"),
        ("profiles.csv", ",1.8,150", ",-1.8,150", "profiles.csv, line 8, thickness_m"),
    ],
)
def test_bad_input_is_placed_and_nothing_is_written(name, old, new, message, shelfquake, tmp_path):
    copy_example("caspian-platform", tmp_path)
    (tmp_path / name).write_text((tmp_path / name).read_text().replace(old, new))
    outcome = shelfquake("run", tmp_path, "--out", tmp_path / "out")
    assert (outcome.status, len(outcome.err.splitlines())) == (2, 1)
    assert message in outcome.err
    assert ", line " in outcome.err
    assert not (tmp_path / "out").exists()
