"""Runs tasks on a cluster that starts when the first one is due."""

import logging
import threading
import time
from collections.abc import Generator
from contextlib import ExitStack, closing
from dataclasses import replace
from typing import TYPE_CHECKING

from workflows.engine.build import build
from workflows.engine.cluster import Cluster, connected, replace_threads_by_processes
from workflows.engine.fan_out import FanOut
from workflows.engine.imports import import_in_turns
from workflows.engine.tasks import Batch, Outcome, Task, require_same_build
from workflows.engine.turns import Turn
from workflows.errors import RunError
from workflows.storage.fence import LEASE
from workflows.storage.folder import Folder

if TYPE_CHECKING:
    from distributed import Client

# Threads start at once but share the GIL, so longer work is given to processes.
WORTH_PROCESSES_S = 20.0
_WORTH_A_REPORT_S = 20.0  # Dask's takes a second to make
_ANSWER_S = 30.0

log = logging.getLogger("shelfquake")


class _Pace:
    """Asked once after each task. The first few are not timed, as they may wait for a compiler."""

    _UNTIMED, _LEAST_TIMED = 3, 3

    def __init__(self) -> None:
        self._times: list[float] = []

    def seconds_for(self, tasks: int) -> float:
        """How long so many more will take; 0 while that is not known."""
        self._times.append(time.monotonic())
        timed = len(self._times) - self._UNTIMED
        if timed < self._LEAST_TIMED:
            return 0.0
        return tasks * (self._times[-1] - self._times[self._UNTIMED - 1]) / timed


class Executor(ExitStack):
    """The cluster of one run."""

    def __init__(self, cluster: Cluster, run_folder: Folder) -> None:
        super().__init__()
        self.is_remote = cluster._is_remote
        self._cluster = cluster
        self._run_folder = run_folder
        self._swap = threading.Lock()  # taken once, by the stage that moves to processes
        self._client: Client | None = None
        self._started_at = 0.0

    def connect(self) -> "Client":
        """Start or join the cluster, and refuse workers that cannot do this run's work."""
        if self._client is None:
            import_in_turns()
            client = self.enter_context(connected(self._cluster))
            if self.is_remote:
                self._check_workers(client)
            if self._cluster.dashboard:
                log.info("Dashboard: %s", client.dashboard_link, extra={"show": True})
                client.get_task_stream(start=0, stop=0)  # the scheduler records from here on
                self._started_at = time.time()
            self._client = client
        return self._client

    def completed(
        self, name: str, batch: Batch, tasks: list[Task], turn: Turn
    ) -> Generator[tuple[Task, Outcome], None, None]:
        """Run a stage's tasks, and yield each as it ends. Other stages go on meanwhile."""
        client, pace = self.connect(), _Pace()
        if self.is_remote:
            batch = replace(batch, client_build=build())
        fan_out = FanOut(client, batch, name=name, turn=turn, wait_s=self._cluster.wait_s)
        with turn.given_way(), closing(fan_out.completed(tasks)) as ended:
            for done, result in enumerate(ended, 1):
                yield result
                is_long = pace.seconds_for(len(tasks) - done) > WORTH_PROCESSES_S
                if is_long and not self.is_remote and self._swap.acquire(blocking=False):
                    replace_threads_by_processes(client)

    def save_performance_report(self) -> None:
        """Store Dask's account of the run, unless that was a short one on this machine."""
        client = self._client
        if client is None or not self._cluster.dashboard or client.status != "running":
            return
        if not self.is_remote and time.time() - self._started_at < _WORTH_A_REPORT_S:
            return
        try:
            page = client.sync(
                client.scheduler.performance_report,
                start=self._started_at,
                last_count=0,
                mode="inline",
                callback_timeout=_ANSWER_S,
            )
        except Exception as error:  # it asks each worker, and the results are safe by now
            log.info("Dask gave no performance report: %s", error)
        else:
            self._run_folder.write("performance.html", page.encode())

    def _check_workers(self, client: "Client") -> None:
        """A worker that leaves or is slow to answer is passed over: each task checks again."""
        try:
            answers = client.run(
                _introduce, self._run_folder, on_error="return", callback_timeout=_ANSWER_S
            )
        except TimeoutError:
            return
        for address, answer in answers.items():
            if isinstance(answer, RunError):
                raise answer
            if isinstance(answer, OSError):
                continue
            if isinstance(answer, Exception):  # one that cannot unpickle the call raises anything
                raise RunError(
                    f"the workers cannot run this Shelfquake ({answer}); "
                    "install the same version there"
                ) from answer
            worker_build, sees_store = answer
            require_same_build(build(), worker_build, f"the worker at {address}")
            if not sees_store:
                raise RunError(
                    f"the worker at {address} cannot see {self._run_folder}; write to a place "
                    "that all share, such as s3://bucket/results"
                )


def _introduce(run_folder: Folder) -> tuple[dict[str, str], bool]:
    return build(), run_folder.exists(LEASE)
