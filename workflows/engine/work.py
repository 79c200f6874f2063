"""What a running stage works with: the cluster, earlier results, and its place in the store."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar, TypeVarTuple

import numpy as np

from hazard._cautions import repeat
from workflows.engine.build import build
from workflows.engine.code import Code
from workflows.engine.executor import Executor
from workflows.engine.fan_out import Batch, Task
from workflows.engine.progress import Progress
from workflows.fingerprint import file_state, fingerprint, fingerprint_and_code
from workflows.storage.fence import FencedFolder
from workflows.storage.folder import Folder, is_url
from workflows.storage.parts import Arrays, Part, Result
from workflows.storage.records import RECORDS, StageRecord
from workflows.storage.results import Results, StoredDataset
from workflows.storage.writer import Writer

_RECORD_EVERY_S = 2.0
_ITEMS = "__items__"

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
        progress: Progress,
        code: Code,
    ) -> None:
        super().__init__(drafts, record)
        self.folder = results.folder
        self._store = store
        self.results = results
        self._executor = executor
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
                held = enumerate(self._stored[key].load()[_ITEMS].tolist())
                if taken := {at: lacking.pop(name) for at, name in held if name in lacking}:
                    tasks.append(Task(key, None))
                    indices.append(taken)
            new = list(lacking)
            for first in range(0, len(new), at_once):
                batch = new[first : first + at_once]
                tasks.append(Task(f"{task.key}-{fingerprint(batch)}", (task.job, batch)))
                indices.append(dict(enumerate(map(index_of.__getitem__, batch))))
        shared = (function, dict(zip(keys, items, strict=True)), *common)
        return list(zip(self._perform(_on_items, tasks, shared), indices, strict=True))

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

    def discard_unused_parts(self) -> None:
        """Delete the results of tasks that the stage no longer has."""
        for key in self._stored.keys() - self._used:
            replace(self._stored.pop(key), folder=self._store / self._parts_path).remove()
        self._parts_folder.sweep()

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
        self._record.tasks_total += len(tasks)
        self._advance(len(tasks) - len(due))
        if due:
            client_build = build() if self._executor.is_remote else None
            batch = Batch(function, common, self._parts_folder, client_build)
            for part in self._executor.completed(self._record.name, batch, list(due.values())):
                self._stored[part.key] = part
                self._advance(1)
        parts = [self._stored[task.key] for task in tasks]
        for part in parts:
            self._used.add(part.key)
            repeat(part.cautions())
        return parts

    def _advance(self, tasks: int) -> None:
        self._record.tasks_done += tasks
        self._progress.show(self._record)
        if time.monotonic() - self._saved_at > _RECORD_EVERY_S:
            self._record.save(self._store / RECORDS)
            self._saved_at = time.monotonic()


def _on_items(
    job: tuple[object, list[str]], function: Callable, items: Mapping[str, object], *common: object
) -> Arrays:
    """A task of `map_items`, whose part names the items that it holds."""
    own, keys = job
    return {**function(own, [items[key] for key in keys], *common), _ITEMS: np.array(keys)}
