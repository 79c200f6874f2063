"""What a worker does with a job: it computes a part, or it writes a share of the outputs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from hazard._cautions import Caution, collected_cautions
from workflows.engine.build import build, differences
from workflows.engine.heap import reuse_freed_memory
from workflows.engine.imports import import_in_turns
from workflows.errors import RunError
from workflows.storage.folder import Folder
from workflows.storage.parts import Arrays, Part
from workflows.storage.shares import Share, ShareWriter

ITEMS = "__items__"


@dataclass(frozen=True)
class Task:
    """A job under its key. Dask passes it on without looking inside."""

    key: str
    job: Any

    def __dask_tokenize__(self) -> str:
        return self.key


@dataclass(frozen=True)
class Outcome:
    """What goes back to the client, so that it need not read the store."""

    value: Any
    cautions: list[Caution]


@dataclass(frozen=True, kw_only=True)
class Batch:
    """What the tasks of one fan-out share. It reaches each worker once."""

    function: Callable[..., Any]
    common: tuple[Any, ...]
    parts_folder: Folder | None = None  # where results are stored, if they are kept
    client_build: dict[str, str] | None = None

    def __dask_tokenize__(self) -> int:
        return id(self)

    def perform(self, task: Task) -> Outcome:
        """Run one task on a worker."""
        import_in_turns()
        reuse_freed_memory()
        if self.client_build:
            require_same_build(self.client_build, build(), "a worker")
        with collected_cautions() as cautions:
            value = self.function(task.job, *self.common)
        if self.parts_folder:
            value = Part.save(task.key, self.parts_folder, value or {}, cautions)
        return Outcome(value, cautions)


def require_same_build(ours: dict[str, str], theirs: dict[str, str], who: str) -> None:
    """Refuse a worker whose results could differ from the client's own."""
    if mismatch := differences(ours, theirs):
        raise RunError(f"{who} runs another version: {mismatch}; use one image or environment")


def on_items(
    job: tuple[object, list[str]], function: Callable, items: Mapping[str, object], *common: object
) -> Arrays:
    """A task of `Work.map_items`, whose part names the items that it holds."""
    own, keys = job
    return {**function(own, [items[key] for key in keys], *common), ITEMS: np.array(keys)}


def combined(parts: list[Part], combine: Callable) -> Arrays:
    """A task of `Work.reduce`."""
    return combine([part.load() for part in parts])


def written(
    job: tuple[int, object], function: Callable, drafts: Folder, *common: object
) -> tuple[Any, Share]:
    """A task of `Work.write`."""
    index, own = job
    writer = ShareWriter(drafts, index)
    return function(writer, own, *common), writer.finish()
