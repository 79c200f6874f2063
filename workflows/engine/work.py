"""What a running stage works with: the cluster, earlier results, and its place in the store."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import chain, starmap
from pathlib import Path
from typing import Any, TypeVar, TypeVarTuple

from hazard._cautions import repeat
from workflows.engine.code import Code
from workflows.engine.executor import Executor
from workflows.engine.frames import end_to_end
from workflows.engine.progress import Progress
from workflows.engine.tasks import ITEMS, Batch, Outcome, Task, combined, on_items, written
from workflows.engine.turns import Turn
from workflows.fingerprint import file_state, fingerprint, fingerprint_and_code
from workflows.storage import pieces, shares
from workflows.storage.fence import FencedFolder
from workflows.storage.folder import Folder, is_url
from workflows.storage.outputs import move_drafts
from workflows.storage.parts import Arrays, Part, Result
from workflows.storage.records import RECORDS, StageRecord
from workflows.storage.results import Results, StoredDataset
from workflows.storage.shares import ShareWriter
from workflows.storage.writer import Writer

_RECORD_EVERY_S = 2.0
_PARTS_COMBINED = 16  # by one task, so that two rounds take hundreds and three take thousands
_REMOVALS_A_TASK = 10
_MOVES_A_TASK = 50  # on an object store, where each is two requests

Summary = TypeVar("Summary")
Job = TypeVar("Job")
Item = TypeVar("Item")
Common = TypeVarTuple("Common")


class Work(Writer):
    """Given to `Stage.run`. `results` holds what the stage has declared that it needs."""

    def __init__(
        self,
        results: Results,
        record: StageRecord,
        *,
        store: FencedFolder,
        drafts: Folder,
        executor: Executor,
        turn: Turn,
        progress: Progress,
        code: Code,
    ) -> None:
        super().__init__(drafts, record)
        self.folder = results.folder
        self._store = store
        self.results = results
        self._executor = executor
        self._turn = turn
        self._progress = progress
        self._code = code
        self._parts_path = f"run/tasks/{record.name}"
        self._parts_folder = self.folder / self._parts_path  # a part is right whoever writes it
        self._stored = Part.stored_in(self._parts_folder)
        self._used: set[str] = set()
        self._saved_at = time.monotonic()

    def map(
        self,
        function: Callable[[Job, *Common], Result],
        jobs: Iterable[Job],
        *common: *Common,
        again: bool = False,
    ) -> list[Part[Result]]:
        """Call ``function(job, *common)`` as one Dask task for each job; the parts come in order.

        The function stands at the top of a module, returns named arrays, and may run twice. A
        task is keyed by the code that it uses and by its arguments, so they must hold, or name by
        content, all that it reads. One with a stored result is not run, unless `again` is set.
        """
        return self._perform(function, self._tasks(function, jobs, common), common, again=again)

    def map_items(
        self,
        function: Callable[[Job, list[Item], *Common], Arrays],
        jobs: Iterable[Job],
        items: Sequence[Item],
        *common: *Common,
        at_once: int,
    ) -> list[tuple[Part[Arrays], dict[int, int]]]:
        """Call ``function(job, some_items, *common)`` until each job has met each item.

        It is for work that is cheaper on many items at once. A job's stored parts are kept, and
        only the items that they lack make new tasks, so an item's result must not depend on its
        company. With each part comes, for positions in its `some_items`, the index in `items`.
        """
        keys = [fingerprint(item) for item in items]
        index_of = {key: index for index, key in enumerate(keys)}
        earlier = defaultdict(list)
        for key in sorted(self._stored):
            earlier[key.partition("-")[0]].append(key)
        tasks, indices = [], []
        for task in self._tasks(function, jobs, (common, {type(item) for item in items})):
            lacking = dict(index_of)
            for key in earlier[task.key]:
                held = enumerate(self._stored[key].load()[ITEMS].tolist())
                if taken := {at: lacking.pop(name) for at, name in held if name in lacking}:
                    tasks.append(Task(key, None))
                    indices.append(taken)
            for batch in _in_batches(list(lacking), at_once):
                tasks.append(Task(f"{task.key}-{fingerprint(batch)}", (task.job, batch)))
                indices.append(dict(enumerate(map(index_of.__getitem__, batch))))
        shared = (function, dict(zip(keys, items, strict=True)), *common)
        return list(zip(self._perform(on_items, tasks, shared), indices, strict=True))

    def reduce(
        self, combine: Callable[[list[Arrays]], Arrays], groups: Iterable[Sequence[Part]]
    ) -> list[Part[Arrays]]:
        """One part for each group, from a tree of tasks that call ``combine(some_results)``.

        It also gets its own results, or a single one, always in order. The tree's shape depends
        only on the size of the group, and so does the rounding of a sum.
        """
        rounds = [list(group) for group in groups]
        due = list(range(len(rounds)))
        while due:
            jobs = [(n, job) for n in due for job in _in_batches(rounds[n], _PARTS_COMBINED)]
            parts = self.map(combined, [job for _, job in jobs], combine)
            for index in due:
                rounds[index] = []
            for (index, _), part in zip(jobs, parts, strict=True):
                rounds[index].append(part)
            due = [index for index in due if len(rounds[index]) > 1]
        return [part for (part,) in rounds]

    def joined(self, parts: Sequence[Part]) -> Arrays:
        """The arrays of one or more parts, end to end. Workers join them for the client."""
        whole = self.reduce(end_to_end, [parts]) if len(parts) > 1 else parts
        return whole[0].load()

    def write(
        self,
        function: Callable[[ShareWriter, Job, *Common], Summary],
        jobs: Iterable[Job],
        *common: *Common,
    ) -> list[Summary]:
        """Call ``function(writer, job, *common)`` as a task for each job, to write the outputs.

        What it returns comes back in order, and should be small. Unlike those of `map`, these
        tasks are not kept: a run that resumes the stage does them all again.
        """
        results = self._each(written, enumerate(jobs), function, self._drafts, *common)
        self._join(shares.enter(self._record, (share for _, share in results), self._drafts))
        return [summary for summary, _ in results]

    def stored_dataset(self, name: str) -> StoredDataset:
        """An earlier stage's dataset, in a form that can go into a job."""
        return self.results.stored_dataset(name)

    def reachable(self, location: str | Path) -> str:
        """Where workers can read an input file. For remote ones it is copied to the store."""
        if is_url(str(location)) or not self._executor.is_remote:
            return str(location)
        source = Path(location).resolve()
        name = f"run/inputs/{fingerprint(str(source), file_state(source))}/{source.name}"
        if not self.folder.exists(name):
            self.folder.upload(name, source)
        return (self.folder / name).url

    def move_drafts(self) -> None:
        """Move the stage's outputs into place: here if that is quick, or else by tasks."""
        checksums = list(self._record.checksums().items())
        if self._drafts.is_local or len(checksums) <= _MOVES_A_TASK:
            move_drafts(dict(checksums), self._drafts, self._store)
        else:
            jobs = map(dict, _in_batches(checksums, _MOVES_A_TASK))
            self._each(move_drafts, jobs, self._drafts, self._store)

    def discard_unused_parts(self) -> None:
        """Delete the results of tasks that the stage no longer has."""
        for key in self._stored.keys() - self._used:
            replace(self._stored.pop(key), folder=self._store / self._parts_path).remove()
        self._parts_folder.sweep()

    def _join(self, files: Mapping[str, Sequence[pieces.Piece]]) -> None:
        drafts = self._drafts
        long = {path: own for path, own in files.items() if pieces.is_joined_in_spans(own, drafts)}
        self._each(pieces.join, (file for file in files.items() if file[0] not in long), drafts)
        for path in long:
            drafts.write(path, b"")
        self._each(pieces.fill, chain(*starmap(pieces.spans, long.items())), drafts)
        self._each(pieces.remove, _in_batches([*chain(*long.values())], _REMOVALS_A_TASK), drafts)

    def _tasks(self, function: Callable, jobs: Iterable[object], common: object) -> list[Task]:
        shared_key, shared_code = fingerprint_and_code(function, common)
        tasks = []
        for job in jobs:
            content, job_code = fingerprint_and_code(shared_key, job)
            tasks.append(Task(fingerprint(content, self._code.digest(shared_code | job_code)), job))
        return tasks

    def _perform(
        self, function: Callable, tasks: list[Task], common: tuple, *, again: bool = False
    ) -> list[Part]:
        due = {task.key: task for task in tasks if again or task.key not in self._stored}
        self._record.tasks_total += len(tasks) - len(due)
        self._advance(len(tasks) - len(due))
        batch = Batch(function=function, common=common, parts_folder=self._parts_folder)
        outcomes = self._fan_out(batch, list(due.values()))
        self._stored |= {key: outcome.value for key, outcome in outcomes.items()}
        parts = [self._stored[task.key] for task in tasks]
        for part in parts:
            self._used.add(part.key)
            repeat(outcomes[part.key].cautions if part.key in outcomes else part.cautions())
        return parts

    def _each(self, function: Callable, jobs: Iterable[object], *common: object) -> list[Any]:
        """The values of tasks that leave no part."""
        tasks = [Task(str(index), job) for index, job in enumerate(jobs)]
        outcomes = self._fan_out(Batch(function=function, common=common), tasks)
        for task in tasks:
            repeat(outcomes[task.key].cautions)
        return [outcomes[task.key].value for task in tasks]

    def _fan_out(self, batch: Batch, tasks: list[Task]) -> Mapping[str, Outcome]:
        outcomes: dict[str, Outcome] = {}
        if tasks:
            self._record.tasks_total += len(tasks)
            self._advance(0)
            name = self._record.name
            with closing(self._executor.completed(name, batch, tasks, self._turn)) as ended:
                for task, outcome in ended:
                    outcomes[task.key] = outcome
                    self._advance(1)
        return outcomes

    def _advance(self, tasks: int) -> None:
        self._record.tasks_done += tasks
        self._progress.show(self._record)
        if time.monotonic() - self._saved_at > _RECORD_EVERY_S:
            self._record.save(self._store / RECORDS)
            self._saved_at = time.monotonic()


def _in_batches(items: list[Item], size: int) -> list[list[Item]]:
    return [items[first : first + size] for first in range(0, len(items), size)]
