"""A simulated campaign, written into the study's archive with the truth beside it."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import TypedDict

import numpy as np
import pandas as pd

from hazard.monitoring import Station
from hazard.monitoring.campaign import Campaign, station_day
from hazard.monitoring.campaign.campaign import CHANNELS
from hazard.monitoring.campaign.recording import TrueArrival
from hazard.monitoring.campaign.truth import all_earthquakes, true_sounds
from hazard.monitoring.segments import DAY_S
from workflows.engine.work import Work
from workflows.stages.archive.outputs import OWN_ARCHIVE, event_ids
from workflows.stages.archive.stage import ArchiveStage
from workflows.storage.archive import Archive
from workflows.storage.archive.days import write_day
from workflows.storage.archive.index import Network
from workflows.storage.archive.update import StoredDays, as_result, updating
from workflows.storage.folder import Folder


class Truth(TypedDict):
    """A station's true arrivals, as a task stores them."""

    origin: np.ndarray
    travel_s: np.ndarray  # [event, P and S]
    snr: np.ndarray
    kind: np.ndarray


class _Recorded(StoredDays, Truth):
    pass


@dataclass(frozen=True)
class CampaignStage(ArchiveStage):
    """One task for each station and day."""

    campaign: Campaign

    section = "campaign"

    def size(self) -> str:
        stations, days = len(self.campaign.stations), self.campaign.days
        millions = stations * len(CHANNELS) * days * DAY_S * self.campaign.rate_hz / 1e6
        return f"{stations} simulated stations, {24 * days:g} h, {millions:.0f} million samples"

    def known_stations(self) -> tuple[Station, ...]:
        return self.campaign.stations

    def run(self, work: Work) -> None:
        campaign, folder = self.campaign, work.folder / OWN_ARCHIVE
        jobs = [(station, day) for day in campaign.day_numbers for station in campaign.stations]
        arrivals = []
        with updating(folder, salvage=True) as update:
            self.start_afresh(update, work)
            cells = [(name, day) for station, day in jobs for name in campaign.channels(station)]
            token = update.begin(campaign, (), cells)
            for (station, _), part in zip(
                jobs, work.map(_record, jobs, campaign, update.folder, token), strict=True
            ):
                result = part.load()
                update.add(result)
                arrivals.append(arrival_rows(station, result))
            update.network = Network(
                stations=campaign.stations, simulated=True, counts_per_m_s=campaign.counts_per_m_s
            )
            update.commit()
        work.write_table("campaign_events", true_events(campaign))
        work.write_table("campaign_sounds", true_sounds(campaign))
        table = pd.concat(arrivals).sort_values(["event_id", "station"])
        work.write_table("campaign_arrivals", table)
        self.publish(Archive.open(folder.url), work)


def true_events(campaign: Campaign) -> pd.DataFrame:
    """The campaign's earthquakes."""
    quakes = [quake for day in campaign.day_numbers for quake in all_earthquakes(campaign, day)]
    times = np.array([quake.time_ns for quake in quakes], "datetime64[ns]")
    names = ("latitude", "longitude", "depth_km", "magnitude", "kind")
    columns = {name: np.array([getattr(quake, name) for quake in quakes]) for name in names}
    return pd.DataFrame({"event_id": _true_ids(times), "time": times, **columns})


def _record(job: tuple[Station, int], campaign: Campaign, archive: Folder, token: str) -> _Recorded:
    segments, truth = station_day(campaign, *job)
    by_channel = groupby(segments, key=lambda segment: segment.channel)
    stored = as_result(write_day(archive, list(pieces)) for _, pieces in by_channel)
    return {**stored, **truth_arrays(truth)}


def truth_arrays(truth: Sequence[TrueArrival]) -> Truth:
    """A station's true arrivals, as a task stores them."""
    return {
        "origin": np.array([arrival.earthquake.time_ns for arrival in truth], "datetime64[ns]"),
        "travel_s": np.reshape([(arrival.p_s, arrival.s_s) for arrival in truth], (-1, 2)),
        "snr": np.array([arrival.snr for arrival in truth]),
        "kind": np.array([arrival.earthquake.kind for arrival in truth], str),
    }


def arrival_rows(station: Station, result: Truth) -> pd.DataFrame:
    """The rows of `truth_arrays` in the table of true arrivals."""
    travel = np.rint(result["travel_s"] * 1e6).astype("timedelta64[us]")
    return pd.DataFrame(
        {
            "event_id": _true_ids(result["origin"]),
            "station": station.code,
            "p_time": result["origin"] + travel[:, 0],
            "s_time": result["origin"] + travel[:, 1],
            "snr": result["snr"].round(2),
            "kind": result["kind"],
        }
    )


def _true_ids(times: np.ndarray) -> np.ndarray:
    """Names for events in order of time. In a dense sequence two may share a millisecond."""
    repeats = np.arange(len(times)) - np.searchsorted(times, times)
    return np.char.add(event_ids(times), np.where(repeats, np.char.mod("-%d", repeats + 1), ""))
