"""The service: the demo, two workers against one, and the planning of very large runs."""

import logging
import sys
import tempfile
import time
from pathlib import Path

from distributed import LocalCluster

from benchmarks._measure import ROOT, SHELFQUAKE, command_cost, figure, run_cost
from tests.cases.detection import CASPIAN
from workflows import copy_example, open_results
from workflows.engine.executor import WORTH_PROCESSES_S

_ARCHIVE = f"""
[campaign]
stations = "{CASPIAN.as_posix()}/stations.csv"
velocity_model = "{CASPIAN.as_posix()}/velocity_model.csv"
days = 24
noises = ["microseisms", "micro-shocks"]
"""
_BAIKAL = (ROOT / "workflows/examples/baikal-map").as_posix()
MAP = f"""
[psha]
source_files = "{_BAIKAL}/sources.geojson"
rates_file = "{_BAIKAL}/rates.csv"
models = ["BA08", "CB08", "CY08"]
periods_s = [0, 0.2, 1]
[psha.grid]
points = [[101, 50.8], [112, 50.8], [112, 56.6], [101, 56.6]]
spacing_km = """
ENSEMBLE = """
[targets.code]
kind = "eurocode"
pga_g = 0.2
ground = "B"
[motions.design]
method = "match"
target = "code"
magnitude = 7
"""
_SWAPPING_AT = """
from workflows import cli
from workflows.engine import executor
executor.WORTH_PROCESSES_S = {}
cli.main()
"""
_TWO_WORKERS = {
    "n_workers": 2,
    "threads_per_worker": 1,
    "host": "127.0.0.1",
    "dashboard_address": "127.0.0.1:0",
    "silence_logs": logging.CRITICAL,
}


def demo(scratch: Path) -> None:
    """Both examples of `make demo`, after a run that compiles."""
    for attempt in ("compiling", "timed"):
        studies = [copy_example(n, scratch / n) for n in ("local-network", "caspian-platform")]
        costs = [run_cost(study, study.parent / attempt) for study in studies]
    figure("the demo", sum(cost.wall_s for cost in costs), "s")
    figure("the demo", max(cost.peak_memory_gb for cost in costs), "GB")
    figure("--help", min(command_cost([*SHELFQUAKE, "--help"]).wall_s for _ in range(5)), "s")


def two_workers(scratch: Path) -> None:
    """The time of one stage, with the writing of its results, on single-threaded processes."""
    (scratch / "campaign.toml").write_text(_ARCHIVE)
    run_cost(scratch / "campaign.toml", scratch / "campaign")
    studies = {
        "detect": '[ingest]\narchive = "campaign/archive.zarr"\n[detect]\npick = false',
        "psha": f"{MAP}5",
        "motions-design": f"{ENSEMBLE}members = 200\nat2 = false",
    }
    for stage, text in studies.items():
        (scratch / "study.toml").write_text(text)
        with LocalCluster(**_TWO_WORKERS) as cluster:
            joined = "--scheduler", cluster.scheduler_address
            _seconds(stage, scratch, *joined)  # the workers import, and load their kernels
            two_s = _seconds(stage, scratch, *joined)
            with cluster.get_client() as client:
                client.retire_workers(list(client.nthreads())[:1], close_workers=True)
            one_s = _seconds(stage, scratch, *joined)
        figure(f"{stage}: {one_s:g} s on one worker; two are faster", one_s / two_s)
        local_s = _seconds(stage, scratch, "--workers", "2")
        figure(f"{stage}: and so is a local cluster, its start included", one_s / local_s)


def threads_or_processes(scratch: Path) -> None:
    """A short and a long run on two local workers, of one kind throughout or swapped as usual."""
    studies = {"a small map": f"{MAP}20", "300 matched sets": f"{ENSEMBLE}members = 300"}
    for label, text in studies.items():
        (scratch / "study.toml").write_text(text)
        for kind, worth_s in {
            "as usual": WORTH_PROCESSES_S,
            "threads": 1e9,
            "processes": -1,
        }.items():
            run = ["run", scratch / "study.toml", "--out", tempfile.mkdtemp(dir=scratch)]
            command = [sys.executable, "-c", _SWAPPING_AT.format(worth_s), *run, "--workers", "2"]
            cost = command_cost(command)
            figure(f"{label}, {kind}: {cost.cpu_s:.1f} CPU s", cost.wall_s, "s")


def _seconds(stage: str, scratch: Path, *cluster: str) -> float:
    out = tempfile.mkdtemp(dir=scratch)
    command_cost([*SHELFQUAKE, "run", scratch / "study.toml", "--out", out, *cluster])
    return float(open_results(out).status().set_index("stage").loc[stage, "seconds"])


def planning(scratch: Path) -> None:
    """From the study or the archive's index to the last keyed task, in a process of its own."""
    (scratch / "million.toml").write_text(f"{MAP}0.68")
    for case in (scratch / "million.toml", "archive"):
        start = time.perf_counter()
        cost = command_cost([sys.executable, "-m", "benchmarks._planning", case])
        figure(cost.output.strip(), time.perf_counter() - start, "s")
        figure(cost.output.strip(), cost.peak_memory_gb, "GB")


def main() -> None:
    """Print every figure."""
    with tempfile.TemporaryDirectory(prefix="shelfquake-") as scratch:
        for measure in (demo, planning, two_workers, threads_or_processes):
            measure(Path(scratch))


if __name__ == "__main__":
    main()
