"""Picks and hypocentres on real records, beside those of analysts and other programs."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from pyproj import Geod

from hazard._cautions import collected_cautions
from hazard.formats.picks import read_picks, read_velocity_model
from hazard.formats.stations import read_stations
from hazard.formats.waveforms import read_windows
from hazard.monitoring import Station, StationWindow
from hazard.monitoring.events import Pick, VelocityModel, locate_events, pick_event
from tests.cases.catalogue_regional import located_as_the_stage_does

Picker = Callable[[Sequence[StationWindow]], list[Pick]]
Records = list[tuple[str, Sequence[StationWindow]]]

MATCH_S = 0.2
_SAMPLE = np.timedelta64(10, "ms")
# Endeavour comes with no model. This is usual young oceanic crust, under 2.2 km of water.
_RIDGE_CRUST = VelocityModel(
    (0.0, 2.7, 3.2, 4.2, 8.0), (3.0, 5.0, 6.0, 6.7, 7.6), (1.5, 2.7, 3.3, 3.75, 4.3)
)
_EPOCH = np.datetime64("2000-01-01", "us")


def alpine_fault(reference: Path) -> tuple[Records, pd.DataFrame]:
    """39 earthquakes on land, with the analysts' picks."""
    return _event_files(reference / "waveforms/land_alpine_fault_events", "waveform_id")


def endeavour(reference: Path) -> tuple[Records, pd.DataFrame]:
    """150 earthquakes on four seabed stations with one horizontal; automatic picks."""
    return _event_files(reference / "waveforms/obs_endeavour_events", "event_id")


def single_stations(reference: Path) -> tuple[Records, pd.DataFrame]:
    """37 earthquakes, each on one seabed station; automatic picks."""
    folder = reference / "waveforms/obs_single_station_windows"
    labels = pd.read_csv(folder / "labels.csv").dropna(subset="p_sample")
    with np.load(folder / "windows.npz") as arrays:
        windows = {name: arrays[name].T.astype(float) for name in labels["name"]}
    records = [
        (name, [StationWindow("OBS", _EPOCH, 100.0, vertical, (first, second))])
        for name, (first, second, vertical) in windows.items()
    ]
    picks = [
        (name, "OBS", phase, _EPOCH + int(sample) * _SAMPLE)
        for phase in "PS"
        for name, sample in labels[["name", f"{phase.lower()}_sample"]].dropna().to_numpy()
    ]
    return records, pd.DataFrame(picks, columns=["record", "station", "phase", "time"])


def _event_files(folder: Path, column: str) -> tuple[Records, pd.DataFrame]:
    picks = pd.read_csv(folder / "picks.csv", dtype=str).rename(columns={column: "record"})
    picks["time"] = picks["time"].str.rstrip("Z").to_numpy("datetime64[us]")
    files = sorted((folder / "waveforms").iterdir())
    return [(file.stem, read_windows(file)) for file in files], picks


def ar_picks(records: Sequence[StationWindow]) -> list[Pick]:
    """ObsPy's picker, with the windows of its tutorial. One horizontal serves as both.

    Of the bands 1-20, 2-30, 5-40 and 10-45 Hz, this one matches most on the Alpine Fault.
    """
    from obspy.signal.trigger import ar_pick

    picks = []
    for record in records:
        if record.vertical is None or np.nanstd(record.vertical) == 0:
            continue
        components = (record.vertical, *(record.horizontals or [record.vertical]) * 2)[:3]
        z, n, e = (np.nan_to_num(each - np.nanmean(each)).astype("f4") for each in components)
        seconds = ar_pick(z, n, e, record.rate_hz, 5.0, 40.0, 1.0, 0.1, 4.0, 1.0, 2, 8, 0.1, 0.2)
        picks += [
            Pick(
                record.station, phase, record.start + np.timedelta64(round(at * 1e6), "us"), np.nan
            )
            for phase, at in zip("PS", seconds, strict=True)
            if at > 0
        ]
    return picks


def pick_differences_s(
    records: Records, known: pd.DataFrame, picker: Picker = pick_event
) -> pd.Series:
    """For each known pick, by phase: how much later it is picked here, or NaN if not at all."""
    found = [{"record": name, **vars(pick)} for name, each in records for pick in picker(each)]
    both = known.merge(pd.DataFrame(found), "left", ["record", "station", "phase"])
    return (both["time_y"] - both["time_x"]).dt.total_seconds().set_axis(both["phase"])


def first_break_lags_s(records: Records, known: pd.DataFrame) -> np.ndarray:
    """How long after each known P the unfiltered vertical first leaves its noise.

    This checks the known picks with no picker. Only onsets of ten times the noise count.
    """
    windows = {(name, each.station): each for name, stations in records for each in stations}
    lags_s = []
    for pick in known[known["phase"] == "P"].itertuples():
        window = windows.get((pick.record, pick.station))
        if window is None or window.vertical is None:
            continue
        steps = np.abs(np.diff(window.vertical, prepend=np.nan))
        at = round((pick.time - window.start).total_seconds() * window.rate_hz)
        half = round(window.rate_hz / 2)
        noise = np.sqrt(np.mean(steps[at - 5 * half : at - half] ** 2))
        around = steps[at - half : at + half]
        if around.max() > 10 * noise:
            lags_s.append((np.argmax(around > 4 * noise) - half) / window.rate_hz)
    return np.array(lags_s)


def epicentre_offsets_km(events: pd.DataFrame, others: pd.DataFrame) -> np.ndarray:
    """The distance between the epicentres in each row of two tables."""
    places = (
        each[name].to_numpy() for each in (events, others) for name in ("longitude", "latitude")
    )
    return Geod(ellps="WGS84").inv(*places)[2] / 1000


def offsets_from_hypo71_km(reference: Path) -> np.ndarray:
    """The Alpine Fault analysts' picks, located here and by HYPO71."""
    folder = reference / "waveforms/land_alpine_fault_events"
    theirs = pd.read_csv(reference / "waveforms/location_hypo71/alpine_fault/hypo71_solutions.csv")
    ours = _located(folder / "picks.csv", folder).set_index("event_id").loc[theirs["event_id"]]
    return epicentre_offsets_km(ours, theirs)


def alpine_fault_epicentres(reference: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The analysts' picks located here, and row by row the analysts' events."""
    folder = reference / "waveforms/land_alpine_fault_events"
    return _beside_the_networks(folder, read_velocity_model(folder / "velocity_model.csv"))


def endeavour_epicentres(reference: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The catalogue's picks located here, and row by row its events."""
    return _beside_the_networks(reference / "waveforms/obs_endeavour_events", _RIDGE_CRUST)


def _beside_the_networks(folder: Path, model: VelocityModel) -> tuple[pd.DataFrame, pd.DataFrame]:
    with collected_cautions():
        picks, stations = read_picks(folder / "picks.csv"), read_stations(folder / "stations.csv")
    theirs = pd.read_csv(folder / "events.csv", dtype={"event_id": str})
    ours = located_as_the_stage_does(picks, stations, model)[0]
    return ours.set_index("event_id").loc[theirs["event_id"]], theirs


def corinth_offsets_km(reference: Path) -> np.ndarray:
    """The two well-constrained events, from their phase cards, against the published ones."""
    folder = reference / "waveforms/location_hypo71/corinth"
    cards = "2010.01.18-17.03.51.phs", "2010.01.20-08.10.27.phs"
    ours = pd.concat(_located(folder / name, folder) for name in cards)
    published = {
        "latitude": 38 + np.r_[24.81, 24.21] / 60,
        "longitude": 21 + np.r_[54.66, 58.25] / 60,
    }
    return epicentre_offsets_km(ours, pd.DataFrame(published))


def corinth_travel_time_errors_s(reference: Path) -> np.ndarray:
    """P times at the printed distances and depth, less the printed ones."""
    folder = reference / "waveforms/location_hypo71/corinth"
    lines = (folder / "2010.01.18-17.03.51.phs.prt").read_text("latin-1").splitlines()
    first = next(index for index, line in enumerate(lines) if "TPCAL" in line) + 1
    rows = [(line[5:11], line[41:47]) for line in lines[first : first + 18]]
    distances_km, printed_s = np.array(rows, float).T
    model = read_velocity_model(folder / "velocity_model.csv")
    return model.travel_time("P", distances_km, 7.63) - printed_s


def _located(picks: Path, folder: Path) -> pd.DataFrame:
    """HYPO71 takes all stations to lie at sea level, and so does this."""
    stations: list[Station] = [
        replace(station, elevation_m=0.0) for station in read_stations(folder / "stations.csv")
    ]
    model = read_velocity_model(folder / "velocity_model.csv")
    with collected_cautions():
        return locate_events(read_picks(picks), stations, model)[0]
