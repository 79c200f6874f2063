"""Datasets as Zarr objects: whole, or in regions that share no chunk and so need no lock."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from workflows.storage.parts import Part

if TYPE_CHECKING:
    import xarray as xr

_CHUNK_BYTES = 4_000_000


@dataclass(frozen=True)
class Region:
    """Some rows of a dataset, along the first dimension of every variable that has it."""

    along: str
    start: int
    step: int  # the length of every region but the last
    total: int

    @classmethod
    def covering(cls, along: str, total: int, step: int) -> list["Region"]:
        """Those of a dimension; one if it is empty. A power of two makes the best `step`."""
        return [cls(along, start, step, total) for start in range(0, max(total, 1), step)]

    @property
    def stop(self) -> int:
        return min(self.start + self.step, self.total)

    @property
    def rows(self) -> slice:
        return slice(self.start, self.stop)


@dataclass(frozen=True)
class PartRows:
    """A region, and the parts that hold its rows."""

    region: Region
    parts: tuple[Part, ...]
    skipped: int  # rows of the first part, which belong to earlier regions

    @classmethod
    def of(cls, parts: Sequence[Part], rows_a_part: int, region: Region) -> "PartRows":
        """From all parts in order, of which only the last may be shorter."""
        first, skipped = divmod(region.start, rows_a_part)
        return cls(region, tuple(parts[first : -(-region.stop // rows_a_part)]), skipped)

    @property
    def within(self) -> slice:
        """The region's rows among those of its parts."""
        return slice(self.skipped, self.skipped + self.region.stop - self.region.start)


def power_of_two(most: float) -> int:
    """The largest up to a number, and at least 1.

    >>> power_of_two(1000), power_of_two(0.3)
    (512, 1)
    """
    return 1 << (max(int(most), 1).bit_length() - 1)


def encoded(dataset: "xr.Dataset", region: Region | None = None) -> dict[str, bytes]:
    """The objects of a Zarr group, by key. The first region also brings all that is not by row.

    A region is encoded as if it were a whole dataset, and its chunks are then numbered on.
    """
    from zarr.storage import MemoryStore

    by_row = {
        str(name)
        for name, variable in dataset.variables.items()
        if region and variable.dims[:1] == (region.along,)
    }
    if region and region.start:
        dataset = dataset.drop_vars(dataset.variables.keys() - by_row)
    storable = _storable(dataset)
    chunks = {
        str(name): _chunk(variable, region if name in by_row else None)
        for name, variable in storable.variables.items()
        if variable.ndim and variable.size
    }
    stored: dict[str, Any] = {}
    store: Any = MemoryStore(stored)
    encoding = {name: {"chunks": shape} for name, shape in chunks.items()}
    storable.to_zarr(store, mode="w", encoding=encoding, consolidated=False, zarr_format=3)

    objects = {}
    for key, buffer in stored.items():
        name, _, leaf = key.partition("/")
        content = buffer.to_bytes()
        if region and name in by_row and leaf.startswith("c/"):
            first, *others = leaf.split("/")[1:]
            number = int(first) + region.start // chunks[name][0]
            objects["/".join([name, "c", str(number), *others])] = content
        elif region is None or region.start == 0:
            objects[key] = _lengthened(content, region) if region and name in by_row else content
    return objects


def _lengthened(metadata: bytes, region: Region) -> bytes:
    fields = json.loads(metadata)
    fields["shape"][0] = region.total
    return json.dumps(fields).encode()


def _storable(dataset: "xr.Dataset") -> "xr.Dataset":
    """Text as variable-length strings, the only kind that Zarr 3 specifies."""
    texts = {
        name: variable.astype(object)
        for name, variable in dataset.variables.items()
        if variable.dtype.kind == "U"
    }
    return dataset.drop_encoding().assign(texts)


def _chunk(variable: "xr.Variable", region: Region | None) -> tuple[int, ...]:
    """Whole rows of the first dimension, a few megabytes at a time, that fill a region evenly."""
    fitting = max(1, _CHUNK_BYTES * len(variable) // variable.nbytes)
    if region is None or region.total <= region.step:
        rows = min(fitting, len(variable))
    else:
        rows = next(n for n in range(min(fitting, region.step), 0, -1) if region.step % n == 0)
    return rows, *variable.shape[1:]
