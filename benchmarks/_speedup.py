"""The time of a run on any number of workers, from the times of its tasks on a few.

    T(n) = C + sum over fan-outs of max(M(n), c N)

C is the time for which no fan-out is under way. M(n) is the time that n workers take over a
fan-out's N tasks, when each takes the next as it comes free, and each first loses what the first
tasks lost in filling their workers' caches. c is the CPU time of a task in the client or in
the scheduler, whichever is more. Fan-outs are taken as never overlapping.
"""

import heapq
import time
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import mean, median
from typing import Any, NamedTuple

from workflows.engine.stage import Stage
from workflows.engine.work import Work

MEASURED_WORKERS = 2
_ALIKE_TASKS = 6  # those just after the first, whose work is most like theirs


class FanOut(NamedTuple):
    """Some tasks that ran between two barriers."""

    stage: str
    start_s: float
    end_s: float
    tasks_s: tuple[float, ...]

    def seconds_on(self, workers: int, dispatch_s: float) -> float:
        """max(M(n), c N)."""
        free_at_s = [0.0] * workers
        for task_s in self.as_on(workers):
            heapq.heapreplace(free_at_s, free_at_s[0] + task_s)
        return max(*free_at_s, dispatch_s * len(self.tasks_s))

    def as_on(self, workers: int) -> tuple[float, ...]:
        """The times of the tasks where so many are some worker's first."""
        firsts, later = self.tasks_s[:MEASURED_WORKERS], self.tasks_s[MEASURED_WORKERS:]
        if len(later) < _ALIKE_TASKS:
            return self.tasks_s
        cold_s = max(mean(firsts) - median(later[:_ALIKE_TASKS]), 0)
        return *firsts, *(s + cold_s * (n < workers) for n, s in enumerate(later, len(firsts)))


def fan_outs(task_stream: Iterable[Mapping[str, Any]]) -> list[FanOut]:
    """Those in Dask's record of a run, in order."""
    spans = defaultdict(list)
    for task in task_stream:
        if isinstance(key := task["key"], tuple):
            spans[key[0]] += [
                (each["start"], each["stop"])
                for each in task["startstops"]
                if each["action"] == "compute"
            ]
    found = (
        FanOut(
            stage=prefix.rpartition("-")[0],
            start_s=min(own)[0],
            end_s=max(stop for _, stop in own),
            tasks_s=tuple(stop - start for start, stop in sorted(own)),
        )
        for prefix, own in spans.items()
    )
    return sorted(found, key=lambda fan_out: fan_out.start_s)


def serial_seconds(whole_s: float, within: Sequence[FanOut]) -> float:
    """C: what is left of a time when that of its fan-outs is taken out."""
    reached_s = 0.0
    for fan_out in within:
        whole_s -= max(fan_out.end_s - max(fan_out.start_s, reached_s), 0)
        reached_s = max(reached_s, fan_out.end_s)
    return whole_s


def seconds_on(workers: int, serial_s: float, within: Sequence[FanOut], dispatch_s: float) -> float:
    """T(n)."""
    return serial_s + sum(fan_out.seconds_on(workers, dispatch_s) for fan_out in within)


@dataclass(frozen=True)
class Replay(Stage):
    """Fan-outs whose tasks only wait, for as long as those of a real run took."""

    tasks_s: tuple[tuple[float, ...], ...]

    name = "replay"

    def size(self) -> str:
        return f"{sum(map(len, self.tasks_s))} tasks"

    def run(self, work: Work) -> None:
        for number, tasks_s in enumerate(self.tasks_s):
            work.map(_wait, enumerate(tasks_s), number)


def _wait(job: tuple[int, float], fan_out: int) -> None:
    time.sleep(job[1])
