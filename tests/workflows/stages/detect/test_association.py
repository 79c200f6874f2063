"""From records to events through the stages, against true or published events."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binomtest

from hazard.geodesy import KM_PER_DEGREE
from hazard.monitoring.scoring import seconds
from tests.cases import networks, ridgecrest
from tests.hazard.monitoring.events.test_association import SECONDS, arrivals_s, network, recorded
from tests.workflows.stages.archive.records import MIDNIGHT, save, trace
from workflows import run_study

PLACES_KM = network(30, 6)


@pytest.fixture(scope="module")
def sequence(reference, cluster, tmp_path_factory):
    folder = tmp_path_factory.mktemp("ridgecrest")
    return run_study(ridgecrest.write_study(folder, reference), folder / "out", cluster)


def test_ridgecrest_has_more_detections_than_obspys_and_fewer_unmatched(sequence, reference):
    detected_s = seconds(sequence.table("detections")["time"])
    found, unmatched = ridgecrest.detection_score(detected_s, reference)
    assert found >= 140  # ObsPy's coincidence trigger has 86, and 42 unmatched
    assert unmatched < 42


def test_ridgecrests_hypocentres_and_magnitudes_are_the_networks(sequence, reference):
    events = ridgecrest.compared(sequence.table("events"), reference)
    assert events["source"].count() >= 125
    assert events["source"].isna().sum() <= 60
    assert events["offset_km"].median() < 2
    assert abs(events["excess"].mean()) < 0.3
    assert events["excess"].std() < 0.3


def test_the_main_shock_is_one_event_in_its_place(sequence, reference):
    events = ridgecrest.compared(sequence.table("events"), reference)
    (offset_km,) = events["offset_km"][abs(seconds(events["time"]) - ridgecrest.MAIN_SHOCK_S) < 5]
    assert offset_km < 3


def test_picks_carry_their_amplitudes(sequence):
    assert sequence.table("picks").groupby("event_id")["amplitude_nm"].count().median() >= 4


def test_events_15_s_apart_each_have_a_detection(tmp_path, cluster):
    run_study(networks.dense_study(tmp_path, seed=3, days=0.05), tmp_path / "out", cluster)
    own = networks.with_a_detection_of_their_own(tmp_path / "out")
    assert len(own) > 50
    # So few events can only show a share that is clearly short. The benchmark measures it.
    assert binomtest(own.sum(), len(own), 0.85, "less").pvalue > 0.1


def run_on(events, folder, cluster, start_s=100, placed=6, elevation_m=0):
    traces = []
    for number, motion in enumerate(recorded(len(PLACES_KM), events)):
        for axis, samples in zip("ZNE", motion, strict=True):
            traces.append(trace(f"XX.S{number}..HH{axis}", start_s, 1))
            traces[-1].data = np.rint(100 * samples).astype(np.int32)
            traces[-1].stats.delta = SECONDS[1]
    save(folder / "records.mseed", *traces)
    pd.DataFrame(
        {
            "station": [f"S{number}" for number in range(placed)],
            "latitude": PLACES_KM.imag[:placed] / KM_PER_DEGREE,
            "longitude": PLACES_KM.real[:placed] / KM_PER_DEGREE,
            "elevation_m": elevation_m,
        }
    ).to_csv(folder / "stations.csv", index=False)
    (folder / "study.toml").write_text(
        '[ingest]\npaths = "records.mseed"\n[detect]\n'
        '[catalogue]\nstations = "stations.csv"\nmodel = "model.csv"\n'
    )
    (folder / "model.csv").write_text("top_depth_km,vp_km_s,vs_km_s\n0,6.2,3.6\n")
    return run_study(folder, folder / "out", cluster)


def one_event(folder, cluster, start_s, placed=6):
    """Its origin is 60 s into the records. Returns the results, and the picks' errors."""
    truth = arrivals_s(PLACES_KM, 60, 4 + 2j, 10)
    results = run_on([truth], folder, cluster, start_s, placed)
    picks = results.table("picks")
    due_s = [truth[onset] for onset in zip(picks["station"], picks["phase"], strict=True)]
    return results, seconds(picks["time"]) - MIDNIGHT.timestamp - start_s - due_s


@pytest.mark.parametrize("start_s", [-64, 837.95])
def test_an_event_on_the_edge_of_a_day_or_a_slot_is_found_once(start_s, tmp_path, cluster):
    results, errors_s = one_event(tmp_path, cluster, start_s)
    assert results.table("detections")["kind"].tolist() == ["local"]
    assert errors_s == pytest.approx(np.zeros(12), abs=0.06)


def test_a_steady_series_of_earthquakes_on_land_is_no_air_gun(tmp_path, cluster):
    origins_s = np.arange(40, 180, 14)
    events = [arrivals_s(PLACES_KM, origin_s, 4 + 2j, 10) for origin_s in origins_s]
    found = run_on(events, tmp_path, cluster, elevation_m=1).table("events").query("constrained")
    assert seconds(found["time"]) - MIDNIGHT.timestamp - 100 == pytest.approx(origins_s, abs=0.2)


def test_a_real_earthquake_300_km_away_is_not_put_beside_the_network(reference, tmp_path, cluster):
    folder = (reference / "waveforms/obs_cadiz_continuous").as_posix()
    (tmp_path / "model.csv").write_text("top_depth_km,vp_km_s,vs_km_s\n0,6,3.5\n30,8,4.6\n")
    (tmp_path / "study.toml").write_text(
        f'[ingest]\npaths = "{folder}/*2015-09-17*.mseed"\nstations = "{folder}/stations.csv"\n'
        '[detect]\n[catalogue]\nmodel = "model.csv"\n'
    )
    events = run_study(tmp_path, tmp_path / "out", cluster).table("events")
    assert events["kind"].tolist() == ["distant"]


def test_a_station_with_no_coordinates_is_named(tmp_path, cluster):
    results, errors_s = one_event(tmp_path, cluster, 100, placed=5)
    assert errors_s == pytest.approx(np.zeros(10), abs=0.06)
    warned = results.table("warnings").set_index("kind")["message"]
    assert warned["stations-without-coordinates"].startswith("S5:")
