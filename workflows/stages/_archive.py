"""The stage "archive": what its three kinds share, and how later stages get at its records."""

import json
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from hazard._cautions import caution
from hazard.monitoring import Station
from workflows._errors import RunError
from workflows.stages._stage import Stage
from workflows.storage._folder import Folder
from workflows.storage.archive import Archive
from workflows.storage.archive._days import ChannelDay
from workflows.storage.archive._update import is_whole

if TYPE_CHECKING:
    from workflows.report._content import Language, Section
    from workflows.stages._work import Work
    from workflows.storage._results import Results
    from workflows.study._study import Study

OWN_ARCHIVE = "archive.zarr"
_POINTER = "run/archive.json"


def has_archive(study: "Study") -> bool:
    """Whether a study has the stage "archive"."""
    return study.has("campaign") or study.has("ingest")


def study_stations(study: "Study") -> tuple[Station, ...]:
    """The positions that the study's archive will have, as far as they are known before it runs."""
    from workflows.stages import _campaign, _ingest

    if not has_archive(study):
        return ()
    (stage,) = (_campaign if study.has("campaign") else _ingest).plan(study)
    return stage.known_stations()


def stored_archive(results: "Results") -> Archive:
    """The archive of a run, as its stage "archive" left it."""
    pointer = json.loads(results.file(_POINTER))
    archive = Archive.open(pointer["url"] or (Folder(results.url) / OWN_ARCHIVE).url)
    if archive.digest != pointer["digest"]:
        raise RunError(f"{archive.url} has changed since this run began")
    return archive


class ArchiveStage(Stage):
    """Leaves an archive for later stages, and tables of what is in it."""

    name = "archive"

    def known_stations(self) -> tuple[Station, ...]:
        """The stations' positions."""
        return ()

    def is_intact(self, results: "Results") -> bool:
        return is_whole(Folder(results.url) / OWN_ARCHIVE)

    def report(self, results: "Results", say: "Language") -> "Section":
        from workflows.report.sections._archive import section

        return section(stored_archive(results), results, say)

    def publish(self, archive: Archive, work: "Work") -> None:
        """Describe a finished archive, and name it to the stages that follow."""
        is_own = archive.url == (work.folder / OWN_ARCHIVE).url
        pointer = {"url": None if is_own else archive.url, "digest": archive.digest}
        work.write_file(_POINTER, json.dumps(pointer))
        places = [(s.code, s.latitude, s.longitude, s.elevation_m) for s in archive.stations]
        columns = ["station", "latitude", "longitude", "elevation_m"]
        work.write_table("stations", pd.DataFrame(places, columns=columns))
        work.write_table("availability", availability(archive))
        undated = sorted({entry.channel for entry in set(archive._days) - set(archive._dated)})
        if undated:
            caution(
                f"{', '.join(undated)}: some records are stamped 1970, as by an unset clock; "
                "they are kept, but not scanned"
            )


@dataclass(frozen=True)
class ExistingArchive(ArchiveStage):
    """An archive that `ingest` made, taken as it is."""

    archive: Archive
    url: str

    def size(self) -> str:
        return f"{len(self.archive.channels)} channels, {len(self.archive._days)} channel-days"

    def known_stations(self) -> tuple[Station, ...]:
        return self.archive.stations

    def is_intact(self, results: "Results") -> bool:
        return True  # each chunk is checked as it is read

    def run(self, work: "Work") -> None:
        self.publish(self.archive, work)


def existing_archive(location: str) -> ExistingArchive:
    """The stage for the archive at a path or URL."""
    archive = Archive.open(location)
    return ExistingArchive(archive, archive.url)


def event_ids(times: np.ndarray) -> np.ndarray:
    """Names for events, which stay the same when the archive grows.

    >>> event_ids(np.array(["2019-07-04T17:33:49.5"], "datetime64[ns]")).tolist()
    ['20190704T173349.500']
    """
    stamps = np.datetime_as_string(times, "ms").tolist()
    return np.array([stamp.replace("-", "").replace(":", "") for stamp in stamps], str)


def availability(archive: Archive) -> pd.DataFrame:
    """A row for each channel and day."""
    rows = pd.DataFrame(archive._days, columns=ChannelDay._fields)
    columns: dict[str, Any] = {
        "station": rows["channel"].map(archive._names),
        "channel": rows["channel"],
        "day": rows["day"].to_numpy().astype("datetime64[D]").astype(str),
        **{name: rows[name] for name in ("rate_hz", "samples", "recorded_s", "gaps", "overlap_s")},
        "noise_counts": rows["noise_counts"].astype(float),
    }
    return pd.DataFrame(columns)


def summary(archive: Archive) -> pd.DataFrame:
    """A row for each station. `drift_s` is how far its clock was ahead at its last sample."""
    days = pd.DataFrame(archive._dated, columns=ChannelDay._fields)
    rows = []
    for name, own in days.groupby(days["channel"].map(archive._names)):
        end_ns = int(own["end_ns"].max())
        rows.append(
            {
                "station": name,
                "channels": own["channel"].nunique(),
                "start": np.datetime64(int(own["start_ns"].min()), "ns"),
                "end": np.datetime64(end_ns, "ns"),
                "recorded_h": own.groupby("channel")["recorded_s"].sum().max() / 3600,
                "samples": own["samples"].sum(),
                "gaps": own["gaps"].sum(),
                "drift_s": float(archive._clock(str(name)).offset_s(end_ns / 1e9)),
            }
        )
    return pd.DataFrame(rows)
