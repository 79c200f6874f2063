"""Picks on a wide network, from rays traced in a sphere by code that the locator does not share."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from pyproj import Geod

from hazard._cautions import collected_cautions
from hazard.monitoring import Station
from hazard.monitoring.events import LocatorSettings, VelocityModel, locate_events
from hazard.monitoring.events.delays import Sample
from tests.cases.catalogue_simulated import START, inside_ellipse

RADIUS_KM = 6371.0
EARTH = VelocityModel(
    (0.0, 8.0, 20.0, 35.0, 120.0), (5.4, 6.1, 6.7, 8.0, 8.25), (3.1, 3.5, 3.85, 4.5, 4.65)
)
# What each layer's speed is multiplied by, in the model that the locator is given.
WRONG = {
    "too fast": (1.05,) * 5,
    "too slow": (0.95,) * 5,
    "slow crust, fast mantle": (0.95, 0.95, 0.95, 1.05, 1.05),
    "alternating": (1.05, 0.95, 1.05, 0.95, 0.97),
}
_CENTRE = -157.0, 55.0
_WGS84 = Geod(ellps="WGS84")
# Take-off directions crowd towards the horizontal, where reach changes fastest.
_SINES = np.cos(np.pi / 2 * np.linspace(0, 1, 600) ** 3)


def traced_times_s(tops_km, speeds_km_s, distances_km, source_km, receiver_km):
    """First arrivals by shooting, with the exact angle and time of a chord in each shell."""
    radii = RADIUS_KM - np.array([-20, *tops_km[1:], 3000])
    speeds = np.array(speeds_km_s)
    low, high = sorted((RADIUS_KM - source_km, RADIUS_KM - receiver_km))

    def crossing(parameters, lower, upper):
        """Angle and time between two radii, for each ray parameter."""
        outer, inner = radii[:-1].clip(lower, upper), radii[1:].clip(lower, upper)
        closest = parameters[:, None] * speeds
        sides = [np.sqrt(np.maximum(radius**2 - closest**2, 0)) for radius in (outer, inner)]
        angles = np.arctan2(sides[0], closest) - np.arctan2(sides[1], closest)
        return np.array([angles.sum(1), ((sides[0] - sides[1]) / speeds).sum(1)])

    def flattest(lower):
        """The largest parameter of a ray that gets from a radius up to the higher end."""
        crossed = (radii[:-1] > lower) & (radii[1:] < high)
        return (np.maximum(radii[1:], lower) / speeds)[crossed].min()

    branches = [crossing(flattest(low) * _SINES[::-1], low, high)]
    for top, bottom, speed in zip(np.minimum(radii[:-1], low), radii[1:], speeds, strict=True):
        largest = min(top / speed, flattest(top)) if bottom < top else 0
        if largest > bottom / speed:  # some rays turn in this shell
            parameters = largest - (largest - bottom / speed) * np.linspace(0, 1, 600) ** 4
            branches.append(2 * crossing(parameters, bottom, low) + crossing(parameters, low, high))
    angles = np.asarray(distances_km) / RADIUS_KM
    times = []
    for reach, time in branches:
        onward = slice(reach.argmin(), None)  # the branch that folds back is never first
        times.append(np.interp(angles, reach[onward], time[onward], left=np.inf, right=np.inf))
    return np.min(times, axis=0)


@dataclass(frozen=True)
class Regional:
    """Stations on the sea floor, true events, and their picks."""

    stations: tuple[Station, ...]
    truth: pd.DataFrame
    picks: pd.DataFrame


def regional_case(
    events, stations, seed, *, width_km=300.0, radius_km=250.0, deepest_km=200.0, sediment_s=0.6
):
    """Half the events are crustal. Half the stations delay P by up to ``sediment_s``, and S by
    2.5 to 4.5 times that. Picks have errors of 0.05 and 0.1 s, and none is from beyond 400 km."""
    random = np.random.default_rng(seed)

    def scattered(count, radius_km):
        metres = 1000 * radius_km * np.sqrt(random.random(count))
        return _WGS84.fwd(
            *np.outer(_CENTRE, np.ones(count)), random.uniform(0, 360, count), metres
        )[:2]

    longitudes, latitudes = scattered(stations, width_km / 2)
    codes = np.array([f"S{index:02}" for index in range(stations)])
    p_delays_s = sediment_s * random.uniform(0.3, 1, stations) * (np.arange(stations) % 2)
    delays_s = {"P": p_delays_s, "S": p_delays_s * random.uniform(2.5, 4.5, stations)}
    truth = pd.DataFrame(
        dict(zip(("longitude", "latitude"), scattered(events, radius_km), strict=True))
    )
    truth["event_id"] = [f"e{index:04}" for index in range(events)]
    truth["time"] = START + np.arange(events) * np.timedelta64(600, "s")
    truth["depth_km"] = random.uniform(5, np.where(np.arange(events) % 2, deepest_km, 35))
    rows = []
    for event in truth.itertuples():
        place = np.outer((event.longitude, event.latitude), np.ones(stations))
        distances_km = _WGS84.inv(*place, longitudes, latitudes)[2] / 1000
        for phase, speeds, error_s in (("P", EARTH.vp_km_s, 0.05), ("S", EARTH.vs_km_s, 0.1)):
            seconds = traced_times_s(EARTH.top_depth_km, speeds, distances_km, event.depth_km, 2.0)
            seconds += random.normal(delays_s[phase], error_s)
            times = event.time.to_datetime64() + (1e6 * seconds).astype("timedelta64[us]")
            near = distances_km <= 400
            rows += [
                (event.event_id, code, phase, time)
                for code, time in zip(codes[near], times[near], strict=True)
            ]
    network = map(
        Station, codes.tolist(), latitudes.tolist(), longitudes.tolist(), [-2000.0] * stations
    )
    return Regional(
        tuple(network), truth, pd.DataFrame(rows, columns=["event_id", "station", "phase", "time"])
    )


def scaled(model, factors):
    """The model with each layer's speeds multiplied."""
    vp, vs = (tuple(np.multiply(each, factors).tolist()) for each in (model.vp_km_s, model.vs_km_s))
    return replace(model, vp_km_s=vp, vs_km_s=vs)


def located_as_the_stage_does(picks, stations, model):
    """With the model's error fitted, and with delays if they are needed."""
    with collected_cautions():
        sample = Sample(picks, stations, model, correct_clocks=True)
        fitted = sample.needs_delays() and sample.fitted_delays()
        stations, error = fitted or (sample.stations, sample.model_error)
        return locate_events(picks, stations, model, LocatorSettings(fitted_error=error))


def scores(case, model, locate=located_as_the_stage_does):
    """For each event: picks, rejected picks, the epicentre's error, and whether it is held."""
    events, arrivals = locate(case.picks, case.stations, model)
    truth = case.truth.set_index("event_id").loc[events["event_id"]].reset_index()
    places = (
        each[name].to_numpy() for each in (events, truth) for name in ("longitude", "latitude")
    )
    weights = arrivals.groupby("event_id", sort=False)["weight"]
    return events.assign(
        picks=weights.size().to_numpy(),
        rejected=(weights.size() - weights.sum()).to_numpy(),
        error_km=_WGS84.inv(*places)[2] / 1000,
        depth_miss_km=(events["depth_km"] - truth["depth_km"]).abs(),
        held=inside_ellipse(events, truth),
    )
