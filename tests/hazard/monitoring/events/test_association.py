"""Onsets are sorted into events whose true times come from straight rays."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import lfilter

from hazard.geodesy import KM_PER_DEGREE
from hazard.monitoring import Station, StationWindow
from hazard.monitoring.events import PickerSettings, pick_event
from hazard.monitoring.events.association import Finding, Sighting, sort_out

START = np.datetime64("2024-01-01", "us")
SECOND = np.timedelta64(1, "s")
RATE_HZ = 100.0
SECONDS = np.arange(0, 200, 1 / RATE_HZ)
SPEEDS_KM_S = {"P": 6.2, "S": 3.6}
# Each phase's share of the vertical and the horizontals, and how fast it dies away.
SHAPES = {"P": ((0.6, 0.15, 0.15), 0.7), "S": ((0.4, 1, 1), 1.5)}


def network(radius_km, count=8):
    """Places east + i north in km, on a sunflower's spiral."""
    turns = np.arange(count)
    return radius_km * np.sqrt((turns + 0.5) / count) * np.exp(2.4j * turns)


def arrivals_s(places_km, origin_s, epicentre_km, depth_km):
    return {
        (f"S{number}", phase): origin_s + np.hypot(abs(place_km - epicentre_km), depth_km) / speed
        for number, place_km in enumerate(places_km)
        for phase, speed in SPEEDS_KM_S.items()
    }


def recorded(count, events, seed=0):
    """Unit noise, with the arrivals of each event."""
    random = np.random.default_rng(seed)
    motion = random.normal(size=(count, 3, len(SECONDS)))
    for (station, phase), time_s in (item for event in events for item in event.items()):
        shares, decay_s = SHAPES[phase]
        envelope = 40 * (time_s <= SECONDS) * np.exp(-np.abs(SECONDS - time_s) / decay_s)
        motion[int(station[1:])] += np.outer(shares, envelope) * random.normal(size=motion[0].shape)
    return motion


def windows(motion):
    return [
        StationWindow(f"S{number}", START, RATE_HZ, own[0], tuple(own[1:]))
        for number, own in enumerate(motion)
    ]


def sorted_out(places_km, motion, coincidences=(), elevation_m=-500):
    stations = [
        Station(f"S{number}", each.imag / KM_PER_DEGREE, each.real / KM_PER_DEGREE, elevation_m)
        for number, each in enumerate(places_km)
    ]
    return sort_out(
        windows(motion),
        coincidences,
        reference=START,
        stations=stations,
        shots_s={},
        settings=PickerSettings(),
    )


def times_s(picks):
    return {(pick.station, pick.phase): (pick.time - START) / SECOND for pick in picks}


def coincidence(time_s, count):
    return Finding(tuple(Sighting(f"S{number}", time_s, 2.0, 5.0) for number in range(count)))


@pytest.mark.parametrize("radius_km", [4, 25, 100])
@pytest.mark.parametrize("seed", range(3))
def test_an_event_has_all_its_onsets_whatever_the_size_of_the_network(radius_km, seed):
    east, north, down = np.random.default_rng(seed).uniform((-1, -1, 0), 1)
    places_km = network(radius_km)
    truth = arrivals_s(places_km, 60, 0.7 * radius_km * (east + 1j * north), 6 + 10 * down)
    on_s = Finding(tuple(Sighting(f"S{n}", truth[f"S{n}", "S"], 2.0, 5.0) for n in range(8)))
    (found,) = sorted_out(places_km, recorded(8, [truth], seed), [on_s])
    assert found.kind == "local"
    assert times_s(found.picks) == pytest.approx(truth, abs=0.06)


def test_two_events_at_once_each_keep_their_own_stations():
    west, east = network(20, 5) - 80, network(20, 5) + 80
    places_km = np.append(west, east)
    truths = [
        dict(list(arrivals_s(places_km, 60, -80, 12).items())[:10]),
        dict(list(arrivals_s(places_km, 63, 80, 12).items())[10:]),
    ]
    found = sorted_out(places_km, recorded(10, truths))
    assert [times_s(each.picks) for each in found] == [pytest.approx(t, abs=0.06) for t in truths]


def test_events_whose_waves_interleave_are_kept_apart():
    places_km = network(60, 10)
    truths = [arrivals_s(places_km, 60, -30 + 5j, 10), arrivals_s(places_km, 66, 35 - 10j, 15)]
    found = sorted_out(places_km, recorded(10, truths))
    assert len(found) == 2
    for event, truth in zip(found, truths, strict=True):
        errors_s = [abs(time_s - truth[onset]) for onset, time_s in times_s(event.picks).items()]
        assert np.sum(np.less(errors_s, 0.2)) >= 14  # the rest lie in the other's waves


@pytest.mark.parametrize("seed", range(3))
def test_a_long_rupture_on_clipped_records_is_one_event(seed):
    places_km, random = network(25), np.random.default_rng(seed)
    truth, motion = arrivals_s(places_km, 60, 3j, 10), recorded(8, [], seed)
    for (station, phase), time_s in truth.items():
        since_s = SECONDS - time_s
        envelope = (since_s >= 0) * np.interp(since_s, [0, 6, 15, 30, 60], [0.03, 1, 1, 0.05, 0])
        waves = lfilter([1], [1, -0.99], random.normal(size=motion[0].shape))
        motion[int(station[1:])] += 1e4 * np.outer(SHAPES[phase][0], envelope) * waves
    (found,) = sorted_out(places_km, motion.clip(-3e4, 3e4))
    first_s = {onset: time_s for onset, time_s in times_s(found.picks).items() if "P" in onset}
    assert first_s == pytest.approx({at: truth[at] for at in truth if "P" in at}, abs=0.06)


def test_an_event_far_outside_is_distant():
    places_km = network(60)
    (found,) = sorted_out(places_km, recorded(8, [arrivals_s(places_km, 10, 450, 10)]))
    assert found.kind == "distant"


@pytest.mark.parametrize("seed", range(3))
def test_noise_and_each_stations_own_shocks_make_no_event(seed):
    random = np.random.default_rng(seed)
    shocks = [{(f"S{number}", "S"): random.uniform(20, 180)} for number in range(12)]
    assert sorted_out(network(100, 12), recorded(12, shocks, seed)) == []


@pytest.mark.parametrize(("elevation_m", "kind"), [(-500, "whale"), (500, "unknown")])
def test_a_call_at_20_hz_is_a_whale_only_at_sea(elevation_m, kind):
    places_km, motion = network(2, 4), recorded(4, [])
    since_s = SECONDS - 60
    sweep = np.sin(2 * np.pi * (23 - 2.5 * since_s) * since_s) * np.sin(np.pi * since_s) ** 2
    motion[:2] += 30 * sweep * (np.abs(since_s - 0.5) < 0.5)
    found = sorted_out(places_km, motion, [coincidence(60.1, 2)], elevation_m)
    assert [each.kind for each in found] == [kind]


@pytest.mark.parametrize(("triggered", "kinds"), [(4, []), (5, ["unknown"])])
def test_triggers_that_fit_no_travel_times_count_only_on_most_stations(triggered, kinds):
    found = sorted_out(network(25), recorded(8, []), [coincidence(60, triggered)])
    assert [each.kind for each in found] == kinds


def test_a_gap_of_a_few_samples_loses_no_pick():
    places_km = network(25, 5)
    truth = arrivals_s(places_km, 60, 3j, 10)
    motion = recorded(5, [truth])
    motion[0, 1, round((truth["S0", "P"] + 1) * RATE_HZ) + np.arange(2)] = np.nan
    motion[1, :, ::200] = motion[1, :, 1::200] = np.nan
    (found,) = sorted_out(places_km, motion)
    assert times_s(found.picks) == pytest.approx(truth, abs=0.06)
    alone = pick_event(windows(motion), START + 62 * SECOND)
    assert times_s(alone) == pytest.approx(truth, abs=0.06)


def test_a_station_that_was_off_does_not_count_against_an_event():
    places_km = network(25)
    truth = arrivals_s(places_km, 60, 0, 10)
    motion = recorded(8, [truth])
    motion[:4, :, 5000:9000] = np.nan
    (found,) = sorted_out(places_km, motion)
    assert times_s(found.picks) == pytest.approx(dict(list(truth.items())[8:]), abs=0.06)


def test_with_two_stations_a_coincidence_stays_as_it_is():
    places_km, alarm = network(10, 2), coincidence(62, 2)
    motion = recorded(2, [arrivals_s(places_km, 60, 0, 10)])
    assert sorted_out(places_km, motion, [alarm]) == [replace(alarm, kind="unknown")]
