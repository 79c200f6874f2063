"""What a simulated campaign holds beside its local earthquakes."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import hilbert, periodogram

from hazard.geodesy import distance_km, vectors
from hazard.monitoring import Station
from hazard.monitoring.campaign import Campaign, Seismicity, station_day
from hazard.monitoring.campaign._distant import distant_arrival
from hazard.monitoring.campaign.campaign import Earthquake
from hazard.monitoring.campaign.truth import all_earthquakes, true_sounds
from hazard.monitoring.events import VelocityModel
from hazard.monitoring.segments import DAY_NS
from workflows.stages.archive.campaign import arrival_rows, true_events, truth_arrays

DAY = 20_000
STATION = Station("A", 0, 0, -2000)
QUIET = Campaign(
    stations=(STATION,),
    model=VelocityModel((0,), (6.0,), (3.5,)),
    start_ns=DAY * DAY_NS,
    days=0.02,
    seismicity=Seismicity(events_per_day=0),
    noises=(),
)


def mean_hz(samples):
    frequency_hz, power = periodogram(samples, QUIET.rate_hz)
    return np.average(frequency_hz, weights=power)


@pytest.mark.parametrize(("key", "band_hz"), [("fin", (17, 23)), ("blue", (14, 20))])
def test_a_call_comes_through_the_water_at_its_own_pitch(key, band_hz):
    for seed in range(100):  # the first campaign in which one animal sings alone
        campaign = replace(QUIET, seed=seed, noise_m_s=1e-10, **{f"{key}_whales_per_day": 8})
        calls = true_sounds(campaign)
        times_s = (calls["time"].to_numpy().astype(np.int64) - campaign.start_ns) / 1e9
        if len(calls) > 8 and np.diff(times_s).min() > 20:
            break
    assert set(calls["kind"]) == {"whale"}
    call = calls.iloc[3]
    flat_km = distance_km(vectors((call["longitude"], call["latitude"])), vectors((0, 0)))
    due = round(100 * (times_s[3] + np.hypot(flat_km, 2) / 1.48))
    vertical = station_day(campaign, STATION, DAY)[0][0].samples
    during = vertical[due : due + 300]
    assert during.std() > 10 * vertical[due - 100 : due].std()
    assert band_hz[0] < mean_hz(during) < band_hz[1]


def test_a_regional_event_comes_at_the_mantles_speeds_and_loses_its_high_frequencies():
    near, far = (
        distant_arrival(QUIET, Earthquake(0, 0, km / 111.195, 20, 4, "distant"), STATION)
        for km in (400, 1200)
    )
    # The waves cut chords under a Moho 30 km deep.
    farther_km = 2 * (6371 - 30) * (np.sin(600 / 6371) - np.sin(200 / 6371))
    assert farther_km / (far.p_s - near.p_s) == pytest.approx(8.0, abs=0.01)
    assert farther_km / (far.s_s - near.s_s) == pytest.approx(4.6, abs=0.01)
    assert mean_hz(far.counts[1]) < mean_hz(near.counts[1]) < 5
    s = round(100 * (near.s_s - near.p_s))
    assert near.counts[1, s : s + 500].std() > 3 * near.counts[1, s - 500 : s].std()


def test_a_teleseism_has_the_time_of_iasp91_and_one_shape_on_all_stations():
    quake = Earthquake(0, 0, 50, 20, 5.8, "distant")
    here, there = (distant_arrival(QUIET, quake, each) for each in (STATION, Station("B", 1, 0)))
    assert here.p_s == pytest.approx(532.7, abs=0.5)  # ObsPy's TauP
    assert mean_hz(here.counts[0]) < 1.5
    assert np.corrcoef(here.counts[0, :400], there.counts[0, :400])[0, 1] > 0.8
    a_over_t_um_s = np.abs(hilbert(here.counts[0])).max() / 1e10 / (2 * np.pi) * 1e6
    assert np.log10(a_over_t_um_s) + 6.8 == pytest.approx(5.8, abs=0.15)


def test_twins_and_distant_events_leave_the_other_earthquakes_as_they_were():
    plain = replace(QUIET, days=1, seismicity=Seismicity(events_per_day=400))
    rich = replace(plain, seismicity=Seismicity(400, paired_share=0.5), distant_per_day=20)
    old = set(all_earthquakes(plain, DAY))
    assert old < set(all_earthquakes(rich, DAY))
    twins = set(rich.earthquakes(DAY)) - old
    assert len(twins) == pytest.approx(len(old) / 2, rel=0.2)
    assert all(any(0 < twin.time_ns - each.time_ns < 5e9 for each in old) for twin in twins)


def test_each_event_of_a_dense_sequence_has_its_own_name():
    events = true_events(replace(QUIET, days=1, seismicity=Seismicity(events_per_day=20_000)))
    assert events["time"].duplicated().any()
    assert events["event_id"].is_unique


@pytest.mark.parametrize("per_day", [0, 500])
def test_the_truth_tables_agree_on_names_and_kinds(per_day):
    campaign = replace(QUIET, seismicity=Seismicity(per_day), distant_per_day=per_day)
    arrivals = arrival_rows(STATION, truth_arrays(station_day(campaign, STATION, DAY)[1]))
    columns = ["event_id", "kind"]
    assert (
        arrivals[columns].to_numpy().tolist() == true_events(campaign)[columns].to_numpy().tolist()
    )
    assert set(arrivals["kind"]) == ({"local", "distant"} if per_day else set())
