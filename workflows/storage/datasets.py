"""Labelled arrays as the objects of a Zarr 3 group, laid out as xarray would.

`Dataset.to_zarr` takes some 60 ms for what takes 3 ms here, and importing it takes half a second:
too much for each task of a map, and for a short run. The tests read all of this back with xarray.
"""

import json
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from workflows.storage.regions import Region

METADATA = "zarr.json"
_CHUNK_BYTES = 4_000_000
_TIME = {"units": "microseconds since 1970-01-01", "calendar": "proleptic_gregorian"}
_ZSTD = {"name": "zstd", "configuration": {"level": 0, "checksum": False}}


class Variable(NamedTuple):
    """Values along some named dimensions, one or more."""

    dimensions: tuple[str, ...]
    values: ArrayLike
    attributes: Mapping[str, Any] = {}


@dataclass(frozen=True)
class Dataset:
    """What `xarray.Dataset` takes. A coordinate given as bare values is that of its dimension."""

    variables: Mapping[str, Variable]
    coordinates: Mapping[str, Variable | ArrayLike] = field(default_factory=dict)
    attributes: Mapping[str, Any] = field(default_factory=dict)

    def objects(self, region: Region | None = None) -> dict[str, bytes]:
        """By key. Of the regions, the first brings the metadata and all that is not by row."""
        coordinates = {
            name: given if isinstance(given, Variable) else Variable((name,), given)
            for name, given in self.coordinates.items()
        }
        labels = {name: own for name, own in coordinates.items() if own.dimensions != (name,)}
        is_first = region is None or region.start == 0
        objects: dict[str, bytes] = {}
        unclaimed = set(labels)
        for name, variable in {**coordinates, **self.variables}.items():
            dimensions, values, attributes = variable
            own = [key for key, label in labels.items() if {*label.dimensions} <= {*dimensions}]
            if own and name in self.variables:
                attributes = {**attributes, "coordinates": " ".join(sorted(own))}
                unclaimed -= {*own}
            by_row = region if region and dimensions[0] == region.along else None
            if is_first or by_row:
                array = _array_objects(Variable(dimensions, values, attributes), by_row)
                objects |= {f"{name}/{key}": content for key, content in array}
        if is_first:
            others = {"coordinates": " ".join(sorted(unclaimed))} if unclaimed else {}
            objects[METADATA] = group_metadata({**self.attributes, **others})
        return objects


def group_metadata(attributes: Mapping[str, Any]) -> bytes:
    """The one object of a group itself."""
    return _json({"attributes": attributes, "zarr_format": 3, "node_type": "group"})


def read_rows(read: Callable[[str], bytes | None], rows: slice, within: tuple = ()) -> NDArray:
    """``array[rows, *within]`` of numbers, a chunk at a time. `read` gives the array's objects."""
    from numcodecs import Zstd

    metadata = json.loads(read(METADATA) or b"")
    length, *others = metadata["shape"]
    step, kind = metadata["chunk_grid"]["configuration"]["chunk_shape"][0], metadata["data_type"]
    start, stop, _ = rows.indices(length)
    blocks = []
    for number in range(start // step, -(-stop // step)):
        if content := read(_chunk_key(number, len(others))):
            chunk = np.frombuffer(Zstd().decode(content), kind).reshape(step, *others)
        else:  # zarr leaves out a chunk that holds only the fill value
            chunk = np.full((step, *others), float(metadata["fill_value"]), kind)
        own = slice(max(start - number * step, 0), stop - number * step)
        blocks.append(chunk[(own, *within)].copy())
    return np.concatenate(blocks)


def _array_objects(variable: Variable, region: Region | None) -> Iterator[tuple[str, bytes]]:
    from numcodecs import VLenUTF8, Zstd

    values, attributes = np.asarray(variable.values), variable.attributes
    if values.dtype.kind == "M":
        values, attributes = values.astype("M8[us]").view(np.int64), {**attributes, **_TIME}
    is_text = values.dtype.kind in "UOT"  # of any length: the only kind that Zarr 3 specifies
    values = values.astype(object if is_text else values.dtype.newbyteorder("<"), copy=False)
    fill: Any = "" if is_text else np.nan if values.dtype.kind == "f" else values.dtype.type(0)
    first, length = (region.start, region.total) if region else (0, len(values))
    chunk_shape = (_chunk_rows(values, region), *(max(size, 1) for size in values.shape[1:]))
    for start in range(0, len(values) if values.size else 0, chunk_shape[0]):
        chunk, rows = np.full(chunk_shape, fill, values.dtype), values[start:][: chunk_shape[0]]
        chunk[: len(rows)] = rows
        key = _chunk_key((first + start) // chunk_shape[0], values.ndim - 1)
        yield key, bytes(Zstd().encode(VLenUTF8().encode(chunk.ravel()) if is_text else chunk))
    if first == 0:
        serialiser = ("vlen-utf8", {}) if is_text else ("bytes", {"endian": "little"})
        metadata = {
            "zarr_format": 3,
            "node_type": "array",
            "shape": [length, *values.shape[1:]],
            "dimension_names": variable.dimensions,
            "data_type": "string" if is_text else values.dtype.name,
            "fill_value": "NaN" if values.dtype.kind == "f" else fill,
            "chunk_grid": {"name": "regular", "configuration": {"chunk_shape": chunk_shape}},
            "chunk_key_encoding": {"name": "default", "configuration": {"separator": "/"}},
            "codecs": [{"name": serialiser[0], "configuration": serialiser[1]}, _ZSTD],
            "attributes": attributes,
        }
        yield METADATA, _json(metadata)


def _chunk_rows(values: NDArray, region: Region | None) -> int:
    """A few megabytes of whole rows, that fill a region evenly."""
    fitting = max(_CHUNK_BYTES // max(values[:1].nbytes, 1), 1)
    if region is None or region.total <= region.step:
        return max(min(fitting, len(values)), 1)
    return next(n for n in range(min(fitting, region.step), 0, -1) if region.step % n == 0)


def _chunk_key(number: int, other_dimensions: int) -> str:
    return f"c/{number}" + "/0" * other_dimensions


def _json(content: Mapping[str, Any]) -> bytes:
    return json.dumps(content, default=lambda value: value.tolist()).encode()
