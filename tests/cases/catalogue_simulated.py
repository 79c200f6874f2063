"""Simulated picks and catalogues, whose truth is known."""

import numpy as np
import pandas as pd
from pyproj import Geod

from hazard._cautions import collected_cautions
from hazard.monitoring import Station
from hazard.monitoring.events import LocatorSettings, VelocityModel, locate_events
from hazard.sources.catalogue import fit_recurrence

START = np.datetime64("2024-01-01", "us")
SEABED = (
    Station("A", 44.92, 48.97, -3100.0),
    Station("B", 45.04, 48.90, -2400.0),
    Station("C", 44.86, 48.80, -3600.0),
    Station("D", 44.90, 49.14, -2800.0),
)
CRUST = VelocityModel((0.0, 5.0, 12.0, 30.0), (4.5, 5.8, 6.5, 8.0), (2.5, 3.3, 3.75, 4.6))
_WGS84 = Geod(ellps="WGS84")
_YEAR = np.timedelta64(31_557_600, "s")


def simulated_picks(
    count: int,
    seed: int = 0,
    stations: tuple[Station, ...] = SEABED,
    errors_s: tuple[float, float] = (0.04, 0.08),
    radius_km: float = 15.0,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Events around the first station, and their P and S with Gaussian errors as stated."""
    random = np.random.default_rng(seed)
    ones = np.ones(count)
    longitudes, latitudes, _ = _WGS84.fwd(
        stations[0].longitude * ones,
        stations[0].latitude * ones,
        random.uniform(0, 360, count),
        1000 * radius_km * np.sqrt(random.random(count)),
    )
    events = pd.DataFrame(
        {
            "event_id": [f"e{index:05}" for index in range(count)],
            "time": START + np.arange(count) * np.timedelta64(600, "s"),
            "latitude": latitudes,
            "longitude": longitudes,
            "depth_km": random.uniform(6, 20, count),
        }
    )
    tables = []
    for station in stations:
        place = station.longitude * ones, station.latitude * ones
        distances_km = _WGS84.inv(longitudes, latitudes, *place)[2] / 1000
        delays_s = station.p_delay_s, station.s_delay_s
        for phase, error_s, delay_s in zip(("P", "S"), errors_s, delays_s, strict=True):
            path = distances_km, events["depth_km"], -station.elevation_m / 1000
            seconds = CRUST.travel_time(phase, *path) + random.normal(delay_s, error_s, count)
            times = events["time"] + (1e6 * seconds).astype("timedelta64[us]")
            columns = {"station": station.code, "phase": phase, "uncertainty_s": error_s}
            tables.append(events[["event_id"]].assign(time=times, **columns))
    return events, pd.concat(tables).sort_index(kind="stable").reset_index(drop=True)


def ellipse_coverage(
    count: int, settings: LocatorSettings | None = None, **options: object
) -> float:
    """The share of true epicentres that lie in their 90 % ellipse."""
    truth, picks = simulated_picks(count, **options)
    found, _ = locate_events(picks, options.get("stations", SEABED), CRUST, settings)
    return float(np.mean(inside_ellipse(found, truth)))


def inside_ellipse(found: pd.DataFrame, truth: pd.DataFrame) -> np.ndarray:
    """Whether each row's ellipse holds the epicentre in the same row of the truth."""
    places = (
        each[name].to_numpy() for each in (found, truth) for name in ("longitude", "latitude")
    )
    azimuths, _, metres = _WGS84.inv(*places)
    turned = np.radians(azimuths - found["ellipse_azimuth_deg"])
    along, across = (
        np.cos(turned) / found["ellipse_major_km"],
        np.sin(turned) / found["ellipse_minor_km"],
    )
    return np.asarray(metres / 1000 * np.hypot(along, across) <= 1)


def blunders_rejected(count: int, seed: int = 0) -> float:
    """With one of each event's eight picks 1.5 to 5 s off, how often that one gets no weight."""
    _, picks = simulated_picks(count, seed)
    random = np.random.default_rng(seed + 1)
    wrong = 8 * np.arange(count) + random.integers(8, size=count)
    shifts_s = random.uniform(1.5, 5, count) * random.choice([-1, 1], count)
    picks.loc[wrong, "time"] += (1e6 * shifts_s).astype("timedelta64[us]")
    with collected_cautions():
        _, arrivals = locate_events(picks, SEABED, CRUST)
    return float(np.mean(arrivals["weight"][wrong] == 0))


def recurrence_deviations(count: int, seed: int = 0) -> np.ndarray:
    """For many catalogues with three periods of completeness: the errors of b and of the rate,
    in their stated standard errors."""
    b_value, annual_rate, years = 0.95, 12.0, 120
    periods = [(START - 20 * _YEAR, 3.0), (START - 60 * _YEAR, 4.0), (START - years * _YEAR, 5.0)]
    random = np.random.default_rng(seed)
    deviations = []
    for total in random.poisson(annual_rate * years, count):
        magnitudes = 2.95 + random.exponential(1 / (b_value * np.log(10)), total).clip(max=9)
        times = START - random.random(total) * years * _YEAR
        seen = np.any([(times >= since) & (magnitudes >= m - 0.05) for since, m in periods], axis=0)
        fit = fit_recurrence(times[seen], magnitudes[seen].round(1), periods, START)
        rate_deviation = (fit.annual_rate - annual_rate) / fit.annual_rate_error
        deviations.append(((fit.b_value - b_value) / fit.b_error, rate_deviation))
    return np.array(deviations)
