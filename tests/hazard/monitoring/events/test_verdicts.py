"""Waves from afar against hypocentres, and stations with a wrong clock or place."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hazard.monitoring import Station
from hazard.monitoring.events import VelocityModel, locate_events
from hazard.monitoring.events.delays import Sample
from tests.cases.catalogue_real import epicentre_offsets_km
from tests.cases.catalogue_regional import located_as_the_stage_does
from tests.cases.catalogue_simulated import CRUST, SEABED, START, inside_ellipse, simulated_picks

VP, VS = 6.0, 3.47
HALF_SPACE = VelocityModel((0.0,), (VP,), (VS,))


def ring(count, width_km):
    """East and north, as complex numbers, of a station near the centre and others around it."""
    turns = np.arange(count - 1)
    around = (0.5 - 0.1 * (turns % 2)) * np.exp(2j * np.pi * turns / (count - 1))
    return width_km * np.append(0.05, around)


def stations_at(places_km):
    return tuple(
        Station(f"S{row}", place.imag / 110.574, place.real / 111.319, 0.0)
        for row, place in enumerate(places_km)
    )


def event_of(places_km, p_s, s_s=(), errors_s=(0.03, 0.1)):
    """Located from P, and from S at the first stations, with noise of the stated size."""
    random, rows = np.random.default_rng(0), []
    for phase, times_s, error_s in zip("PS", (p_s, s_s), errors_s, strict=True):
        for row, (time_s, each_s) in enumerate(np.broadcast(times_s, error_s)):
            time = START + np.timedelta64(round(1e6 * random.normal(time_s, each_s / 2)), "us")
            rows.append(("e", f"S{row}", phase, time, each_s))
    picks = pd.DataFrame(rows, columns=["event_id", "station", "phase", "time", "uncertainty_s"])
    return locate_events(picks, stations_at(places_km), HALF_SPACE)[0].iloc[0]


def plane_s(places_km, speed_km_s):
    return (places_km * np.exp(1j * speed_km_s)).real / speed_km_s


@pytest.mark.parametrize("speed_km_s", [13, 17, 22])
@pytest.mark.parametrize("lags_s", [[7.0] * 8, [7.0] * 2, [4.0, 5.5, 4.9]])
@pytest.mark.parametrize(("count", "kind"), [(8, "distant"), (4, "unknown")])
def test_an_echo_or_a_burst_taken_for_s_makes_no_local_event(count, kind, lags_s, speed_km_s):
    places_km = ring(count, 50)
    p_s = plane_s(places_km, speed_km_s)
    event = event_of(places_km, p_s, p_s[: len(lags_s)] + lags_s[:count])
    assert (event["kind"], event["constrained"]) == (kind, False)


@pytest.mark.parametrize("depth_km", [50, 100, 200])
@pytest.mark.parametrize("sediment_s", [0.0, 0.2])
def test_a_deep_event_under_a_narrow_network_is_no_plane_wave(depth_km, sediment_s):
    places_km = ring(8, 50)
    rays_km, late_s = np.hypot(abs(places_km - 10j), depth_km), sediment_s * (np.arange(8) % 2)
    event = event_of(places_km, rays_km / VP + late_s, rays_km / VS + 3 * late_s)
    assert event["constrained"]
    assert event["depth_km"] == pytest.approx(depth_km, rel=0.1)


@pytest.mark.parametrize(("depth_km", "kind"), [(0.5, "local"), (3.0, "unknown")])
def test_p_alone_on_a_tiny_network_is_local_if_it_is_curved(depth_km, kind):
    places_km = ring(6, 3)
    event = event_of(places_km, np.hypot(abs(places_km), depth_km) / VP, errors_s=(0.005, 0.1))
    assert (event["kind"], event["constrained"]) == (kind, kind == "local")
    assert abs(complex(event["longitude"], event["latitude"])) < 0.002


def test_a_tiny_network_cannot_call_a_plane_wave_distant():
    assert event_of(ring(6, 3), plane_s(ring(6, 3), 15))["kind"] == "unknown"


def test_noise_before_the_first_p_makes_no_event_beside_the_network():
    places_km = np.array([-28, -20 + 14j, -10 - 18j, 16 + 9j, 26 - 7j])
    true_s = places_km.real / 8
    p_s, errors_s = true_s - [2.2, 0, 0, 0, 0], ([0.35, 0.04, 0.15, 0.04, 0.06], 0.04)
    assert not event_of(places_km, p_s, true_s[:1], errors_s)["constrained"]


def shifted(picks, station, seconds):
    return picks.assign(
        time=picks["time"] + pd.to_timedelta(seconds * (picks["station"] == station), unit="s")
    )


@pytest.mark.parametrize("late_s", [2.0, -0.8])
@pytest.mark.parametrize("paired", [True, False])
def test_a_wrong_clock_among_four_is_found_and_corrected(late_s, paired):
    truth, picks = simulated_picks(12, errors_s=(0.02, 0.04), radius_km=8)
    picks = shifted(picks, "A", late_s)
    if not paired:  # association has kept its P or its S
        picks = picks.drop(8 * np.arange(12) + np.arange(12) % 2)
    (bad,) = Sample(picks, SEABED, CRUST).bad_stations
    assert (bad.row, bad.is_clock) == (0, True)
    assert bad.late_s == pytest.approx(late_s, abs=0.1)
    events, _ = located_as_the_stage_does(picks, SEABED, CRUST)
    assert inside_ellipse(events, truth).mean() >= 0.8
    assert np.median(epicentre_offsets_km(events, truth)) < 0.6


def test_a_drifting_clock_is_allowed_for():
    stations = stations_at(ring(6, 40))
    truth, picks = simulated_picks(12, stations=stations)
    picks = shifted(picks, "S2", 0.2 * (picks.index // 12))
    (bad,) = Sample(picks, stations, CRUST).bad_stations
    assert (bad.row, bad.is_clock) == (2, True)
    events, _ = located_as_the_stage_does(picks, stations, CRUST)
    assert inside_ellipse(events, truth).mean() >= 0.8


def test_a_station_in_the_wrong_place_is_named():
    stations = stations_at(ring(6, 40))
    _, picks = simulated_picks(12, stations=stations)
    wrong = (replace(stations[0], longitude=stations[0].longitude + 0.09), *stations[1:])
    assert [(bad.row, bad.is_clock) for bad in Sample(picks, wrong, CRUST).bad_stations] == [
        (0, False)
    ]


@pytest.mark.parametrize("slow", ["A", "D", "BC", "BCD"])
@pytest.mark.parametrize("delays_s", [(0.3, 0.9), (0.2, 1.5)])
def test_sediment_is_no_wrong_clock(slow, delays_s):
    stations = tuple(
        replace(each, p_delay_s=delays_s[0], s_delay_s=delays_s[1]) if each.code in slow else each
        for each in SEABED
    )
    assert not Sample(simulated_picks(12, stations=stations)[1], SEABED, CRUST).bad_stations
