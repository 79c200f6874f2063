"""A real store, scheduler, workers and clients on loopback, each of which can be hit at will.

All but the store are forked from one process that has done the imports, so they start at once.
Each client has a host name of its own, and a lease is given up after 2 s of silence, not 30.
"""

import asyncio
import itertools
import multiprocessing
import os
import signal
import socket
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any

from tests.cluster.servers import HOST, Deployment, listens, open_bucket, wait_for

_FORKED = multiprocessing.get_context("forkserver")
_FORKED.set_forkserver_preload(["benchmarks._chaos_imports"])
_PAUSE_S = 2.0
_LONGEST_RUN_S = 300


class Client:
    """A command that stops itself at its nth request to the store, or its nth finished task."""

    def __init__(self, arguments: list[str], output: Path, counting: str, moment: int) -> None:
        self._output = output
        self._count = _FORKED.Value("i", 0, lock=False)
        self.process = _start(_command, output, arguments, counting, moment, self._count)

    @property
    def count(self) -> int:
        """How many requests, or tasks, it has come to."""
        return self._count.value

    @property
    def output(self) -> str:
        """All that it has printed."""
        return self._output.read_text()

    def reaches_its_moment(self) -> bool:
        """Wait until it has stopped itself, or ended."""
        import psutil

        def has_stopped() -> bool:
            try:
                return psutil.Process(self.process.pid).status() == psutil.STATUS_STOPPED
            except psutil.NoSuchProcess:
                return True

        wait_for(has_stopped, "the moment of the fault")
        self.process.join(0.05)
        return self.process.is_alive()

    def finish(self) -> int | None:
        """Let it go on, and return its exit status."""
        if self.process.is_alive():
            os.kill(self.process.pid, signal.SIGCONT)
        self.process.join(_LONGEST_RUN_S)
        if self.process.is_alive():
            self.process.kill()
            raise AssertionError(f"the client hangs:\n{self.output}")
        assert "Traceback" not in self.output, self.output
        return self.process.exitcode


class Service(ExitStack):
    """The store, a scheduler and two workers."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self._folder = folder
        self._deployment = Deployment(folder)
        self._clients = itertools.count()
        self._running: dict[str, BaseProcess] = {}
        os.environ.update(self._deployment.env)

    def __enter__(self) -> "Service":
        self._store = self._deployment.launch("s3", self._deployment.s3_command())
        self.callback(self._store.kill)
        self.callback(lambda: [process.kill() for process in self._running.values()])
        self.revive()
        open_bucket(self._deployment.filesystem)
        return self

    def start(self, *arguments: object, counting: str = "requests", moment: int = -1) -> Client:
        """Start a command on the cluster."""
        flags = ["--scheduler", f"tcp://{HOST}:{self._deployment.port}", "--no-dashboard"]
        output = self._folder / f"client-{next(self._clients)}.txt"
        client = Client([*map(str, arguments), *flags], output, counting, moment)
        self.callback(client.process.kill)
        return client

    def hit(self, victim: str, how: str, client: Client) -> None:
        """Kill or suspend a server while the client goes on. A worker or the store comes back."""
        pid = self._store.popen.pid if victim == "store" else self._running[victim].pid
        os.kill(pid, signal.SIGKILL if how == "kill" else signal.SIGSTOP)
        os.kill(client.process.pid, signal.SIGCONT)
        if how == "suspend":
            time.sleep(_PAUSE_S)
            os.kill(pid, signal.SIGCONT)
        elif victim == "store":
            self._store.popen.wait()
            self.revive()
        else:
            self._running[victim].join()
            if victim != "scheduler":
                self.revive()

    def revive(self) -> None:
        """Start whatever has died, as an orchestrator would."""
        port = self._deployment.port
        if not self._store.is_running:
            self._store.start()
        if "scheduler" in self._running and not self._running["scheduler"].is_alive():
            for process in self._running.values():
                process.kill()
                process.join()
        for name in ("scheduler", "worker-1", "worker-2"):
            if name not in self._running or not self._running[name].is_alive():
                self._running[name] = _start(_server, self._folder / f"{name}.txt", name, port)
                wait_for(lambda: listens(port), "the scheduler")
        wait_for(lambda: listens(self._deployment.s3_port), "the store")


def _start(function: Callable[..., None], output: Path, *arguments: object) -> BaseProcess:
    output.touch()
    process = _FORKED.Process(target=_logged, args=(function, output, *arguments))
    process.start()
    return process


def _logged(function: Callable[..., None], output: Path, *arguments: object) -> None:
    with output.open("a") as file:
        for stream in (sys.stdout, sys.stderr):
            os.dup2(file.fileno(), stream.fileno())
        function(*arguments)


def _server(name: str, port: int) -> None:
    import dask
    from distributed import Scheduler, Worker

    async def serve() -> None:
        place = {"host": HOST, "dashboard": False, "dashboard_address": f"{HOST}:0"}
        if name == "scheduler":
            server: Any = Scheduler(port=port, **place)
        else:
            server = Worker(f"tcp://{HOST}:{port}", nthreads=1, **place)
        async with server:
            await server.finished()

    quiet = {
        "distributed.scheduler.http.routes": [],
        "distributed.worker.http.routes": [],
        "distributed.worker.profile.enabled": False,
        "distributed.admin.tick.interval": "500ms",
    }
    with dask.config.set(quiet):
        asyncio.run(serve())


def _command(arguments: list[str], counting: str, moment: int, count: Any) -> None:
    from workflows.cli.app import execute
    from workflows.engine.work import Work
    from workflows.storage import lease
    from workflows.storage.folder import Folder

    lease.HEARTBEAT_S, lease.SILENCE_S = 0.5, 2.0
    socket.gethostname = lambda: f"client-{os.getpid()}"
    owner, name = (Folder, "_retried") if counting == "requests" else (Work, "_advance")
    counted, numbers = getattr(owner, name), itertools.count(1)

    def stopping(*given: object) -> object:
        count.value = number = next(numbers)
        if number == moment:
            os.kill(os.getpid(), signal.SIGSTOP)
        return counted(*given)

    setattr(owner, name, stopping)
    sys.exit(execute(arguments))
