"""Stores that a release has written open, whole, in this one. The samples are never rewritten."""

import tarfile
from pathlib import Path

import pytest

from workflows import Archive, open_results, run_study


@pytest.fixture
def format_1(tmp_path):
    with tarfile.open(Path(__file__).with_name("released") / "format-1.tar.xz") as sample:
        sample.extractall(tmp_path, filter="data")
    return tmp_path


def test_an_archive_of_format_1(format_1):
    archive = Archive.open(format_1 / "store/archive.zarr")
    sums = {trace.stats.channel: (len(trace), trace.data.sum()) for trace in archive.stream()}
    assert sums == {
        "EDH": (3440, -23821),
        "EH1": (3440, 1676),
        "EH2": (3440, 11528),
        "EHZ": (3440, -4394),
    }
    assert (archive.simulated, archive.stations[0].elevation_m) == (True, -10)


def test_results_of_format_1_open_and_their_study_runs_on(format_1, cluster):
    results = open_results(format_1 / "store")
    assert len([results.table(name) for name in results.table_names]) == 7
    levels_g = [0.24854, 0.324556, 0.507546, 0.585284]
    assert results.table("hazard_map")["level"].tolist() == levels_g
    assert results.dataset("psha/map")["level"].values.ravel() == pytest.approx(levels_g, 1e-5)
    assert b"<html" in run_study(format_1, format_1 / "store", cluster).file("report.html")
