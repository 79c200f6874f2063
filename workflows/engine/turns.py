"""Stages that do not need one another, run side by side.

Each has a thread, but they take turns: a stage gives way only while it waits for its tasks. So the
code of stages needs no locks, and the cluster has the tasks of all of them.
"""

import logging
import queue
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager

_UNWINDING_S = 5.0  # after that the lease stops a stage that is still computing

log = logging.getLogger("shelfquake")


class Stopped(BaseException):
    """Ends a stage because the run ends. Like Ctrl-C, it is no failure of the stage."""


class Turn:
    """One stage's right to run on the client."""

    def __init__(self, floor: threading.Lock) -> None:
        self._floor = floor
        self.is_stopped = False  # once set, the stage ends when it next looks

    @contextmanager
    def given_way(self) -> Iterator[None]:
        """Let other stages go on meanwhile."""
        self._floor.release()
        try:
            yield
        finally:
            self._floor.acquire()

    def look(self) -> None:
        """Raise `Stopped` if the stage is to end."""
        if self.is_stopped:
            raise Stopped


def side_by_side(needs: Mapping[str, Sequence[str]], perform: Callable[[str, Turn], None]) -> None:
    """Perform each stage as soon as those that it needs, which come before it, are done.

    A failure stops the stages after it in the order, and lets those before it finish. So the error
    that is raised, the first in that order, does not depend on which stage was quicker.
    """
    floor = threading.Lock()
    ended: queue.SimpleQueue[tuple[str, BaseException | None]] = queue.SimpleQueue()
    waiting, done = list(needs), set[str]()
    running: dict[str, Turn] = {}
    threads: list[threading.Thread] = []
    failure: BaseException | None = None

    def take_turn(name: str, turn: Turn) -> None:
        try:
            with floor:
                turn.look()
                perform(name, turn)
            ended.put((name, None))
        except BaseException as error:
            ended.put((name, error))

    try:
        while waiting or running:
            ready = {name: Turn(floor) for name in waiting if done.issuperset(needs[name])}
            waiting = [name for name in waiting if name not in ready]
            running |= ready
            for own in ready.items():
                if len(running) == 1:  # here Ctrl-C reaches it at once
                    take_turn(*own)
                else:
                    threads.append(threading.Thread(target=take_turn, args=own, daemon=True))
                    threads[-1].start()
            name, error = ended.get()
            was_stopped = running.pop(name).is_stopped
            if error is None:
                done.add(name)
            elif not isinstance(error, Exception | Stopped):
                raise error
            elif not was_stopped:
                failure, waiting = error, _wind_down(name, list(needs), running, waiting)
    finally:
        for turn in running.values():
            turn.is_stopped = True
        for thread in threads:
            thread.join(_UNWINDING_S)
    if failure:
        raise failure


def _wind_down(
    failed: str, order: list[str], running: Mapping[str, Turn], waiting: list[str]
) -> list[str]:
    """Stop the stages after one that has failed. Returns the waiting ones that are before it."""
    earlier = order[: order.index(failed)]
    for name in running.keys() - earlier:
        running[name].is_stopped = True
    if unfinished := [name for name in earlier if name in running or name in waiting]:
        log.warning("%s has failed; the run ends after %s", failed, ", ".join(unfinished))
    return [name for name in waiting if name in earlier]
