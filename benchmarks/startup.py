"""What is left of the first run's wait after `shelfquake compile`: for a user, and for a worker."""

import logging
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

import yaml
from distributed import Client, LocalCluster

from benchmarks._measure import ROOT, SHELFQUAKE, command_cost, figure
from workflows import copy_example

_DEMO = ("local-network", "caspian-platform")
_NO_WORKERS = {
    "n_workers": 0,
    "host": "127.0.0.1",
    "protocol": "tcp://",
    "dashboard_address": "127.0.0.1:0",
    "silence_logs": logging.CRITICAL,
}
_POLL_S = 0.1


def install(scratch: Path) -> dict[str, str]:
    """Copy the source without its caches and compile it; returns the variables that select it.

    It is compiled as in the image, so that one compilation serves both measurements.
    """
    for package in ("hazard", "workflows"):
        copy = scratch / "installed" / package
        shutil.copytree(ROOT / package, copy, ignore=shutil.ignore_patterns("__pycache__"))
    variables = {
        "PYTHONPATH": str(scratch / "installed"),
        "PYTHONSAFEPATH": "1",
        "XDG_CACHE_HOME": str(scratch / "cache"),
        "MPLCONFIGDIR": str(scratch / "matplotlib"),
        "NUMBA_CACHE_DIR": "",
    }
    for cache in ("an empty", "a full"):
        cost = command_cost([*SHELFQUAKE, "compile", "--portable"], variables)
        figure(f"compile with {cache} cache, in {cost.cpu_s:.0f} CPU s", cost.wall_s, "s")
    return variables


def first_demo(scratch: Path, installed: Mapping[str, str]) -> None:
    """The commands of `make demo`, twice, each time into a new folder."""
    kernels = _kernel_count(scratch)
    wall_s, cpu_s = [], []
    for attempt in ("first", "second"):
        costs = []
        for name in _DEMO:
            study = scratch / attempt / name
            for words in (("init", name, study), ("run", study, "--out", study / "results")):
                costs.append(command_cost([*SHELFQUAKE, *words], installed))
        wall_s.append(sum(cost.wall_s for cost in costs))
        cpu_s.append(sum(cost.cpu_s for cost in costs))
    figure(f"the first demo over the second, which takes {wall_s[1]:.1f} s", wall_s[0] / wall_s[1])
    figure("the same in CPU time", cpu_s[0] / cpu_s[1])
    figure("kernels that the demo compiled", _kernel_count(scratch) - kernels)


def new_worker(scratch: Path, installed: Mapping[str, str]) -> None:
    """A worker that joins a waiting hazard map, with a pod's command and the image's variables."""
    study = copy_example("baikal-map", scratch / "map")
    kernels = _kernel_count(scratch)
    with LocalCluster(**_NO_WORKERS) as cluster, cluster.get_client() as client:
        address = cluster.scheduler_address
        run = [*SHELFQUAKE, "run", study, "--out", scratch / "map/out", "--scheduler", address]
        pod = {**installed, **_image_variables(scratch / "pod"), "PYTHONDONTWRITEBYTECODE": "1"}
        _map_tasks(client)  # the scheduler records from here on
        with _running(run, installed) as study_run:
            _wait_for(lambda: cluster.scheduler.tasks, study_run)
            command, started = _worker_command(address), time.time()
            with _running(command, pod) as worker:
                _wait_for(lambda: _map_tasks(client), study_run, worker)
        start_s, end_s = (moment - started for moment in min(_map_tasks(client)))
    figure("a new worker starts its first task after", start_s, "s")
    figure("and ends it after", end_s, "s")
    figure("kernels that it compiled", _kernel_count(scratch) - kernels)


def _map_tasks(client: Client) -> list[tuple[float, float]]:
    """When each finished task of the map started and ended."""
    return [
        (span["start"], span["stop"])
        for task in client.get_task_stream()
        for span in task["startstops"]
        if "psha" in str(task["key"]) and span["action"] == "compute"
    ]


def _wait_for(condition: Callable[[], object], *processes: subprocess.Popen) -> None:
    while not condition():
        for process in processes:
            if process.poll() is not None:
                sys.exit(f"{process.args} ended early, with status {process.returncode}")
        time.sleep(_POLL_S)


def _image_variables(tmp: Path) -> dict[str, str]:
    """Those that the Dockerfile sets, with a new folder for /tmp."""
    tmp.mkdir()
    _, _, block = (ROOT / "infra/Dockerfile").read_text().partition("\nENV ")
    pairs = re.findall(r"([A-Z_]+)=(\S+)", block)
    return {name: value.replace("/tmp", str(tmp)) for name, value in pairs if name != "PATH"}


def _worker_command(scheduler: str) -> list[str]:
    cluster = yaml.safe_load((ROOT / "workflows/jobs/cluster.yaml").read_text())
    (container,) = cluster["spec"]["worker"]["spec"]["containers"]
    values = {"DASK_SCHEDULER_ADDRESS": scheduler, "DASK_WORKER_NAME": "new", "POD_IP": "127.0.0.1"}
    words = [re.sub(r"\$\((\w+)\)", lambda m: values[m[1]], word) for word in container["command"]]
    return [sys.executable, "-m", *words]


@contextmanager
def _running(
    command: Sequence[str | Path], variables: Mapping[str, str]
) -> Iterator[subprocess.Popen]:
    environment = {**os.environ, **variables}
    with subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.terminate()


def _kernel_count(scratch: Path) -> int:
    return len(list(scratch.rglob("*.kernel")))


def main() -> None:
    """Print every figure."""
    with tempfile.TemporaryDirectory(prefix="shelfquake-") as scratch:
        installed = install(Path(scratch))
        first_demo(Path(scratch), installed)
        new_worker(Path(scratch), installed)


if __name__ == "__main__":
    main()
