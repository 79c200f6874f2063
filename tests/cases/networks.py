"""Studies of a wide network and of dense sequences, and how their catalogues are scored."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from hazard._random import random_stream
from hazard.geodesy import KM_PER_DEGREE, distance_km, vectors
from hazard.monitoring.scoring import CLEAR_SNR, matches, seconds
from tests.cases.detection import CASPIAN

_CRUST = "top_depth_km,vp_km_s,vs_km_s\n0,4.8,2.7\n3,6.0,3.45\n18,6.7,3.85\n32,8.0,4.6\n"
_WIDE = """
seed = {seed}
[campaign]
stations = "stations.csv"
velocity_model = "model.csv"
days = {days}
events_per_day = {events_per_day}
min_magnitude = {min_magnitude}
max_magnitude = 4
radius_km = 110
depth_km = [3, 30]
paired_share = 0.1
distant_per_day = 6
fin_whales_per_day = 2
blue_whales_per_day = 1
{more}
[detect]
[catalogue]
model = "model.csv"
"""
_DENSE = """
seed = {seed}
[campaign]
stations = "{caspian}/stations.csv"
velocity_model = "{caspian}/velocity_model.csv"
days = {days}
events_per_day = 5760
min_magnitude = 0.5
[detect]
"""
# A hypocentre is an earthquake's if it is this close, and wrong if no earthquake's.
_SAME_KM, _SAME_S = 20.0, 5.0


def wide_study(folder, *, seed, days, events_per_day=150, min_magnitude=0.5, more=""):
    """20 seabed stations spread over a disc 200 km across, with every kind of noise."""
    turns = np.arange(20)
    offsets_km = 100 * np.sqrt((turns + 0.5) / 20) * np.exp(2.39996j * turns)
    stream = random_stream(seed, "stations")
    offsets_km += stream.normal(0, 6, 20) + 1j * stream.normal(0, 6, 20)
    folder.mkdir(parents=True, exist_ok=True)
    pd.DataFrame(
        {
            "station": [f"W{turn:02}" for turn in turns],
            "latitude": 40 + offsets_km.imag / KM_PER_DEGREE,
            "longitude": 50 + offsets_km.real / (KM_PER_DEGREE * np.cos(np.radians(40))),
            "elevation_m": -stream.uniform(300, 1500, 20).round(),
        }
    ).to_csv(folder / "stations.csv", index=False)
    (folder / "model.csv").write_text(_CRUST)
    keys = {"events_per_day": events_per_day, "min_magnitude": min_magnitude, "more": more}
    return _written(folder, _WIDE.format(seed=seed, days=days, **keys))


def dense_study(folder, *, seed, days):
    """Four seabed stations over a sequence with an event every 15 s on average."""
    return _written(folder, _DENSE.format(seed=seed, days=days, caspian=CASPIAN.as_posix()))


def _written(folder, text):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "study.toml").write_text(text)
    return folder / "study.toml"


def table(results: Path, name):
    """A table of a run, with its times as times."""
    rows = pd.read_csv(results / "tables" / f"{name}.csv")
    for column in rows.columns[rows.columns.str.endswith("time")]:
        rows[column] = pd.to_datetime(rows[column].str.rstrip("Z"), format="ISO8601")
    return rows


def with_a_detection_of_their_own(results):
    """For each clear event, whether a detection has its own first arrival: P, or else S."""
    arrivals = table(results, "campaign_arrivals")
    first = arrivals[arrivals["event_id"].isin(clear_events(arrivals))].groupby("event_id")
    opens_s, closes_s = seconds(first["p_time"].min()) - 1, seconds(first["s_time"].min()) + 1
    return matches(seconds(table(results, "detections")["time"]), opens_s, closes_s)[0]


def clear_events(arrivals, stations=2):
    """The local earthquakes that stand well above the noise on so many stations."""
    counts = arrivals[arrivals["snr"].ge(CLEAR_SNR) & arrivals["kind"].eq("local")]
    return counts["event_id"].value_counts().loc[lambda count: count >= stations].index


class CatalogueScore(NamedTuple):
    clear: int
    located: int
    constrained: int
    wrong: int


def same_earthquake(events, truth):
    """[event, true earthquake]: whether they are within 20 km and 5 s."""
    ours, theirs = (vectors(each[["longitude", "latitude"]].to_numpy()) for each in (events, truth))
    apart_km = np.hypot(
        distance_km(ours[:, None], theirs),
        events["depth_km"].to_numpy()[:, None] - truth["depth_km"].to_numpy(),
    )
    apart_s = np.abs(seconds(events["time"])[:, None] - seconds(truth["time"]))
    return (apart_km <= _SAME_KM) & (apart_s <= _SAME_S)


def catalogue_score(results):
    """Clear events that were located, and constrained hypocentres that are false or far off."""
    events, truth = table(results, "events"), table(results, "campaign_events")
    same = same_earthquake(events, truth)
    clear = truth["event_id"].isin(clear_events(table(results, "campaign_arrivals"))).to_numpy()
    constrained = events["constrained"].to_numpy(bool)
    # Two hypocentres of one earthquake are one right and one false.
    right = len(np.unique(same[constrained & same.any(1)].argmax(1)))
    return CatalogueScore(
        clear=int(clear.sum()),
        located=int(same[:, clear].any(0).sum()),
        constrained=int(constrained.sum()),
        wrong=int(constrained.sum()) - right,
    )
