"""What stands between a study and a large cluster: the client's share, and the predicted gain."""

import argparse
import os
import shutil
import tempfile
import time
from collections.abc import Callable, Mapping
from contextlib import redirect_stderr
from io import StringIO
from pathlib import Path
from typing import NamedTuple

import numpy as np
from distributed import Client, get_task_stream

from benchmarks._measure import ROOT, SHELFQUAKE, Cost, command_cost, figure, skipped
from benchmarks._separate import Servers, servers
from benchmarks._speedup import (
    MEASURED_WORKERS,
    FanOut,
    Replay,
    fan_outs,
    seconds_on,
    serial_seconds,
)
from benchmarks.detection import write_campaign
from benchmarks.service import ENSEMBLE, MAP
from benchmarks.site import write_study
from tests.cluster.servers import PATH, Deployment, listens, open_bucket, wait_for
from workflows import Cluster, open_results
from workflows.engine.run import run_stages

_LARGE_CLUSTER, _CHECKED_CLUSTER = 100, 32
_EMPTY_TASKS = 1000
_BAIKAL_KM2 = 461_000


class Study(NamedTuple):
    """A kind of study, at sizes in its own unit."""

    write: Callable[[int, Path], list[str | Path]]  # gives the command's arguments
    unit: str
    small: int
    large: int
    large_on_s3: int
    modelled_stage: str = ""


class Run(NamedTuple):
    """What one command took."""

    client: Cost
    cluster_cpu_s: float
    fan_outs: list[FanOut]
    stage_s: Mapping[str, float]


def _map(sites: int, folder: Path) -> list[str | Path]:
    (folder / "study.toml").write_text(f"{MAP}{(_BAIKAL_KM2 / sites) ** 0.5:.4g}")
    return ["run", folder]


def _soil(runs: int, folder: Path) -> list[str | Path]:
    return ["run", write_study(runs // 100, folder)]


def _ensemble(sets: int, folder: Path) -> list[str | Path]:
    (folder / "study.toml").write_text(f"{ENSEMBLE}members = {sets}\n[accept]\n")
    return ["run", folder]


def _scan(days: int, folder: Path) -> list[str | Path]:
    write_campaign(days, folder / "files")
    command_cost([*SHELFQUAKE, "ingest", folder / "files", "--archive", folder / "archive"])
    shutil.rmtree(folder / "files")
    return ["detect", folder / "archive"]


_STUDIES = {
    "map": Study(_map, "sites", 2_000, 100_000, 20_000, "psha"),
    "soil": Study(_soil, "nonlinear runs", 200, 10_000, 2_000, "site"),
    "ensemble": Study(_ensemble, "sets", 20, 400, 150),
    "scan": Study(_scan, "days", 3, 15, 9),
}


def _run(arguments: list[str | Path], out: str, cluster: Servers) -> Run:
    flags = ["--out", out, "--scheduler", cluster.address, "--no-dashboard"]
    with Client(cluster.address) as watcher, get_task_stream(watcher) as stream:
        before_s = cluster.cpu_s()
        cost = command_cost([*SHELFQUAKE, *arguments, *flags])
        cluster_cpu_s = cluster.cpu_s() - before_s
    stage_s = {name: record.seconds for name, record in open_results(out).records.items()}
    shutil.rmtree(out, ignore_errors=True)
    return Run(cost, cluster_cpu_s, fan_outs(stream.data), stage_s)


def client_share(study: Study, store: str, scratch: Path) -> Run:
    """Of the CPU time that a large study adds to a small one, on workers that have run before."""
    sizes = study.small, study.large_on_s3 if store.startswith("s3://") else study.large
    with servers(scratch, os.environ, processes=MEASURED_WORKERS) as cluster:
        arguments = [study.write(size, Path(tempfile.mkdtemp(dir=scratch))) for size in sizes]
        _, small, large = (
            _run(own, f"{store}/out-{number}", cluster)
            for number, own in enumerate([arguments[0], *arguments])
        )
        memory_gb = max(cluster.peak_memory_gb(), large.client.peak_memory_gb)
    client_s = large.client.cpu_s - small.client.cpu_s
    added_s = client_s + large.cluster_cpu_s - small.cluster_cpu_s
    figure(f"from {sizes[0]} to {sizes[1]} {study.unit}", added_s, "CPU s")
    figure("the client's share of that", 100 * client_s / added_s, "%")
    figure("the largest process", memory_gb, "GB")
    return large


def prediction(run: Run, stage: str, scratch: Path) -> None:
    """The gain on a large cluster, and a check of the model on workers that only wait."""
    own = [fan_out for fan_out in run.fan_outs if fan_out.stage == stage]
    serial_s = serial_seconds(run.stage_s[stage], own)
    with servers(scratch, os.environ, processes=1, workers_each=_CHECKED_CLUSTER) as cluster:
        dispatch_s = min(_dispatch_s(cluster, scratch) for _ in range(3))
        replay = Replay(tuple(fan_out.as_on(_CHECKED_CLUSTER) for fan_out in own))
        measured_s = _replayed(replay, cluster, scratch)
    figure(f"{stage}: tasks of the largest fan-out", max(len(each.tasks_s) for each in own))
    figure("a task costs the client or the scheduler", 1000 * dispatch_s, "CPU ms")
    modelled_s = seconds_on(_CHECKED_CLUSTER, 0, own, dispatch_s)
    figure(f"its fan-outs on {_CHECKED_CLUSTER} workers that wait: predicted", modelled_s, "s")
    figure(f"its fan-outs on {_CHECKED_CLUSTER} workers that wait: measured", measured_s, "s")
    whole = serial_seconds(run.client.wall_s, run.fan_outs), run.fan_outs
    for label, (outside_s, within) in {"the stage": (serial_s, own), "the command": whole}.items():
        one_s, many_s = (seconds_on(n, outside_s, within, dispatch_s) for n in (1, _LARGE_CLUSTER))
        figure(f"{label}: outside its fan-outs", outside_s, "s")
        figure(f"{label}: {one_s:.0f} s on one worker, and on {_LARGE_CLUSTER}", many_s, "s")
        figure(f"{label}: faster on {_LARGE_CLUSTER} workers", one_s / many_s, "times")


def _dispatch_s(cluster: Servers, scratch: Path) -> float:
    def cpu_s() -> np.ndarray:
        return np.array([time.process_time(), sum(cluster.processes[0].cpu_times()[:2])])

    before_s = cpu_s()
    _replayed(Replay(((0.0,) * _EMPTY_TASKS,)), cluster, scratch)
    return (cpu_s() - before_s).max() / _EMPTY_TASKS


def _replayed(stage: Replay, cluster: Servers, scratch: Path) -> float:
    joined = Cluster(scheduler=cluster.address, dashboard=False)
    with redirect_stderr(StringIO()):
        results = run_stages([stage], tempfile.mkdtemp(dir=scratch), joined)
    return results.records[stage.name].seconds


def main() -> None:
    """Print every figure."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(_STUDIES))
    parser.add_argument("--store", choices=("disk", "s3"), help="only this one")
    parser.add_argument("--full", action="store_true", help="changes nothing here")
    given = parser.parse_args()
    os.environ["PYTHONPATH"] = str(ROOT)
    studies = {name: _STUDIES[name] for name in given.names or _STUDIES}
    for name, study in studies.items() if given.store != "s3" else ():
        print(f"{name}, on a disk")
        with tempfile.TemporaryDirectory(prefix="shelfquake-") as scratch:
            run = client_share(study, scratch, Path(scratch))
            if study.modelled_stage:
                prediction(run, study.modelled_stage, Path(scratch))
    if not shutil.which("weed", path=PATH):
        skipped("the same on S3", "there is no server; `make programs` installs one")
    elif given.store != "disk":
        _on_s3(studies)


def _on_s3(studies: Mapping[str, Study]) -> None:
    with tempfile.TemporaryDirectory(prefix="shelfquake-") as scratch:
        deployment = Deployment(Path(scratch))
        os.environ.update(deployment.env)
        store = deployment.launch("s3", deployment.s3_command())
        try:
            wait_for(lambda: listens(deployment.s3_port), "the store")
            open_bucket(deployment.filesystem)
            for name, study in studies.items():
                print(f"{name}, on S3")
                with tempfile.TemporaryDirectory(dir=scratch) as folder:
                    client_share(study, f"s3://shelfquake/{name}", Path(folder))
        finally:
            store.kill()


if __name__ == "__main__":
    main()
