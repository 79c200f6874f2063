"""The archive and the detector: what is found, the cost beside ObsPy, drift, and long campaigns."""

import shutil
import tempfile
from pathlib import Path

import numpy as np
import obspy
from obspy.signal.trigger import coincidence_trigger

from benchmarks._measure import (
    SHELFQUAKE,
    command_cost,
    cpu_seconds,
    figure,
    is_full,
    reference_folder,
    run_cost,
)
from hazard.formats.waveforms import as_stream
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


def campaign(days: int, scratch: Path) -> None:
    """`ingest` and `detect` as whole processes, on 4 stations of 4 channels at 100 Hz."""
    files, archive = scratch / f"files{days}", scratch / f"archive{days}"
    write_campaign(days, files)
    costs = {
        "ingest": command_cost([*SHELFQUAKE, "ingest", files, "--archive", archive]),
        "detect": command_cost([*SHELFQUAKE, "detect", archive, "--out", scratch / f"scan{days}"]),
    }
    samples = sum(entry.samples for entry in Archive.open(archive).days)
    print(f"{days} days, {samples / 1e9:.2f} billion samples, {_bytes(archive) / 1e9:.2f} GB")
    for name, cost in costs.items():
        figure(f"{name}", cost.wall_s, "s")
        figure(f"{name}", cost.cpu_s / (4 * days), "CPU s a station-day")
        figure(f"{name}", cost.peak_memory_gb, "GB")
    if days < 10:
        side_by_side(files, archive, scratch)
    for folder in (files, archive):
        shutil.rmtree(folder)


def side_by_side(files: Path, archive: Path, scratch: Path) -> None:
    """From stored bytes to detections, on the twelve geophones, with everything imported."""

    def ours() -> None:
        stages = [existing_archive(str(archive)), *detection_stages(DetectSettings(pick=False))]
        run_stages(stages, tempfile.mkdtemp(dir=scratch), Cluster(1, dashboard=False))

    def theirs() -> int:
        stream = obspy.read(str(files / "*..EH?.000.mseed"))
        samples = sum(map(len, stream))
        stream.filter("bandpass", freqmin=2, freqmax=15)
        coincidence_trigger("recstalta", 3.5, 1, stream, 4, sta=0.5, lta=10)
        return samples

    scanned = sum(each.samples for each in Archive.open(archive).days if "..EH" in each.channel)
    turns_s = [[cpu_seconds(each, 1) for each in (ours, theirs)] for _ in range(3)]
    rates = [scanned, theirs()] / np.min(turns_s, axis=0)
    figure("first scan", rates[0] / 1e6, "M samples per CPU-s")
    figure("ObsPy's read, filter and coincidence_trigger", rates[1] / 1e6, "M samples per CPU-s")
    figure("faster than ObsPy", rates[0] / rates[1], "times")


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
        for days in (9, 90)[: 1 + full]:
            campaign(days, Path(scratch))
        drift(90 if full else 9, Path(scratch))


if __name__ == "__main__":
    main()
