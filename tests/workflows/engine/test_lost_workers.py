"""Workers come and go, and a cluster that cannot work says why."""

import itertools
import logging
import os
import signal
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import dask
import numpy as np
import pandas as pd
import pytest
from distributed import LocalCluster, get_worker
from distributed.core import Status

from tests.cluster.servers import ROOT, wait_for
from tests.workflows.toy import Powers
from workflows import Cluster, RunError
from workflows.engine import executor, fan_out, waiting
from workflows.engine.run import run_stages
from workflows.engine.stage import Stage
from workflows.storage import log
from workflows.storage.folder import Folder

# Forks a worker whenever the last has died, so that a replacement takes no time for imports.
_NODE = """
import asyncio, os, sys
import dask, distributed
import tests.workflows.engine.test_lost_workers
from workflows.engine.build import build
build()
dask.config.set({"distributed.worker.http.routes": []})
async def work():
    place = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    async with distributed.Worker(sys.argv[1], nthreads=1, **place) as worker:
        await worker.finished()
while os.fork():
    os.wait()
asyncio.run(work())
"""


def local_cluster(workers):
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=False,
        host="127.0.0.1",
        protocol="tcp://",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        silence_logs=logging.CRITICAL,
    )


@pytest.fixture(scope="module")
def spot_node():
    with local_cluster(0) as local:
        command = [sys.executable, "-c", _NODE, local.scheduler_address]
        node = subprocess.Popen(
            command, cwd=ROOT, stderr=subprocess.DEVNULL, start_new_session=True
        )
        try:
            yield Cluster(scheduler=local.scheduler_address, dashboard=False)
        finally:
            os.killpg(node.pid, signal.SIGKILL)
            node.wait()


def square_after_deaths(job, folder):
    number, deaths = job
    tally = Path(folder, f"deaths-{number}")
    tally.touch()
    if len(tally.read_text()) < deaths:
        tally.write_text(tally.read_text() + "x")
        os.kill(os.getpid(), signal.SIGKILL)
    return {"square": np.array(number**2)}


@dataclass(frozen=True)
class Perilous(Stage):
    deaths: tuple[int, ...]  # how many workers die under each task
    folder: str

    name = "perilous"

    def size(self):
        return f"{len(self.deaths)} tasks"

    def run(self, work):
        parts = work.map(square_after_deaths, enumerate(self.deaths), self.folder)
        work.write_table("squares", pd.DataFrame([part.load() for part in parts]).astype(int))


def test_a_run_ends_well_while_twenty_workers_are_killed_and_replaced(spot_node, tmp_path):
    deaths = (1, 0, 9, 0, 0, *[1] * 10, *[0] * 15)
    results = run_stages([Perilous(deaths, str(tmp_path))], tmp_path / "out", spot_node)
    assert results.table("squares")["square"].tolist() == [n**2 for n in range(30)]
    assert sum(len(tally.read_text()) for tally in tmp_path.glob("deaths-*")) == 20


def test_a_task_that_kills_every_worker_ends_the_run(spot_node, tmp_path, monkeypatch):
    monkeypatch.setattr(fan_out, "MOST_SUBMISSIONS", 2)
    with pytest.raises(RunError, match="kept losing its worker; give workers more memory"):
        run_stages([Perilous((99,), str(tmp_path))], tmp_path / "out", spot_node)


def introduce_or_die(run_folder):
    os.kill(os.getpid(), signal.SIGKILL)


def test_a_worker_that_leaves_as_the_client_joins_is_passed_over(spot_node, tmp_path, monkeypatch):
    run_stages([Powers()], tmp_path / "first", spot_node)  # so that there is one to leave
    monkeypatch.setattr(executor, "_introduce", introduce_or_die)
    assert run_stages([Powers()], tmp_path / "out", spot_node).table("powers")["value"].sum() == 14


@pytest.mark.parametrize(
    ("workers", "obstacle"),
    [(0, "the cluster has no workers"), (1, "all workers are paused for lack of memory")],
)
def test_a_cluster_that_cannot_work_is_named_and_the_wait_ends(
    tmp_path, monkeypatch, capsys, workers, obstacle
):
    monkeypatch.setattr(waiting, "QUIET_S", 0.9)
    with local_cluster(workers) as local:
        for worker in local.workers.values():
            worker.memory_manager.memory_pause_fraction = False
            local.loop.add_callback(setattr, worker, "status", Status.paused)
        wait_for(lambda: not local.scheduler.running, "the pause")
        cluster = Cluster(scheduler=local.scheduler_address, dashboard=False, wait_s=3)
        with pytest.raises(RunError, match="gave up after 3 s") as failure:
            run_stages([Powers()], tmp_path, cluster)
    assert obstacle in str(failure.value) + capsys.readouterr().err


def test_a_wait_is_said_once_and_then_each_minute(monkeypatch, caplog):
    clock_s = itertools.count(0, 5)
    monkeypatch.setattr(waiting, "time", type("Clock", (), {"monotonic": clock_s.__next__}))
    wait = waiting.Wait(100)
    for _ in range(20):
        wait.go_on("no workers", "start some")
    assert caplog.messages == ["no workers; waiting up to 100 s"] * 2
    with pytest.raises(RunError, match="after 100 s: no workers; start some, or raise --wait"):
        wait.go_on("no workers", "start some")


def test_the_log_can_be_read_while_the_run_goes_on(tmp_path, monkeypatch):
    monkeypatch.setattr(log, "STORED_EVERY_S", 0.01)
    store, lines = Folder.at(tmp_path), ["first"]
    reader = log.LogReader(store)
    with log.kept_log(store, "1", lines):
        assert wait_for(lambda: list(reader.new_lines()), "the log") == ["first"]
        lines.append("second")
    with log.kept_log(store, "2", ["resumed"]):
        pass
    assert list(reader.new_lines()) == ["second", "resumed"]


def name_of_worker(number):
    return {"worker": np.array([get_worker().address])}


@dataclass(frozen=True)
class Roll(Stage):
    name = "roll"

    def size(self):
        return "four tasks"

    def run(self, work):
        work.write_table("roll", pd.DataFrame(work.joined(work.map(name_of_worker, range(4)))))


def test_a_few_tasks_go_to_as_many_workers_with_no_wait_for_stealing(tmp_path):
    with dask.config.set({"distributed.scheduler.work-stealing": False}), local_cluster(4) as local:
        cluster = Cluster(scheduler=local.scheduler_address, dashboard=False)
        assert run_stages([Roll()], tmp_path, cluster).table("roll")["worker"].nunique() == 4
