"""Stages that do not need one another, run side by side.

Each has a thread, but they take turns: a stage gives way only while it waits for its tasks. So the
code of stages needs no locks, and the cluster has the tasks of all of them.
"""

import queue
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from workflows.engine.stage import Stage

_UNWINDING_S = 5.0  # after that the lease stops a stage that is still computing


class Stopped(BaseException):
    """Ends a stage because the run ends. Like Ctrl-C, it is no failure of the stage."""


class Turn:
    """One stage's right to run on the client."""

    def __init__(self, floor: threading.Lock) -> None:
        self._floor = floor
        self._is_stopped = False

    @contextmanager
    def given_way(self) -> Iterator[None]:
        """Let other stages go on meanwhile."""
        self._floor.release()
        try:
            yield
        finally:
            self._floor.acquire()

    def stop(self) -> None:
        """Have the stage end when it next looks."""
        self._is_stopped = True

    def look(self) -> None:
        """Raise `Stopped` if the stage is to end."""
        if self._is_stopped:
            raise Stopped


def side_by_side(ordered: Sequence[Stage], perform: Callable[[Stage, Turn], None]) -> None:
    """Perform each stage as soon as those that it needs are done.

    A failure stops the stages after it in the order, and lets those before it finish. So the error
    that is raised, the first in that order, does not depend on which stage was quicker.
    """
    floor = threading.Lock()
    ended: queue.SimpleQueue[tuple[Stage, BaseException | None]] = queue.SimpleQueue()
    place = {stage.name: index for index, stage in enumerate(ordered)}
    waiting, done = list(ordered), set[str]()
    running: dict[str, Turn] = {}
    threads: list[threading.Thread] = []
    failures: dict[int, BaseException] = {}

    def take_turn(stage: Stage, turn: Turn) -> None:
        try:
            with floor:
                turn.look()
                perform(stage, turn)
            ended.put((stage, None))
        except BaseException as error:
            ended.put((stage, error))

    try:
        while waiting or running:
            ready = [stage for stage in waiting if done.issuperset(stage.needs)]
            waiting = [stage for stage in waiting if not done.issuperset(stage.needs)]
            running |= {stage.name: Turn(floor) for stage in ready}
            for stage in ready:
                if len(running) == 1:  # here Ctrl-C reaches it at once
                    take_turn(stage, running[stage.name])
                else:
                    arguments = stage, running[stage.name]
                    threads.append(threading.Thread(target=take_turn, args=arguments, daemon=True))
                    threads[-1].start()
            stage, error = ended.get()
            del running[stage.name]
            if error is None:
                done.add(stage.name)
                continue
            failures[place[stage.name]] = error
            waiting = [each for each in waiting if place[each.name] < min(failures)]
            if not isinstance(error, Exception | Stopped):
                raise error
            for name, turn in running.items():
                if place[name] > min(failures):
                    turn.stop()
    finally:
        for turn in running.values():
            turn.stop()
        for thread in threads:
            thread.join(_UNWINDING_S)
    if failures:
        raise failures[min(failures)]
