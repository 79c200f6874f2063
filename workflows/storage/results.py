"""Reading a result store: its tables, datasets and files, each checked against its record."""

import copy
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import pandas as pd
from numpy.typing import NDArray

from hazard import InputError
from hazard._errors import suggestion
from workflows.errors import DamagedError, UndeclaredReadError
from workflows.fingerprint import fingerprint
from workflows.storage.csv import parse_csv
from workflows.storage.datasets import read_rows
from workflows.storage.folder import Folder
from workflows.storage.lease import is_held
from workflows.storage.records import DATASETS, RECORDS, StageRecord

if TYPE_CHECKING:
    import xarray as xr

FORMAT = "shelfquake-results"
FORMAT_VERSION = 3
MARKER = "shelfquake.json"

Chunks = int | Literal["auto"] | dict[str, int] | None


@dataclass(frozen=True)
class StoredDataset:
    """A dataset that a task can open. It counts in a job's key by its content."""

    folder: Folder = field(compare=False)
    checksums: dict[str, str]

    def __fingerprint__(self) -> str:
        return self._digest

    @cached_property
    def _digest(self) -> str:
        """Hundreds of jobs may hold one dataset."""
        return fingerprint(self.checksums)

    def numbers(self, name: str, rows: slice = slice(None), *within: int | slice) -> NDArray:
        """``variable[rows, *within]``, for a reader that can do without xarray's import."""

        def read(leaf: str) -> bytes | None:
            expected = self.checksums.get(f"{name}/{leaf}")
            return self.folder.read_checked(f"{name}/{leaf}", expected) if expected else None

        return read_rows(read, rows, within)

    def open(self, chunks: Chunks = None) -> "xr.Dataset":
        """The dataset, of which only the chunks that are used get read."""
        import xarray as xr

        from workflows.storage.zarr import CheckedStore

        store: Any = CheckedStore(self.folder, self.checksums)
        dataset = xr.open_zarr(
            store,
            chunks={} if chunks == "auto" else chunks,
            consolidated=False,
            zarr_format=3,
            decode_timedelta=False,
        )
        for variable in dataset.variables.values():
            is_text = variable.dtype.kind in "OT"  # whose size in bytes Dask cannot tell
            if chunks == "auto" and variable.chunks and not is_text:
                variable.data = variable.data.rechunk("auto")
        return dataset


class Results:
    """What a run has stored. `open_results` and `run_study` return one."""

    def __init__(self, folder: Folder) -> None:
        self.folder = folder
        self._marker = read_marker(folder)
        records = folder / RECORDS
        names = [name.removesuffix(".json") for name in records.names()]
        self.records = {name: StageRecord.load(records, name) for name in names}
        self._reader: StageRecord | None = None
        self._drafts = folder  # where the reader's own outputs lie
        self._undeclared: list[StageRecord] = []

    def __repr__(self) -> str:
        return f"<Results at {self.url}: tables {self.table_names}, datasets {self.dataset_names}>"

    @property
    def url(self) -> str:
        """The store's path or address."""
        return self.folder.url

    @property
    def table_names(self) -> list[str]:
        """The names that `table` takes."""
        return sorted({name for record in self._usable() for name in record.tables})

    @property
    def dataset_names(self) -> list[str]:
        """The names that `dataset` takes."""
        return sorted({name for record in self._usable() for name in record.datasets})

    def table(self, name: str) -> pd.DataFrame:
        """The table ``tables/NAME.csv``. Times are UTC."""
        for record in self._usable():
            if name in record.tables:
                return parse_csv(self.file(f"tables/{name}.csv"), record.tables[name])
        raise self._absent("table", name, self.table_names)

    def dataset(self, name: str, *, chunks: Chunks = None) -> "xr.Dataset":
        """The group NAME of ``results.zarr``, read lazily, with units in its attributes.

        With `chunks` its variables are Dask arrays: `{}` for the chunks as they are stored,
        "auto", or lengths by dimension. Each stored chunk is checked as it is read.
        """
        return self.stored_dataset(name).open(chunks)

    def file(self, path: str) -> bytes:
        """A file that a stage wrote, such as ``report.html``."""
        for record in self._usable():
            if path in record.files:
                return self._place_of(record).read_checked(path, record.files[path])
        raise self._absent("file", path, [name for row in self._usable() for name in row.files])

    def status(self) -> pd.DataFrame:
        """For each stage of the latest run: its state, tasks, time, warnings, error and build."""
        live = is_held(self.folder / "run")
        rows = []
        for name, key in self._marker.get("stages", {}).items():
            record = self.records.get(name)
            if record is None or record.key != key:
                record = StageRecord(name)
            rows.append(
                {
                    "stage": name,
                    "state": "interrupted"
                    if record.state == "running" and not live
                    else record.state,
                    "tasks_done": record.tasks_done,
                    "tasks_total": record.tasks_total,
                    "seconds": round(record.seconds, 1),
                    "warnings": len(record.cautions),
                    "error": record.error,
                    "build": record.build.get("shelfquake", ""),
                }
            )
        return pd.DataFrame(rows)

    def stored_dataset(self, name: str) -> StoredDataset:
        """A dataset in a form that can go into a task's job."""
        for record in self._usable():
            if name in record.datasets:
                return StoredDataset(
                    self._place_of(record) / DATASETS / name, record.datasets[name]
                )
        raise self._absent("dataset", name, self.dataset_names)

    def seen_by(self, reader: StageRecord, needs: Collection[str], drafts: Folder) -> "Results":
        """What a running stage may read: the results of the stages it needs, and its own."""
        view = copy.copy(self)
        view.records = {name: self.records[name] for name in needs} | {reader.name: reader}
        view._reader, view._drafts = reader, drafts
        view._undeclared = [record for record in self._usable() if record.name not in view.records]
        return view

    def _place_of(self, record: StageRecord) -> Folder:
        return self._drafts if record is self._reader else self.folder

    def _usable(self) -> list[StageRecord]:
        """Finished stages: first those of the latest run, if it has not outdated them."""
        keys = self._marker.get("stages", {})
        done = [
            record
            for record in self.records.values()
            if (record.state == "done" or record is self._reader)
            and keys.get(record.name, record.key) == record.key
        ]
        return sorted(done, key=lambda record: record.name not in keys)

    def _absent(self, kind: str, name: str, known: list[str]) -> Exception:
        for record in self._undeclared:
            written: dict[str, Collection[str]] = {
                "table": record.tables,
                "dataset": record.datasets,
                "file": record.files,
            }
            if name in written[kind] and record.name in self._marker["stages"]:
                return UndeclaredReadError(
                    f"it read the {kind} {name!r} of {record.name}, which is not among its needs"
                )
        fix = suggestion(name, known) if known else "run the stage that writes it"
        return InputError(f"{self.url} has no finished {kind} {name!r}; {fix}")


def open_results(location: str | Path) -> Results:
    """Open the result store at a path or fsspec URL, finished or not."""
    folder = Folder.at(location)
    if not folder.exists(MARKER):
        raise InputError(f"{location}: no Shelfquake results here; give the --out of a run")
    return Results(folder)


def read_marker(folder: Folder) -> dict[str, Any]:
    """The store's format, provenance and list of stages; empty if there is none to trust."""
    try:
        marker = folder.read_json(MARKER) or {}
    except DamagedError:
        return {}
    if not isinstance(marker, dict):
        return {}
    if marker.get("format", FORMAT) != FORMAT:
        raise InputError(f"{folder} holds a {marker['format']}, not results; choose another place")
    if marker.get("format_version", FORMAT_VERSION) > FORMAT_VERSION:
        raise InputError(
            f"{folder} has format {marker['format_version']}, and this Shelfquake reads up to "
            f"{FORMAT_VERSION}; upgrade Shelfquake"
        )
    return marker
