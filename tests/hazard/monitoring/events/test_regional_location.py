"""Wide networks, deep and distant events, and velocity models that are wrong."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pyproj import Geod

from hazard.monitoring import Station
from hazard.monitoring.events import LocatorSettings, fit_model_error, locate_events
from tests.cases import catalogue_real as real
from tests.cases.catalogue_regional import (
    EARTH,
    WRONG,
    regional_case,
    scaled,
    scores,
    traced_times_s,
)
from tests.cases.catalogue_simulated import CRUST, SEABED, START, inside_ellipse, simulated_picks

GRID = tuple(
    Station(f"S{row}{column}", 0.36 * row - 0.54, 0.6 * column - 0.9, -3000.0)
    for row in range(4)
    for column in range(4)
)


def picks_of(seconds, stations=GRID):
    """One event, from its times at each station by phase."""
    rows = [
        ("e", station.code, phase, START + np.timedelta64(round(1e6 * time_s), "us"))
        for phase, times_s in seconds.items()
        for station, time_s in zip(stations, times_s, strict=True)
    ]
    return pd.DataFrame(rows, columns=["event_id", "station", "phase", "time"])


def located(longitude, latitude, depth_km, **settings):
    distances_km = [
        Geod(ellps="WGS84").inv(longitude, latitude, each.longitude, each.latitude)[2] / 1000
        for each in GRID
    ]
    seconds = {
        phase: traced_times_s(EARTH.top_depth_km, speeds, distances_km, depth_km, 3.0)
        for phase, speeds in (("P", EARTH.vp_km_s), ("S", EARTH.vs_km_s))
    }
    return locate_events(picks_of(seconds), GRID, EARTH, LocatorSettings(**settings))[0].iloc[0]


@pytest.mark.parametrize("depth_km", [150, 200, 450])
def test_a_deep_event_is_found_at_its_depth(depth_km):
    event = located(0.269, 0.09, depth_km)
    assert event[["longitude", "latitude"]].tolist() == pytest.approx([0.269, 0.09], abs=0.002)
    assert event["depth_km"] == pytest.approx(depth_km, abs=0.2)
    assert event["constrained"]
    assert event["kind"] == "local"


def test_an_event_held_at_a_given_depth_is_not_constrained():
    event = located(0.269, 0.09, 150, max_depth_km=100)
    assert not event["constrained"]
    assert "the depth is held at its limit, 100 km" in event["note"]


def test_an_event_far_outside_is_placed_there_and_marked_distant():
    event = located(3.24, 1.58, 12)
    assert event[["longitude", "latitude"]].tolist() == pytest.approx([3.24, 1.58], abs=0.02)
    assert event["kind"] == "distant"
    assert not event["constrained"]


@pytest.mark.parametrize("speed_km_s", [8, 14, 24])
@pytest.mark.parametrize("false_s", [False, True])
def test_a_plane_wave_is_never_a_local_earthquake(speed_km_s, false_s):
    random = np.random.default_rng(speed_km_s)
    azimuth = random.uniform(0, 2 * np.pi)
    places_km = 111.2 * np.array([(each.longitude, each.latitude) for each in GRID])
    seconds = {
        "P": random.normal(-places_km @ (np.sin(azimuth), np.cos(azimuth)) / speed_km_s, 0.05)
    }
    if false_s:  # bursts in the coda of P
        seconds["S"] = seconds["P"] + random.uniform(2, 15, len(GRID))
    event = locate_events(picks_of(seconds), GRID, EARTH)[0].iloc[0]
    assert event["kind"] == "distant"
    assert not event["constrained"]


def test_wrong_speeds_and_sediment_reject_few_picks_and_keep_the_ellipse_honest():
    found = pd.concat(
        scores(regional_case(12, 10, seed), scaled(EARTH, factors))
        for seed, factors in enumerate(WRONG.values())
    )
    assert found["rejected"].sum() < 0.1 * found["picks"].sum()
    assert found["held"].mean() >= 0.8
    assert found["constrained"].mean() >= 0.8  # so the truth is not held by width alone


def test_the_fitted_error_follows_the_residuals():
    slow = (replace(SEABED[0], p_delay_s=0.3, s_delay_s=0.9), *SEABED[1:])
    ellipses_km = []
    for stations in (SEABED, slow):
        truth, picks = simulated_picks(30, stations=stations)
        settings = LocatorSettings(fitted_error=fit_model_error(picks, SEABED, CRUST))
        events, _ = locate_events(picks, SEABED, CRUST, settings)
        assert inside_ellipse(events, truth).mean() >= 0.8
        ellipses_km.append(events["ellipse_major_km"].median())
    assert ellipses_km[0] < 1.5
    assert ellipses_km[1] > 2 * ellipses_km[0]


def test_more_phases_stations_and_events_each_give_better_epicentres():
    """On average over the ways in which a model is wrong; a single event may lose."""
    case = regional_case(24, 12, 7, radius_km=150)
    models = [scaled(EARTH, factors) for factors in WRONG.values()]
    few = case.picks[case.picks["station"] < "S06"]
    errors_km = [
        np.mean(
            [
                scores(replace(case, picks=picks), each, locate_events)["error_km"].mean()
                for each in models
            ]
        )
        for picks in (few[few["phase"] == "P"], few, case.picks)
    ]
    errors_km.append(scores(case, models[-1])["error_km"].mean())
    assert errors_km == sorted(errors_km, reverse=True)


def test_onsets_at_random_are_no_constrained_event():
    random = np.random.default_rng(0)
    events = []
    for _ in range(20):
        p_s = random.uniform(0, 25, len(GRID))
        picks = picks_of({"P": p_s, "S": p_s + random.uniform(2, 20, len(GRID))})
        events.append(locate_events(picks, GRID, EARTH)[0])
    assert not pd.concat(events)["constrained"].any()


@pytest.mark.parametrize("case", [real.alpine_fault_epicentres, real.endeavour_epicentres])
def test_ellipses_hold_the_networks_own_epicentres(reference, case):
    ours, theirs = case(reference)
    firm = ours["constrained"].to_numpy()
    assert firm.mean() > 0.9
    assert 0.8 <= inside_ellipse(ours, theirs)[firm].mean() <= 0.97
