from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from obspy.io.quakeml.core import _validate

from hazard._cautions import collected_cautions
from hazard.formats.catalogues import read_catalogue
from hazard.formats.picks import read_picks
from hazard.formats.stations import read_stations
from hazard.monitoring.events import LocatorSettings
from tests.cases.catalogue_real import epicentre_offsets_km
from tests.cases.catalogue_simulated import CRUST, SEABED, inside_ellipse, simulated_picks
from workflows import open_results, run_study
from workflows.engine.run import run_stages
from workflows.stages.catalogue import locate as locate_module
from workflows.stages.catalogue.outputs import EventsOutput
from workflows.stages.catalogue.plan import locate_stage

COMMAND = "locate picks.csv --stations stations.csv --model model.csv --out out --workers 1"


@pytest.fixture
def truth(tmp_path, monkeypatch):
    """Writes the three inputs into the working folder."""
    monkeypatch.chdir(tmp_path)
    events, picks = simulated_picks(60)
    magnitudes = np.random.default_rng(0).exponential(1 / np.log(10), 60).repeat(8) + 0.95
    picks["coda_s"] = np.where(picks["phase"] == "P", 10 ** ((magnitudes + 3.84) / 3.24), np.nan)
    picks.to_csv("picks.csv", index=False)
    pd.DataFrame(SEABED).rename(columns={"code": "station"}).to_csv("stations.csv", index=False)
    pd.DataFrame(vars(CRUST)).to_csv("model.csv", index=False)
    return events.assign(magnitude=magnitudes[::8])


def stage(picks="picks.csv", delays="given"):
    return locate_stage(
        picks, "stations.csv", "model.csv", settings=LocatorSettings(), station_delays=delays
    )


def test_command_locates_what_it_can_and_tells_of_the_rest(truth, shelfquake, tmp_path):
    picks = pd.read_csv("picks.csv")
    picks.loc[[0, 1], "phase"] = ["S", "P"]
    picks.loc[8, "station"] = "AA"
    picks.drop(range(16, 22)).to_csv("picks.csv", index=False)
    outcome = shelfquake(*COMMAND.split(), "--duration-scale", -2.84, 3.24, 0)
    assert outcome.status == 0
    assert "event e00000, station A: S before P" in outcome.err
    assert "unknown station 'AA'" in outcome.err

    events = pd.read_csv("out/tables/events.csv")
    assert list(events)[:5] == ["event_id", "time", "latitude", "longitude", "depth_km"]
    assert np.flatnonzero(~events["constrained"]).tolist() == [2]
    assert np.nanmedian(epicentre_offsets_km(events, truth)) < 0.6
    assert events["magnitude"][3:].tolist() == pytest.approx((truth["magnitude"][3:] + 1).tolist())
    assert _validate("out/catalogue.xml")
    assert (tmp_path / "out/report.html").read_text().count("<img") == 3


@pytest.mark.parametrize("source", ["tables/arrivals.csv", "catalogue.xml"])
def test_results_go_back_in_as_picks(truth, cluster, monkeypatch, source):
    first = run_stages([stage()], "first", cluster).table("events")
    monkeypatch.setattr(locate_module, "_EVENTS_A_TASK", 25)
    again = run_stages([stage(f"first/{source}")], "again", cluster).table("events")
    pd.testing.assert_frame_equal(first, again)


def test_fitted_delays_go_back_in_as_stations(truth, cluster):
    late = (replace(SEABED[0], p_delay_s=0.3, s_delay_s=0.9), *SEABED[1:])
    simulated_picks(30, stations=late)[1].to_csv("picks.csv", index=False)
    run_stages([stage(delays="fit")], "out", cluster)
    delays_s = [station.s_delay_s for station in read_stations("out/tables/station_delays.csv")]
    assert delays_s[0] - np.mean(delays_s[1:]) == pytest.approx(0.9, abs=0.2)


@pytest.mark.parametrize(("delays", "added_s"), [("auto", 2.0), ("given", 0.0)])
def test_a_wrong_clock_is_named_and_moves_no_event(truth, cluster, caplog, delays, added_s):
    fast = (replace(SEABED[0], p_delay_s=2.0, s_delay_s=2.0), *SEABED[1:])
    truth, picks = simulated_picks(15, stations=fast)
    picks.to_csv("picks.csv", index=False)
    with collected_cautions():
        results = run_stages([stage(delays=delays)], "out", cluster)
    assert "station A would move hypocentres" in caplog.text
    assert results.table("station_delays")["p_delay_s"][0] == pytest.approx(added_s, abs=0.1)
    assert inside_ellipse(results.table("events"), truth).mean() >= 0.8


def test_every_bad_input_is_named_and_nothing_written(truth, shelfquake, tmp_path):
    (tmp_path / "model.csv").write_text("top_depth_km,vp_km_s,vp_vs\n5,6,1.7\n0,5,1.7\n")
    (tmp_path / "stations.csv").unlink()
    outcome = shelfquake(*COMMAND.split())
    assert outcome.status == 2
    assert "model.csv, line 3, top_depth_km: layer tops are out of order" in outcome.err
    assert "stations.csv: no such file" in outcome.err
    assert not (tmp_path / "out").exists()


def test_study_from_picks_to_recurrence_in_russian(truth, cluster, tmp_path):
    (tmp_path / "study.toml").write_text(
        """language = "ru"
        [catalogue]
        picks = "picks.csv"
        stations = "stations.csv"
        model = "model.csv"
        [catalogue.recurrence]
        centre = [48.97, 44.92]
        radius_km = 20
        observed_days = 365.25
        completeness_magnitude = 1.0
        decluster = false
        """
    )
    with collected_cautions():
        run_study("study.toml", "out", cluster)
    fit = open_results("out").table("recurrence").iloc[0]
    assert fit["annual_rate"] == pytest.approx(60)
    assert fit["area_km2"] == pytest.approx(np.pi * 20**2, rel=1e-3)
    assert abs(fit["b_value"] - 1) < 2 * fit["b_error"]
    assert "Повторяемость землетрясений" in (tmp_path / "out/report.html").read_text()


def test_only_local_earthquakes_go_further(truth, cluster):
    kinds = {"e00000": "whale", "e00001": "Air-gun", "e00002": "distant", "e00003": "unknown"}
    picks = pd.read_csv("picks.csv").drop(range(32, 38))
    picks.assign(kind=picks["event_id"].map(kinds)).to_csv("picks.csv", index=False)
    with collected_cautions():
        results = run_stages([stage()], "out", cluster)
    events = results.table("events")
    expected = ["whale", "air gun", "distant", "local", "unknown", *["local"] * 55]
    assert events["kind"].tolist() == expected
    assert events["constrained"].tolist() == [kind == "local" for kind in expected]
    assert events.loc[:2, ["latitude", "magnitude"]].isna().all(axis=None)

    local = events["event_id"][events["kind"] == "local"].tolist()
    assert [event.event_id for event in EventsOutput().events(results)] == local
    assert set(EventsOutput().table(results)["kind"]) == {"local", "unknown"}
    assert _validate("out/catalogue.xml")
    for source in ("out/tables/events.csv", "out/catalogue.xml"):
        with collected_cautions():
            ready = read_catalogue(source)
        assert ready["event_id"][ready["constrained"]].tolist() == local
        assert not {"e00000", "e00001", "e00002"} & set(ready["event_id"])
    again = read_picks("out/catalogue.xml").groupby("event_id")["kind"].first()
    assert again.tolist() == [*expected[:3], *[""] * 57]


def test_section_between_two_points(truth, shelfquake, tmp_path):
    section = "--section", 48.97, 44.7, 48.97, 45.1, "--section-width", 10
    assert shelfquake(*COMMAND.split(), *section).status == 0
    events = pd.read_csv("out/tables/events.csv")
    aside_km = (events["longitude"] - 48.97) * 111.19 * np.cos(np.radians(events["latitude"]))
    assert (
        f"10 km wide: {(aside_km.abs() <= 5).sum()} of 60"
        in (tmp_path / "out/report.html").read_text()
    )
    outcome = shelfquake(*COMMAND.split(), "--section", 49, 45, 49, 45)
    assert outcome.status == 2
    assert "--section: the section's ends are 0 km apart" in outcome.err
