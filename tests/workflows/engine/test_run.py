"""Completion records, resuming and repair, on stages with known answers."""

import errno
import json
import random
from dataclasses import dataclass
from pathlib import Path

import pytest
import xarray as xr

from hazard import InputError
from tests.workflows import toy
from tests.workflows.toy import Powers, Total
from workflows import Cluster, RunError, open_results
from workflows.engine.run import run_stages
from workflows.engine.stage import Stage
from workflows.storage import lease as lease_module
from workflows.storage.folder import Folder


@pytest.fixture
def run(tmp_path, cluster):
    def run_toy(*stages):
        toy.CALLS.clear()
        return run_stages(stages or [Total(), Powers()], tmp_path, cluster)

    return run_toy


def total(results):
    return results.table("total")["total"].item()


def states(folder):
    return open_results(folder).status().set_index("stage")["state"].to_dict()


def test_results_open_with_pandas_and_plain_xarray(run, tmp_path):
    results = run()
    assert total(results) == 1 + 4 + 9
    tree = xr.open_datatree(tmp_path / "results.zarr", engine="zarr", consolidated=False)
    assert tree["toy/powers"]["value"].values.tolist() == [1, 4, 9]
    assert tree["toy/powers"]["value"].attrs["units"] == "m"
    assert len(list((tmp_path / "run/logs").glob("*.log"))) == 1
    with pytest.raises(InputError, match="did you mean 'total'"):
        results.table("totals")


def test_a_second_run_computes_nothing_and_starts_no_cluster(run, tmp_path, monkeypatch):
    run()
    written = {path: path.stat().st_mtime_ns for path in tmp_path.glob("[tr][ae]*/**/*")}
    monkeypatch.setattr("workflows.engine.executor.connected", None)
    assert total(run()) == 14
    assert {path: path.stat().st_mtime_ns for path in written} == written


def test_a_change_redoes_only_what_it_reaches(run, tmp_path, capsys):
    run()
    assert total(run(Powers(), Total(offset=100))) == 114
    assert "powers: up to date" in capsys.readouterr().err
    assert total(run(Powers((1, 2, 4)), Total())) == 21
    assert toy.CALLS == [4]
    assert len(list((tmp_path / "run/tasks/powers").iterdir())) == 3


def test_a_failure_is_recorded_and_outdated_results_are_not_served(run, tmp_path):
    run()
    with pytest.raises(RunError, match="powers failed with ZeroDivisionError: unlucky"):
        run(Powers((1, 13)), Total())
    assert states(tmp_path) == {"powers": "failed", "total": "waiting"}
    with pytest.raises(InputError, match="no finished table"):
        open_results(tmp_path).table("total")
    assert "Traceback" in max((tmp_path / "run/logs").iterdir()).read_text()
    assert total(run()) == 14
    assert toy.CALLS == []


def test_a_stored_tasks_warning_is_given_again(run, capsys):
    run(Powers((101,)))
    capsys.readouterr()
    run(Powers((101, 2)))
    assert toy.CALLS == [2]
    assert "warning: powers: a number is above 100" in capsys.readouterr().err


@pytest.mark.parametrize("seed", range(8))
def test_any_lost_or_corrupted_objects_are_mended(run, tmp_path, seed):
    run()
    chance = random.Random(seed)
    for path in chance.sample(sorted(path for path in tmp_path.rglob("*") if path.is_file()), 8):
        content = bytearray(path.read_bytes())
        content[chance.randrange(len(content))] ^= 0x55
        path.write_bytes(content) if chance.random() < 0.6 else path.unlink()
    results = run()
    assert total(results) == 14
    assert results.dataset("toy/powers")["value"].values.tolist() == [1, 4, 9]
    assert results.table("powers")["value"].tolist() == [1, 4, 9]


def test_a_lost_chunk_is_an_error_not_fill_values(run, tmp_path):
    results = run()
    (tmp_path / "results.zarr/toy/powers/value/c/0").unlink()
    with pytest.raises(RunError, match="is missing"):
        results.dataset("toy/powers").load()


@pytest.mark.parametrize("room", [0, 2, 5, 9, 14, 18])
def test_a_full_disk_stops_the_run_and_a_rerun_finishes_it(run, monkeypatch, room):
    write, left = Path.write_bytes, iter(range(room))

    def write_until_full(path, content):
        if next(left, None) is None:
            write(path, bytes(content)[: len(content) // 2])
            raise OSError(errno.ENOSPC, "No space left on device")
        return write(path, content)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", write_until_full)
        with pytest.raises(RunError, match="the disk is full"):
            run()
    assert total(run()) == 14


def test_a_table_edited_by_hand_is_kept_aside(run, tmp_path):
    run()
    (tmp_path / "tables/total.csv").write_text("total\n15\n")
    assert total(run()) == 14
    assert [path.read_text() for path in (tmp_path / "edited").iterdir()] == ["total\n15\n"]


def test_a_second_run_on_the_same_output_is_refused(run, tmp_path):
    with (
        lease_module.Lease(Folder.at(tmp_path / "run")),
        pytest.raises(RunError, match="another run"),
    ):
        run()
    assert total(run()) == 14


def test_another_machines_lease_holds_only_while_it_is_renewed(run, tmp_path, monkeypatch):
    monkeypatch.setattr(lease_module, "HEARTBEAT_S", 0.05)
    monkeypatch.setattr(lease_module, "SILENCE_S", 5)
    elsewhere = lease_module.Lease(Folder.at(tmp_path / "run"))
    elsewhere._claim["host"] = "elsewhere"
    with elsewhere, pytest.raises(RunError, match="on elsewhere"):
        run()
    (tmp_path / "run/lease.json").write_bytes(elsewhere._content())
    monkeypatch.setattr(lease_module, "SILENCE_S", 0.2)
    assert total(run()) == 14


def test_a_store_of_a_newer_format_is_left_alone(run, tmp_path):
    marker = {"format": "shelfquake-results", "format_version": 99}
    (tmp_path / "shelfquake.json").write_text(json.dumps(marker))
    with pytest.raises(InputError, match="upgrade Shelfquake"):
        run()
    assert [path.name for path in tmp_path.iterdir()] == ["shelfquake.json"]


def test_a_missing_stage_is_named_before_anything_is_written(run, tmp_path):
    with pytest.raises(InputError, match="total needs powers"):
        run(Total())
    assert not any(tmp_path.iterdir())


def test_long_work_moves_from_threads_to_processes(tmp_path, monkeypatch):
    monkeypatch.setattr("workflows.engine.executor.WORTH_PROCESSES_S", 0)
    monkeypatch.setattr("workflows.engine.fan_out.TASKS_IN_FLIGHT", 2)
    toy.CALLS.clear()
    stages = [Powers(tuple(range(1, 13))), Total()]
    assert total(run_stages(stages, tmp_path, Cluster(2, dashboard=False))) == 12 * 13 * 25 / 6
    assert 0 < len(toy.CALLS) < 12  # the rest were called in other processes


@dataclass(frozen=True)
class Reader(Stage):
    needs: tuple[str, ...] = ()
    how: str = "table"
    what: str = "powers"

    name = "reader"

    def size(self):
        return "one read"

    def run(self, work):
        getattr(work.results, self.how)(self.what)
        work.write_file("note.txt", "read")
        work.write_file("copy.txt", work.results.file("note.txt"))


@pytest.mark.parametrize(
    ("how", "what"), [("table", "powers"), ("dataset", "toy/powers"), ("file", "tables/powers.csv")]
)
def test_a_stage_reads_only_what_it_needs_directly_or_not(run, how, what):
    run()
    with pytest.raises(RunError, match=r"of powers, which is not among its needs.*fault in Shelf"):
        run(Powers(), Total(), Reader((), how, what))
    assert run(Powers(), Total(), Reader(("total",), how, what)).file("copy.txt") == b"read"
