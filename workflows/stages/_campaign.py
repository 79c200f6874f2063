"""A simulated campaign, written into the study's archive with the truth beside it."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from datetime import UTC
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from hazard._errors import InputError, Problems, located
from hazard.formats.picks import read_velocity_model
from hazard.formats.stations import read_stations
from hazard.formats.waveforms._extents import channel_name
from hazard.monitoring import Station
from hazard.monitoring._segments import DAY_S, SECOND_NS
from hazard.monitoring.campaign import Campaign, Resonance, Seismicity, station_day
from hazard.monitoring.campaign._campaign import CHANNELS
from hazard.monitoring.campaign._recording import TrueArrival
from workflows.stages._archive import OWN_ARCHIVE, ArchiveStage, event_ids
from workflows.stages._work import Work
from workflows.storage._folder import Folder
from workflows.storage.archive import Archive
from workflows.storage.archive._days import write_day
from workflows.storage.archive._index import Network
from workflows.storage.archive._update import as_result, updating
from workflows.study._campaign import CampaignSettings
from workflows.study._study import Study


def plan(study: Study) -> list[ArchiveStage]:
    """The stage of the section [campaign]."""
    settings = study.settings("campaign", CampaignSettings)
    with Problems() as problems:
        with problems.caught():
            stations = read_stations(settings.stations)
        model = read_velocity_model(settings.velocity_model)
    for code in (code for each in stations for code in (each.code, each.network)):
        if channel_name(code) != code:
            raise InputError(f"{settings.stations}: {code!r} is no code; use letters and digits")
    start = settings.start if settings.start.tzinfo else settings.start.replace(tzinfo=UTC)
    if not 1972 <= start.year < 2100:
        raise InputError(f"{study.place('campaign.start')}: must be from 1972 to 2099")
    law = {field.name: getattr(settings, field.name) for field in fields(Seismicity)}
    with located(study.place("campaign")):
        campaign = Campaign(
            stations=stations,
            model=model,
            start_ns=int(start.timestamp()) * SECOND_NS,
            days=settings.days,
            seismicity=Seismicity(**law),
            seed=study.seed,
            rate_hz=settings.rate_hz,
            counts_per_m_s=settings.counts_per_m_s,
            noise_m_s=settings.noise_m_s,
            noises=settings.noises,
            shocks_per_day=settings.shocks_per_day,
            resonances={
                name: Resonance(**dict(each)) for name, each in settings.resonances.items()
            },
            drift_s_per_day=settings.drift_s_per_day,
        )
    return [CampaignStage(campaign)]


@dataclass(frozen=True)
class CampaignStage(ArchiveStage):
    """One task for each station and day."""

    campaign: Campaign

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
            update.start_afresh()
            cells = [(name, day) for each, day in jobs for name in campaign.channels(each)]
            token = update.begin(campaign, (), cells)
            for (station, _), part in zip(
                jobs, work.map(_record, jobs, campaign, folder, token), strict=True
            ):
                result = part.load()
                update.add(result)
                arrivals.append(arrival_rows(station, result))
            update.network = Network(campaign.stations, {}, True, campaign.counts_per_m_s)
            update.commit()
        work.write_table("campaign_events", true_events(campaign))
        table = pd.concat(arrivals).sort_values(["event_id", "station"])
        work.write_table("campaign_arrivals", table)
        self.publish(Archive.open(folder.url), work)


def true_events(campaign: Campaign) -> pd.DataFrame:
    """The campaign's earthquakes."""
    quakes = [quake for day in campaign.day_numbers for quake in campaign.earthquakes(day)]
    times = np.array([quake.time_ns for quake in quakes], "datetime64[ns]")
    names = ("latitude", "longitude", "depth_km", "magnitude")
    columns = {name: np.array([getattr(quake, name) for quake in quakes]) for name in names}
    return pd.DataFrame({"event_id": event_ids(times), "time": times, **columns})


def _record(
    job: tuple[Station, int], campaign: Campaign, archive: Folder, token: str
) -> dict[str, Any]:
    segments, truth = station_day(campaign, *job)
    by_channel = groupby(segments, key=lambda segment: segment.channel)
    stored = as_result(write_day(archive, list(own)) for _, own in by_channel)
    return {**stored, **truth_arrays(truth)}


def truth_arrays(truth: Sequence[TrueArrival]) -> dict[str, Any]:
    """A station's true arrivals, as a task stores them."""
    return {
        "origin": np.array([each.earthquake.time_ns for each in truth], "datetime64[ns]"),
        "travel_s": np.reshape([(each.p_s, each.s_s) for each in truth], (-1, 2)),
        "snr": np.array([each.snr for each in truth]),
    }


def arrival_rows(station: Station, result: dict[str, Any]) -> pd.DataFrame:
    """The rows of `truth_arrays` in the table of true arrivals."""
    travel = np.rint(result["travel_s"] * 1e6).astype("timedelta64[us]")
    return pd.DataFrame(
        {
            "event_id": event_ids(result["origin"]),
            "station": station.code,
            "p_time": result["origin"] + travel[:, 0],
            "s_time": result["origin"] + travel[:, 1],
            "snr": result["snr"].round(2),
        }
    )
