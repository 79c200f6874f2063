"""Stores that a release has written open, whole, in this one. The samples are never rewritten."""

import hashlib
import io
import json
import tarfile
from pathlib import Path

import pandas as pd
import pytest
import xarray as xr

from tests.workflows.stages.archive.records import assert_holds, trace
from workflows import Archive, open_results, run_study
from workflows.stages.archive import ingest_tasks

LEVELS_G = [0.24854, 0.324556, 0.507546, 0.585284]
HAZARD_TABLES = {"hazard_curves", "hazard_map", "uniform_hazard_spectra"}
SHARE_TABLES = {
    "controlling_scenarios",
    *(f"disaggregation{kind}" for kind in ("", "_by_location", "_by_source", "_means")),
}
ARCHIVE_TABLES = {"availability", "stations"}


def unpacked(name, folder):
    with tarfile.open(Path(__file__).with_name("released") / f"{name}.tar.xz") as sample:
        sample.extractall(folder, filter="data")
    return folder / "store"


def objects(folder, pattern="*"):
    files = (path for path in folder.rglob(pattern) if path.is_file())
    return {path: (path.stat().st_mtime_ns, path.read_bytes()) for path in files}


def test_an_archive_of_format_1(tmp_path):
    archive = Archive.open(unpacked("format-1", tmp_path) / "archive.zarr")
    sums = {trace.stats.channel: (len(trace), trace.data.sum()) for trace in archive.stream()}
    assert sums == {
        "EDH": (3440, -23821),
        "EH1": (3440, 1676),
        "EH2": (3440, 11528),
        "EHZ": (3440, -4394),
    }
    assert (archive.simulated, archive.stations[0].elevation_m) == (True, -10)


@pytest.mark.parametrize(
    ("name", "tables", "datasets"),
    [
        (
            "format-1",
            {*HAZARD_TABLES, *ARCHIVE_TABLES, "campaign_arrivals", "campaign_events"},
            ["psha/curves", "psha/map"],
        ),
        ("format-1-ingest", {*ARCHIVE_TABLES, "skipped"}, []),
        ("format-2", {*HAZARD_TABLES, "warnings"}, ["psha/curves", "psha/map"]),
        ("format-3", {*HAZARD_TABLES, *SHARE_TABLES, "warnings"}, ["psha/curves", "psha/map"]),
    ],
)
def test_all_of_a_store_reads_as_in_pandas_and_xarray(name, tables, datasets, tmp_path):
    store = unpacked(name, tmp_path)
    before, results = objects(store), open_results(store)
    assert (set(results.table_names), results.dataset_names) == (tables, datasets)
    for table in tables:
        plain = pd.read_csv(store / f"tables/{table}.csv")
        assert results.table(table).columns.tolist() == plain.columns.tolist()
        assert (
            results.table(table).values.tolist() == plain.astype(object).fillna("").values.tolist()
        )
    for dataset in datasets:
        plain = xr.open_zarr(store / "results.zarr" / dataset, consolidated=False, chunks=None)
        xr.testing.assert_identical(results.dataset(dataset), plain)
    records = [json.loads(path.read_bytes()) for path in (store / "run/stages").iterdir()]
    for path, checksum in (pair for record in records for pair in record["files"].items()):
        digest, *sizes = checksum.split()
        file = io.BytesIO(results.file(path))
        hashes = [hashlib.sha256(file.read(int(size))).hexdigest()[:32] for size in [*sizes, -1]]
        whole = hashlib.sha256("".join(hashes).encode()).hexdigest() if sizes else hashes[0]
        assert whole.startswith(digest)
    assert results.status()["state"].tolist() == ["done"] * len(records)
    assert objects(store) == before


def test_a_rerun_on_format_1_recomputes_what_it_cannot_vouch_for(tmp_path, cluster, capsys):
    store = unpacked("format-1", tmp_path)
    assert open_results(store).table("hazard_map")["level"].tolist() == LEVELS_G
    assert open_results(store).status()["build"].tolist() == ["", ""]
    results = run_study(tmp_path, store, cluster)
    assert "up to date" not in capsys.readouterr().err
    last_digits = (1e6 * (results.table("hazard_map")["level"] - LEVELS_G)).round()
    assert last_digits.abs().max() <= 1  # the integral rounds in single precision
    assert all(results.status()["build"])
    assert json.loads((store / "shelfquake.json").read_bytes())["format_version"] == 3


def test_an_archive_of_the_first_release_is_not_ingested_again(tmp_path, cluster, monkeypatch):
    """Its ledger has no checksums, and its study has been moved since."""
    store = unpacked("format-1-ingest", tmp_path)
    assert open_results(store).status()["warnings"].tolist() == [1, 0]
    samples = objects(store / "archive.zarr/2024-06-02")
    monkeypatch.setattr(ingest_tasks, "survey_file", None)
    skipped = run_study(tmp_path, store, cluster).table("skipped")
    assert skipped["file"].tolist() == [(tmp_path / "in/notes.txt").as_posix()]
    (tmp_path / "in/A.mseed").touch()
    (tmp_path / "in/notes.txt").unlink()
    assert run_study(tmp_path, store, cluster).table("skipped").empty
    assert objects(store / "archive.zarr/2024-06-02") == samples
    records = [trace(f"XX.{code}..HHZ", seconds=20, seed=ord(code)) for code in "AB"]
    assert_holds(Archive.open(store / "archive.zarr"), records)


def test_format_2_keeps_builds_and_ranked_warnings(tmp_path):
    results = open_results(unpacked("format-2", tmp_path))
    assert results.status()["build"].tolist() == ["0.1.0+dfa1cb2ecc3d"] * 2
    (caution,) = results.records["psha"].cautions
    assert (caution.kind, caution.weight) == ("model-modestly-extrapolated", "remark")
    assert caution.message.russian.startswith("часть очагов")
