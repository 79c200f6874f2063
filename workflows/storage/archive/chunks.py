"""Chunks of samples, encoded as the Zarr codecs that they are declared with would do it.

Calling the compressor directly saves the copies that a pipeline of codecs makes.
"""

import struct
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
_FLAGS = 2  # their place in a Blosc frame
_BIT_SHUFFLED, _LZ4 = 0x04, 0x20
# How the frames that the kernels know begin: versions, flags, and the bytes of a value, of a chunk
# and of a block. Blosc has the last word on these, and stores what it cannot compress otherwise.
_USUAL_HEAD = struct.pack("<4B2I", 2, 1, _LZ4 | _BIT_SHUFFLED, 4, 4 * CHUNK, 4 * BLOCK_VALUES)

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
        if frame.startswith(_USUAL_HEAD):
            return sealed(bytes(frame))
        values = np.diff(values, prepend=np.int32(0)) + BIAS
    return sealed(_compressed(values, blosc.BITSHUFFLE))


def decode(content: NDArray[np.uint8], packing: str, out: NDArray) -> None:
    """Fill `out` with a chunk, given without its checksum."""
    if packing == COUNTS and content[: len(_USUAL_HEAD)].tobytes() == _USUAL_HEAD:
        from workflows.storage.archive._plane_kernels import counts_from_frame

        if counts_from_frame(content, out):
            return
    blosc.decompress(content, out)
    if packing == COUNTS:
        np.cumsum(out - BIAS, out=out, dtype=out.dtype)


def _compressed(values: NDArray, shuffle: int) -> bytes:
    return blosc.compress(values, b"lz4", _COMPRESSION_LEVEL, shuffle, _BLOCK_BYTES)


def crc(content: bytes | NDArray[np.uint8]) -> int:
    """The CRC-32C of some bytes."""
    return google_crc32c.value(content)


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
