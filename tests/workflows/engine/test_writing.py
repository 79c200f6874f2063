"""Outputs that many tasks write are those that one would have written."""

import json
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from hazard._cautions import caution
from tests.workflows.toy import LARGE, power
from workflows import RunError
from workflows.engine.frames import end_to_end
from workflows.engine.run import run_stages
from workflows.engine.stage import Stage
from workflows.errors import DamagedError
from workflows.storage import datasets, pieces, shares
from workflows.storage.datasets import Dataset, Variable
from workflows.storage.folder import Folder
from workflows.storage.records import StageRecord
from workflows.storage.regions import Region


def rows_of(total):
    numbers = np.arange(total)
    return xr.Dataset(
        {"wave": (("row", "time"), np.outer(numbers, [1.0, 0, np.nan]), {"units": "g"})},
        {"row": [f"n{number}" for number in numbers], "time": [0.0, 0.1, 0.2]},
        {"title": "waves"},
    )


def write_region(writer, region):
    numbers = np.arange(region.total)[region.rows]
    own = rows_of(region.total).isel(row=region.rows)
    variables = {"wave": Variable(own["wave"].dims, own["wave"], own["wave"].attrs)}
    writer.write_dataset("toy/rows", Dataset(variables, dict(own.indexes), own.attrs), region)
    writer.append_rows("numbers", pd.DataFrame({"number": numbers}))
    writer.write_file(f"files/{region.start}.txt", str(region.start))
    if region.start:
        writer.append_rows("later", pd.DataFrame({"size": [1 if region.start < 8 else 0.5]}))
        caution(LARGE, limit=0)
    return len(numbers)


@dataclass(frozen=True)
class Rows(Stage):
    total: int
    step: int = 4

    name = "rows"

    def size(self):
        return f"{self.total} rows"

    def run(self, work):
        counts = work.write(write_region, Region.covering("row", self.total, self.step))
        work.write_file("counts.json", json.dumps(counts))


@pytest.mark.parametrize(("total", "step"), [(1, 4), (4, 4), (9, 4), (23, 6), (15, 7)])
def test_regions_and_pieces_make_one_whole(tmp_path, cluster, monkeypatch, total, step):
    monkeypatch.setattr(datasets, "_CHUNK_BYTES", 100)  # several chunks to a region
    monkeypatch.setattr(pieces, "SPAN_BYTES", step + 1)  # spans across pieces, and within them
    results = run_stages([Rows(total, step)], tmp_path, cluster)
    plain = xr.open_zarr(tmp_path / "results.zarr/toy/rows", consolidated=False, chunks=None)
    for stored in (plain, results.dataset("toy/rows")):
        xr.testing.assert_identical(stored, rows_of(total))
    some = results.stored_dataset("toy/rows").numbers("wave", slice(total // 3, total), 0)
    assert some.tolist() == list(range(total // 3, total))
    lines = ["number", *map(str, range(total))]
    assert (tmp_path / "tables/numbers.csv").read_text().splitlines() == lines
    assert results.table("numbers")["number"].tolist() == list(range(total))
    assert sum(json.loads(results.file("counts.json"))) == total
    assert not (tmp_path / "run/drafts").exists()


def test_a_table_may_begin_in_any_task_and_its_warnings_are_given_once(tmp_path, cluster):
    results = run_stages([Rows(12)], tmp_path, cluster)
    assert results.table("later")["size"].tolist() == [1, 0.5]
    assert [each.kind for each in results.records["rows"].cautions] == ["toy-large"]


@pytest.mark.parametrize("edit", [("3\n", "8\n"), ("8\n", "8\n9\n"), ("3\n4", "\n34"), ("8\n", "")])
def test_any_change_to_a_joined_table_is_noticed(tmp_path, cluster, edit):
    results, path = run_stages([Rows(9)], tmp_path, cluster), tmp_path / "tables/numbers.csv"
    written = path.read_text()
    path.write_text(written.replace(*edit))
    with pytest.raises(RunError, match="not as it was written"):
        results.table("numbers")
    run_stages([Rows(9)], tmp_path, cluster)
    assert path.read_text() == written
    assert next(tmp_path.glob("edited/*")).read_text() == written.replace(*edit)


def test_a_join_may_run_twice_but_not_with_a_piece_lost(tmp_path):
    def pieces_in(drafts):
        writers = [shares.ShareWriter(drafts, index) for index in range(2)]
        for writer, text in zip(writers, ("ab", "cd"), strict=True):
            writer.append_text("file", text)
        return shares.enter(StageRecord(""), [each.finish() for each in writers], drafts)["file"]

    whole, holed = Folder.at(tmp_path / "whole"), Folder.at(tmp_path / "holed")
    both = pieces_in(whole)
    for _ in range(2):
        pieces.join(("file", both), whole)
    assert (whole.names(), whole.read("file")) == (["file"], b"abcd")
    holed.remove(pieces_in(holed)[1].name)
    with pytest.raises(DamagedError, match="is missing"):
        pieces.join(("file", both), holed)
    holed.write("file", b"")
    with pytest.raises(DamagedError, match="is missing"):
        pieces.fill(next(pieces.spans("file", both)), holed)


@dataclass(frozen=True)
class Trees(Stage):
    sizes: tuple[int, ...]

    name = "trees"

    def size(self):
        return f"{len(self.sizes)} trees"

    def run(self, work):
        leaves = work.map(power, range(20, 20 + max(self.sizes)), 1)
        roots = work.reduce(end_to_end, [leaves[:size] for size in self.sizes])
        work.write_file("roots.json", json.dumps([root.load()["value"].tolist() for root in roots]))


def test_a_tree_of_any_depth_keeps_the_order_of_its_leaves(tmp_path, cluster, monkeypatch):
    monkeypatch.setattr("workflows.engine.work._PARTS_COMBINED", 3)
    sizes = (1, 28, 3, 4, 9)
    roots = json.loads(run_stages([Trees(sizes)], tmp_path, cluster).file("roots.json"))
    assert roots == [list(range(20, 20 + size)) for size in sizes]
