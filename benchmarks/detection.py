"""The archive and the detector: what is found, the cost beside ObsPy, drift, and long campaigns."""

import os
import shutil
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import numpy as np
import obspy
from obspy.signal.trigger import coincidence_trigger

from benchmarks._measure import (
    SHELFQUAKE,
    Cost,
    command_cost,
    cpu_seconds,
    figure,
    is_full,
    reference_folder,
    run_cost,
)
from hazard.formats.waveforms import as_stream, read_segments
from hazard.monitoring.detector import Preset
from tests.cases import detection as cases
from tests.cases.ridgecrest import detection_score
from workflows import Cluster
from workflows.engine.run import run_stages
from workflows.stages.archive.stage import existing_archive
from workflows.stages.detect.plan import detection_stages
from workflows.stages.detect.settings import DetectSettings
from workflows.storage.archive import Archive

_RECORD_BYTES = 4096
_DAYS_SIMULATED = 3
_STATIONS = 4
_SHORT_DAYS, _LONG_DAYS = 9, 90
_PRESETS: tuple[Preset, ...] = ("default", "published")
_EVICT_EVERY_S = 1.0
_DRIFTING = """
[campaign]
stations = "stations.csv"
velocity_model = "{caspian}/velocity_model.csv"
days = {days}
rate_hz = 40
drift_s_per_day = {{ KOR2 = {rate} }}
"""


def quality(reference: Path | None) -> None:
    """Three detectors, each with one setting for all records."""
    sets = {"9 simulated days": cases.campaign_days(9)}
    if reference:
        records = cases.records_in(reference / "waveforms/land_ridgecrest_continuous", "*.mseed")
        for name, find in cases.FINDERS.items():
            found, unmatched = detection_score(find(records), reference)
            print(f"  Ridgecrest, {name}: {found} of 180 found, {unmatched} unmatched")
        sets["Endeavour in Cadiz noise"] = cases.planted(reference)
    for label, days in sets.items():
        for name, score in cases.scores(days, cases.FINDERS).items():
            found, false = f"{score.found} of {score.clear}", f"{score.false} of {score.detections}"
            print(f"  {label}, {name}: {found} clear events found, {false} detections false")


def archive_size(reference: Path, scratch: Path) -> None:
    """Against Steim2 in records of 4096 bytes."""
    for name in ("land_ridgecrest_continuous", "obs_cadiz_continuous"):
        files = reference / "waveforms" / name / "*.mseed"
        command_cost([*SHELFQUAKE, "ingest", files, "--archive", scratch / name])
        obspy.read(str(files)).write(scratch / "steim", "MSEED", encoding="STEIM2", reclen=4096)
        figure(f"{name}: size over Steim2's", _bytes(scratch / name) / _bytes(scratch / "steim"))


def _bytes(path: Path) -> int:
    return sum(each.stat().st_size for each in [path, *path.rglob("*")] if each.is_file())


def write_campaign(days: int, folder: Path) -> None:
    """A file for each channel and day. The first days are simulated, and the rest repeat them."""
    folder.mkdir()
    shutil.copy(cases.CASPIAN / "stations.csv", folder)
    for day, (records, _) in enumerate(cases.campaign_days(_DAYS_SIMULATED)):
        stream = as_stream(each for own in records.segments.values() for each in own)
        for name in sorted({trace.id for trace in stream}):
            first = folder / f"{name}.{day:03}.mseed"
            stream.select(id=name).write(first, "MSEED", encoding="STEIM2", reclen=_RECORD_BYTES)
            content = np.fromfile(first, ">u2").reshape(-1, _RECORD_BYTES // 2)
            for later in range(day + _DAYS_SIMULATED, days, _DAYS_SIMULATED):
                date = (stream[0].stats.starttime + 86_400 * (later - day)).timetuple()
                content[:, 10:12] = date.tm_year, date.tm_yday
                content.tofile(folder / f"{name}.{later:03}.mseed")


@contextmanager
def uncached(*folders: Path) -> Iterator[None]:
    """Keep the folders' files out of the page cache, from before a piece of work until after it.

    A short campaign is then read from the disk as a long one must be, and neither fills memory.
    """
    done = threading.Event()

    def keep_evicting() -> None:
        while not done.wait(_EVICT_EVERY_S):
            _evict(folders)

    _evict(folders, wait=True)
    thread = threading.Thread(target=keep_evicting)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
        _evict(folders, wait=True)


def _evict(folders: tuple[Path, ...], wait: bool = False) -> None:
    """Pages that are not on the disk yet are sent there, and go next time unless this waits."""
    if not hasattr(os, "posix_fadvise"):
        return
    for parent, _, names in (entry for folder in folders for entry in os.walk(folder)):
        for name in names:
            with suppress(FileNotFoundError), Path(parent, name).open("rb") as file:
                if wait:
                    os.fdatasync(file)
                os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def campaign(days: int, scratch: Path) -> dict[str, Cost]:
    """`ingest` and `detect` as whole processes, on 4 stations of 4 channels at 100 Hz."""
    files, archive, scan = (scratch / f"{name}{days}" for name in ("files", "archive", "scan"))
    with uncached(files):
        write_campaign(days, files)
    _compile_kernels(files, scratch / f"compiling{days}")
    with uncached(files, archive):
        costs = {"ingest": command_cost([*SHELFQUAKE, "ingest", files, "--archive", archive])}
    samples = sum(entry.samples for entry in Archive.open(archive).days)
    print(f"{days} days, {samples / 1e9:.2f} billion samples, {_bytes(archive) / 1e9:.2f} GB")
    if days == _SHORT_DAYS:
        decoding(min(files.glob("*..EHZ.000.mseed")), scratch)
        side_by_side(files, archive, scratch)
    shutil.rmtree(files)
    with uncached(archive, scan):
        costs["detect"] = command_cost([*SHELFQUAKE, "detect", archive, "--out", scan])
    for folder in (archive, scan):
        shutil.rmtree(folder)
    for name, cost in costs.items():
        figure(name, cost.wall_s, "s")
        figure(name, cost.cpu_s / (_STATIONS * days), "CPU s a station-day")
        figure(name, cost.peak_memory_gb, "GB")
    return costs


def _compile_kernels(files: Path, scratch: Path) -> None:
    """Ingest and scan one day, so that no campaign is charged with the compiler's time."""
    archive = scratch / "archive"
    inputs = [files / "*.000.mseed", "--stations", files / "stations.csv"]
    command_cost([*SHELFQUAKE, "ingest", *inputs, "--archive", archive])
    command_cost([*SHELFQUAKE, "detect", archive, "--out", scratch / "scan"])
    shutil.rmtree(scratch)


def decoding(day: Path, scratch: Path) -> None:
    """From a channel's day of miniSEED to its samples, by the survey and decoder of an ingest."""
    stream, path = obspy.read(str(day)), scratch / "day.mseed"
    readers = partial(read_segments, path), partial(obspy.read, str(path), "MSEED")
    for encoding in ("STEIM1", "STEIM2", "INT32"):
        for record_bytes in (512, 4096):
            stream.write(path, "MSEED", encoding=encoding, reclen=record_bytes)
            turns_s = [[cpu_seconds(read, 1) for read in readers] for _ in range(5)]
            ours_s, theirs_s = np.min(turns_s, axis=0)
            label = f"{encoding} in records of {record_bytes} bytes"
            figure(label, sum(map(len, stream)) / ours_s / 1e6, "M samples per CPU-s")
            figure(f"{label}, faster than ObsPy's read", theirs_s / ours_s, "times")


def side_by_side(files: Path, archive: Path, scratch: Path) -> None:
    """From stored bytes to detections, on the twelve geophones, with everything imported."""

    def ours(preset: Preset) -> None:
        settings = DetectSettings(preset=preset, pick=False)
        with tempfile.TemporaryDirectory(dir=scratch) as out:
            stages = [existing_archive(str(archive)), *detection_stages(settings)]
            run_stages(stages, out, Cluster(1, dashboard=False))

    def theirs() -> int:
        stream = obspy.read(str(files / "*..EH?.000.mseed"))
        samples = sum(map(len, stream))
        stream.filter("bandpass", freqmin=2, freqmax=15)
        coincidence_trigger("recstalta", 3.5, 1, stream, 4, sta=0.5, lta=10)
        return samples

    scanned = sum(each.samples for each in Archive.open(archive).days if "..EH" in each.channel)
    works = [*(partial(ours, preset) for preset in _PRESETS), theirs]
    *ours_s, theirs_s = np.min([[cpu_seconds(work, 1) for work in works] for _ in range(3)], axis=0)
    their_rate = theirs() / theirs_s
    figure("ObsPy's read, filter and coincidence_trigger", their_rate / 1e6, "M samples per CPU-s")
    for preset, cpu_s in zip(_PRESETS, ours_s, strict=True):
        figure(f"first scan, {preset}", scanned / cpu_s / 1e6, "M samples per CPU-s")
        figure(f"first scan, {preset}, faster than ObsPy", scanned / cpu_s / their_rate, "times")


def drift(days: int, scratch: Path) -> None:
    """One of two clocks gains 2 s in 90 days."""
    stations = (cases.CASPIAN / "stations.csv").read_text().splitlines()[:3]
    (scratch / "stations.csv").write_text("\n".join(stations))
    text = _DRIFTING.format(caspian=cases.CASPIAN.as_posix(), days=days, rate=2 / 90)
    (scratch / "drift.toml").write_text(text)
    run_cost(scratch / "drift.toml", scratch / "drift")
    archive = scratch / "drift/archive.zarr"
    command_cost([*SHELFQUAKE, "ingest", "--archive", archive, "--estimate-drift", "KOR1"])
    found_s = Archive.open(archive).clock("KOR2").offsets_s[-1]
    figure(
        f"error in a drift of {2 * days / 90:g} s over {days} days", found_s - 2 * days / 90, "s"
    )


def main() -> None:
    """Print every figure."""
    full = is_full(__doc__, "add 90 days, which need 30 GB of disk")
    reference = reference_folder()
    quality(reference)
    with tempfile.TemporaryDirectory(prefix="shelfquake-") as scratch:
        if reference:
            archive_size(reference, Path(scratch))
        short = campaign(_SHORT_DAYS, Path(scratch))
        if full:
            for name, cost in campaign(_LONG_DAYS, Path(scratch)).items():
                label = f"{name}: CPU time of {_LONG_DAYS} days over that of {_SHORT_DAYS}"
                figure(label, cost.cpu_s / short[name].cpu_s, "times")
        drift(_LONG_DAYS if full else _SHORT_DAYS, Path(scratch))


if __name__ == "__main__":
    main()
