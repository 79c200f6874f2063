"""What every benchmark needs: clocks, a memory gauge, peers and the reference data."""

import argparse
import contextlib
import os
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import psutil
from threadpoolctl import threadpool_limits

ROOT = Path(__file__).resolve().parent.parent
SHELFQUAKE = (sys.executable, "-m", "workflows")
# Idle threads of linear algebra spin, which would count against whoever uses it.
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"), "1")


@dataclass(frozen=True)
class Cost:
    """What a command took, its child processes included."""

    wall_s: float
    cpu_s: float
    peak_memory_gb: float
    output: str


def cpu_seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The least CPU time of a call in this process, after one call that compiles and warms."""
    times = []
    with threadpool_limits(1):
        for _ in range(1 + repeats):
            start = time.process_time()
            work()
            times.append(time.process_time() - start)
    return min(times[1:])


def command_cost(command: Sequence[str | Path], env: Mapping[str, str] | None = None) -> Cost:
    """Run a command to its end. Memory is the peak of its processes' summed resident sizes."""
    before, start = os.times(), time.perf_counter()
    process = psutil.Popen(
        [str(word) for word in command],
        env={**os.environ, **ONE_THREAD, **(env or {})},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )
    peak_bytes = 0
    while True:
        with contextlib.suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak_bytes = max(peak_bytes, sum(member.memory_info().rss for member in family))
        with contextlib.suppress(subprocess.TimeoutExpired):
            output, errors = process.communicate(timeout=0.2)
            break
    if process.returncode:
        sys.exit(f"{command[0]} ended with status {process.returncode}:\n{errors[-3000:]}")
    after = os.times()
    cpu_s = after.children_user + after.children_system
    cpu_s -= before.children_user + before.children_system
    return Cost(time.perf_counter() - start, cpu_s, peak_bytes / 1e9, output)


def run_cost(study: Path, out: Path, workers: int = 2) -> Cost:
    """What `shelfquake run` takes."""
    return command_cost([*SHELFQUAKE, "run", study, "--out", out, "--workers", str(workers)])


def peer_answer(python: Path, script: str, scratch: Path, **case: Any) -> dict[str, np.ndarray]:
    """Give arrays to a script in benchmarks/peers, and return those that it saves."""
    np.savez(scratch / "case.npz", **case)
    path = ROOT / "benchmarks/peers" / script
    command_cost([python, path, scratch / "case.npz", scratch / "result.npz"])
    return dict(np.load(scratch / "result.npz"))


def is_full(description: str | None, what_is_added: str) -> bool:
    """Whether the command line asks for the largest sizes."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--full", action="store_true", help=what_is_added)
    return parser.parse_args().full


def peer_python(name: str) -> Path | None:
    """The interpreter of a peer's own environment, $SHELFQUAKE_PEERS/NAME, if it is there."""
    python = Path(os.environ.get("SHELFQUAKE_PEERS", ROOT / ".peers")) / name / "bin" / "python"
    if python.exists():
        return python
    skipped(f"the comparison with {name}", "it is not installed; `make peers` installs it")
    return None


def reference_folder() -> Path | None:
    """The reference data, if it is there."""
    folder = Path(os.environ.get("SHELFQUAKE_REFERENCE", ROOT.parent / "shared" / "reference"))
    if folder.is_dir():
        return folder
    skipped("what needs the reference data", "set SHELFQUAKE_REFERENCE to its folder")
    return None


def skipped(what: str, why: str) -> None:
    """Say that a measurement was left out."""
    print(f"  skipped {what}: {why}", flush=True)


def figure(label: str, value: float, unit: str = "") -> None:
    """Print one measured figure."""
    print(f"  {label:<66}{value:>12.4g} {unit}", flush=True)
