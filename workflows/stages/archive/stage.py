"""The stage "archive": what its three kinds share, and how later stages get at its records."""

import json
import logging
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import pandas as pd

from hazard._cautions import caution
from hazard.monitoring import Station
from hazard.monitoring.directions import caution_of_missing_verticals
from workflows.engine.stage import Stage
from workflows.engine.work import Work
from workflows.stages.archive.cautions import CLOCK_UNSET
from workflows.stages.archive.ingest_tasks import has_records
from workflows.stages.archive.outputs import (
    OWN_ARCHIVE,
    POINTER,
    ArchiveOutput,
)
from workflows.storage.archive import Archive
from workflows.storage.archive.days import ChannelDay
from workflows.storage.archive.update import Update, is_whole
from workflows.storage.outputs import RETIRED
from workflows.storage.results import Results

log = logging.getLogger("shelfquake")


class ArchiveStage(Stage):
    """Leaves an archive for later stages, and tables of what is in it."""

    section = "ingest"
    name = ArchiveOutput.stage

    @property
    def output(self) -> ArchiveOutput:
        return ArchiveOutput(self.known_stations())

    def known_stations(self) -> tuple[Station, ...]:
        """The stations' positions."""
        return ()

    def is_intact(self, results: Results) -> bool:
        """An `ingest` may have added to it since."""
        folder, digest = results.folder / OWN_ARCHIVE, json.loads(results.file(POINTER))["digest"]
        return is_whole(folder) and Archive.open(folder.url).digest == digest

    def start_afresh(self, update: Update, work: Work, named: Collection[str] = ()) -> None:
        """Empty the study's archive. It may be the only copy of files that are not `named`."""
        recorded = {location for location, held in update.files.items() if has_records(held)}
        if unnamed := sorted(recorded.difference(named)):
            more = f" and {len(unnamed) - 1} more files" if len(unnamed) > 1 else ""
            log.warning(
                "the archive holds records of %s, which the study does not name; it is now in %s",
                unnamed[0] + more,
                update.copy_into(work.folder / RETIRED),
            )
        update.start_afresh()

    def publish(self, archive: Archive, work: Work) -> None:
        """Describe a finished archive, and name it to the stages that follow."""
        is_own = archive.url == (work.folder / OWN_ARCHIVE).url
        pointer = {"url": None if is_own else archive.url, "digest": archive.digest}
        work.write_file(POINTER, json.dumps(pointer))
        places = [(s.code, s.latitude, s.longitude, s.elevation_m) for s in archive.stations]
        columns = ["station", "latitude", "longitude", "elevation_m"]
        work.write_table("stations", pd.DataFrame(places, columns=columns))
        work.write_table("availability", availability(archive))
        caution_of_missing_verticals(archive.station_of, archive.dips_deg)
        undated = sorted({entry.channel for entry in set(archive.days) - set(archive.dated_days)})
        if undated:
            caution(CLOCK_UNSET, channels=", ".join(undated))


@dataclass(frozen=True)
class ExistingArchive(ArchiveStage):
    """An archive that `ingest` made, taken as it is."""

    archive: Archive  # it counts by its content, wherever it lies

    def size(self) -> str:
        return f"{len(self.archive.channels)} channels, {len(self.archive.days)} channel-days"

    def known_stations(self) -> tuple[Station, ...]:
        return self.archive.stations

    def is_intact(self, results: Results) -> bool:
        """Each chunk is checked as it is read, so only its address can be out of date."""
        address = json.loads(results.file(POINTER))["url"]
        return (address or (results.folder / OWN_ARCHIVE).url) == self.archive.url

    def code_names(self, met: set[str]) -> set[str]:
        return set()

    def run(self, work: Work) -> None:
        self.publish(self.archive, work)


def existing_archive(location: str) -> ExistingArchive:
    """The stage for the archive at a path or URL."""
    return ExistingArchive(Archive.open(location))


def availability(archive: Archive) -> pd.DataFrame:
    """A row for each channel and day."""
    rows = pd.DataFrame(archive.days, columns=ChannelDay._fields)
    columns: dict[str, Any] = {
        "station": rows["channel"].map(archive.station_of),
        "channel": rows["channel"],
        "day": rows["day"].to_numpy().astype("datetime64[D]").astype(str),
        **{name: rows[name] for name in ("rate_hz", "samples", "recorded_s", "gaps", "overlap_s")},
        "noise_counts": rows["noise_counts"].astype(float),
    }
    return pd.DataFrame(columns)
