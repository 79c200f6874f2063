"""Chunks of samples, encoded as the Zarr codecs that they are declared with would do it.

Calling the compressor directly saves the copies that a pipeline of codecs makes.
"""

from collections.abc import Iterable
from typing import Any

import google_crc32c
import numpy as np
from numcodecs import blosc
from numpy.typing import NDArray

from workflows.storage.archive._layout import BIAS, BLOCK_VALUES

CHUNK = 2**16
COUNTS = "counts"
"""The packing of whole numbers smaller than `COUNT_LIMIT`. Any other is a NumPy type's name."""

COUNT_LIMIT = 2**29
CHECKSUM_BYTES = 4

_COMPRESSION_LEVEL = 5
_BLOCK_BYTES = 2**14
# Places in the header of a Blosc frame, and two of its flags.
_FLAGS, _BLOCK_SIZE = 2, slice(8, 12)
_COPIED, _BIT_SHUFFLED = 0x02, 0x04

blosc.use_threads = False


def stored_type(packing: str) -> np.dtype:
    """The type of an array's values."""
    return np.dtype("int32" if packing == COUNTS else packing)


def fill_value(packing: str) -> float:
    """What stands where there is no sample."""
    return -COUNT_LIMIT if packing == COUNTS else np.nan


def encode(values: NDArray, packing: str) -> bytes:
    """A whole chunk, compressed and followed by its checksum."""
    if packing == COUNTS:
        from workflows.storage.archive._plane_kernels import planes_from_counts

        # Blosc is given bits that are shuffled already, and its frame is then marked so.
        planes = np.empty(values.nbytes, np.uint8)
        planes_from_counts(values, planes)
        frame = bytearray(_compressed(planes.view(values.dtype), blosc.NOSHUFFLE))
        frame[_FLAGS] |= _BIT_SHUFFLED
        if _holds_planes(frame):
            return sealed(bytes(frame))
        values = np.diff(values, prepend=np.int32(0)) + BIAS
    return sealed(_compressed(values, blosc.BITSHUFFLE))


def decode(contents: Iterable[memoryview], packing: str, out: NDArray) -> None:
    """Fill each row of `out` with a chunk, given without its checksum."""
    from workflows.storage.archive._plane_kernels import counts_from_planes

    planes = np.empty(CHUNK * out.itemsize, np.uint8)
    for content, row in zip(contents, out, strict=True):
        if packing == COUNTS and _holds_planes(content):
            # Blosc is told to leave the bits shuffled: the kernel undoes that while it sums.
            frame = bytearray(content)
            frame[_FLAGS] ^= _BIT_SHUFFLED
            blosc.decompress(frame, planes)
            counts_from_planes(planes, row)
        else:
            blosc.decompress(content, row)
            if packing == COUNTS:
                np.cumsum(row - BIAS, out=row, dtype=row.dtype)


def _compressed(values: NDArray, shuffle: int) -> bytes:
    return blosc.compress(values, b"lz4", _COMPRESSION_LEVEL, shuffle, _BLOCK_BYTES)


def _holds_planes(frame: memoryview | bytearray) -> bool:
    """Whether a frame's bits are shuffled in the kernels' blocks. Blosc has the last word on it."""
    is_shuffled = frame[_FLAGS] & (_BIT_SHUFFLED | _COPIED) == _BIT_SHUFFLED
    return is_shuffled and int.from_bytes(frame[_BLOCK_SIZE], "little") == 4 * BLOCK_VALUES


def crc(content: bytes | memoryview) -> int:
    """The CRC-32C of some bytes."""
    return google_crc32c.value(np.frombuffer(content, np.uint8))


def sealed(content: bytes) -> bytes:
    """Bytes followed by their checksum, as the codec crc32c leaves them."""
    return content + crc(content).to_bytes(CHECKSUM_BYTES, "little")


def codecs(packing: str) -> list[dict[str, Any]]:
    """The Zarr codecs of an array whose chunks are in one shard."""
    little_endian = _codec("bytes", endian="little")
    differences = [
        _codec("numcodecs.delta", dtype="<i4"),
        _codec("numcodecs.fixedscaleoffset", offset=-BIAS, scale=1, dtype="<i4", astype="<i4"),
    ]
    compressor = _codec(
        "blosc",
        cname="lz4",
        clevel=_COMPRESSION_LEVEL,
        shuffle="bitshuffle",
        typesize=stored_type(packing).itemsize,
        blocksize=_BLOCK_BYTES,
    )
    checksum = {"name": "crc32c"}
    shard = _codec(
        "sharding_indexed",
        chunk_shape=[CHUNK],
        codecs=[*(differences if packing == COUNTS else []), little_endian, compressor, checksum],
        index_codecs=[little_endian, checksum],
        index_location="end",
    )
    return [shard]


def _codec(name: str, **configuration: Any) -> dict[str, Any]:
    return {"name": name, "configuration": configuration}
