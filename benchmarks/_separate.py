"""A scheduler and workers on loopback, each a process of its own, whose CPU time is told apart."""

import asyncio
import sys
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

import psutil

from benchmarks._measure import ONE_THREAD
from tests.cluster.servers import HOST, Process, free_ports, listens, wait_for

_PLACE = {"host": HOST, "dashboard": False, "dashboard_address": f"{HOST}:0"}


@dataclass(frozen=True)
class Servers:
    """A running cluster."""

    address: str
    processes: list[psutil.Process]  # the scheduler first

    def cpu_s(self) -> float:
        """Of the scheduler and all workers, so far."""
        return sum(sum(process.cpu_times()[:2]) for process in self.processes)

    def peak_memory_gb(self) -> float:
        """Of the largest process, so far. Only Linux keeps a peak; elsewhere, its size now."""

        def peak_bytes(process: psutil.Process) -> int:
            status = Path(f"/proc/{process.pid}/status")
            if not status.exists():
                return process.memory_info().rss
            return 1024 * int(status.read_text().partition("VmHWM:")[2].split()[0])

        return max(map(peak_bytes, self.processes)) / 1e9


@contextmanager
def servers(
    folder: Path, env: Mapping[str, str], *, processes: int, workers_each: int = 1
) -> Iterator[Servers]:
    """Workers that only wait can share a process."""
    from distributed import Client

    (port,) = free_ports(1)
    address, module = f"tcp://{HOST}:{port}", (sys.executable, "-m", "benchmarks._separate")
    commands = [[*module, port, 0], *[[*module, port, workers_each]] * processes]
    with ExitStack() as stack:
        started = []
        for number, command in enumerate(commands):
            started.append(Process(folder / f"server-{number}", command, {**env, **ONE_THREAD}))
            stack.callback(started[-1].kill)
            wait_for(lambda: listens(port), "the scheduler")
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(processes * workers_each)
        yield Servers(address, [psutil.Process(each.popen.pid) for each in started])


async def _serve(port: int, workers: int) -> None:
    """So many workers of one thread; or, with none, the scheduler."""
    from distributed import Scheduler, Worker

    address = f"tcp://{HOST}:{port}"
    own = [Worker(address, nthreads=1, memory_limit=0, **_PLACE) for _ in range(workers)]
    running = await asyncio.gather(*(own or [Scheduler(port=port, **_PLACE)]))
    await running[0].finished()


if __name__ == "__main__":
    import dask

    # Each worker of a process would sample the stacks of them all.
    with dask.config.set({"distributed.worker.profile.enabled": int(sys.argv[2]) <= 1}):
        asyncio.run(_serve(*map(int, sys.argv[1:])))
