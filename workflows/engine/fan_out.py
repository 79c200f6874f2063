"""The tasks of one fan-out on a cluster whose workers may come and go."""

import logging
import pickle
import queue
import uuid
from collections import Counter
from collections.abc import Generator, Iterable, Mapping
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any

from workflows.engine import waiting
from workflows.engine.tasks import Batch, Outcome, Task
from workflows.engine.turns import Turn
from workflows.errors import RunError

if TYPE_CHECKING:
    from distributed import Client, Future

TASKS_IN_FLIGHT = 1000
# Dask gives a task up when four workers have died under it, whatever they died of. We do when
# that has happened so many times in a row, with no other task finished in between.
MOST_SUBMISSIONS = 6
_POLL_S = 1.0
_FEW_A_THREAD = 2  # with more, Dask deals tasks out wherever their inputs lie
_MOST_COPIED_BYTES = 20_000_000

log = logging.getLogger("shelfquake")


class FanOut:
    """Keeps a bounded number of tasks with the scheduler."""

    def __init__(
        self, client: "Client", batch: Batch, *, name: str, turn: Turn, wait_s: float
    ) -> None:
        self._client = client
        self._batch = batch
        self._turn = turn
        self._wait = waiting.Wait(wait_s)
        # Dask holds tasks back in its own queue only if their keys have one prefix.
        self._prefix = f"{dashboard_name(name)}-{uuid.uuid4().hex}"
        self._finished: queue.SimpleQueue[Future] = queue.SimpleQueue()
        self._in_flight: dict[Future, Task] = {}
        self._shared: Future | None = None
        self._submitted = 0
        self._losses: Counter[str] = Counter()

    def completed(self, tasks: list[Task]) -> Generator[tuple[Task, Outcome], None, None]:
        """Yield each task as it ends."""
        unsent = iter(tasks)
        try:
            while True:
                if (room := TASKS_IN_FLIGHT - len(self._in_flight)) > TASKS_IN_FLIGHT // 10:
                    self._submit(list(islice(unsent, room)))
                if not self._in_flight:
                    return
                futures = self._next_finished()
                for future, outcome in zip(futures, self._outcomes(futures), strict=True):
                    task = self._in_flight.pop(future)
                    future.release()
                    if outcome is None:
                        self._send_again(task)
                    else:
                        self._losses.clear()
                        yield task, outcome
        finally:
            for future in self._in_flight:
                future.release()

    def _submit(self, tasks: list[Task]) -> None:
        if not tasks:
            return
        client, batch = self._client, self._batch_for(len(tasks))
        self._submitted += 1
        keys = [(self._prefix, self._submitted, index) for index in range(len(tasks))]
        futures = client.map(Batch.perform, [batch] * len(tasks), tasks, key=keys)
        for future, task in zip(futures, tasks, strict=True):
            future.add_done_callback(self._finished.put)
            self._in_flight[future] = task

    def _batch_for(self, tasks: int) -> "Batch | Future":
        """As a task of its own, it reaches each worker once, and again if its worker dies.

        But Dask gives all of a few tasks to the worker that holds it. Those get a copy each.
        """
        if self._shared is None and self._are_worth_copies(tasks):
            return self._batch
        if self._shared is None or self._shared.status == "error":
            key = f"inputs-{uuid.uuid4().hex}"
            self._shared = self._client.submit(_itself, self._batch, key=key)
        return self._shared

    def _are_worth_copies(self, tasks: int) -> bool:
        if tasks > 1:
            with suppress(Exception):  # a silent scheduler is met again, and Dask pickles more
                ask = self._client.scheduler.ncores
                threads = self._client.sync(ask, callback_timeout=waiting.QUIET_S).values()
                if len(threads) > 1 and tasks <= _FEW_A_THREAD * sum(threads):
                    return len(pickle.dumps(self._batch)) * tasks < _MOST_COPIED_BYTES
        return False

    def _send_again(self, task: Task) -> None:
        self._losses[task.key] += 1
        if self._losses[task.key] == MOST_SUBMISSIONS:
            raise RunError("a task kept losing its worker; give workers more memory")
        log.warning("workers keep dying under a task; sending it again")
        self._submit([task])

    def _next_finished(self) -> list["Future"]:
        self._wait.end()
        while True:
            self._turn.look()
            try:
                first = self._finished.get(timeout=_POLL_S)
            except queue.Empty:
                self._watch()
            else:
                return [first, *(self._finished.get() for _ in range(self._finished.qsize()))]

    def _outcomes(self, futures: list["Future"]) -> Iterable[Outcome | None]:
        """In one request, unless one of them has gone wrong."""
        if all(future.status == "finished" for future in futures):
            with suppress(Exception):  # it comes up again below
                gather = partial(self._client.gather, futures, asynchronous=True)
                return self._client.sync(gather, callback_timeout=waiting.QUIET_S)
        return map(self._outcome, futures)

    def _outcome(self, future: "Future") -> Outcome | None:
        """None, if Dask has given the task up. The worker that holds a result may die too."""
        from distributed import KilledWorker

        while not future.cancelled():
            try:
                return future.result(timeout=waiting.QUIET_S)
            except KilledWorker as error:
                log.info("%s", error)
                return None
            except TimeoutError:
                if future.status == "error":
                    raise
                self._turn.look()
                self._watch()
        raise RunError("the scheduler was lost, or it cancelled the work")

    def _watch(self) -> None:
        client = self._client
        if client.status != "running":
            raise RunError("the scheduler was lost")
        try:
            state = client.sync(client.scheduler.identity, callback_timeout=waiting.QUIET_S)
        except OSError:
            self._wait.go_on("the scheduler does not answer", "check its machine")
            return
        workers = state["workers"].values()
        if not workers:
            self._wait.go_on("the cluster has no workers", "start some")
        elif all(map(_is_stalled, workers)):
            self._wait.go_on("all workers are paused for lack of memory", "give them more")
        else:
            self._wait.end()


def dashboard_name(stage: str) -> str:
    """A name that Dask shows whole. It drops all from the first word that is not plain letters.

    >>> dashboard_name("motions-design"), dashboard_name("target-sle-475")
    ('motions-design', 'target_sle_475')
    """
    from dask.utils import key_split

    return stage if key_split(stage) == stage else stage.replace("-", "_")


def _itself(batch: Batch) -> Batch:
    return batch


def _is_stalled(worker: Mapping[str, Any]) -> bool:
    """A paused worker finishes the task that it has, which may free its memory."""
    is_busy = worker["metrics"].get("task_counts", {}).get("executing")
    return worker["status"] == "paused" and not is_busy
