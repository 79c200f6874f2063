"""The fast coding of chunks, against Blosc's own and NumPy's differences and running sum."""

import numpy as np
import pytest
from numcodecs import blosc

from workflows.storage.archive import chunks
from workflows.storage.archive._plane_kernels import counts_from_frame

RANDOM = np.random.default_rng(0)
INDEX = np.arange(chunks.CHUNK)
COUNTS = {
    **{
        f"noise up to {largest}": RANDOM.integers(-largest, largest, chunks.CHUNK)
        for largest in (1, 300, 2**14, 2**20, chunks.COUNT_LIMIT)
    },
    "flat": np.full(chunks.CHUNK, 7),
    "a pattern": INDEX % 24 * 1000,
    "rare spikes": 40_000 * (RANDOM.random(chunks.CHUNK) < 1e-4),
    "a gap": np.where(INDEX // 20_000 == 1, -chunks.COUNT_LIMIT, INDEX % 7),
}


def blosc_frame(counts, level=5, block_bytes=2**14):
    steps = np.diff(counts, prepend=0).astype(np.int32) + 0x555555
    return blosc.compress(steps, b"lz4", level, blosc.BITSHUFFLE, block_bytes)


def decoded(frame):
    out = np.empty(chunks.CHUNK, np.int32)
    chunks.decode(np.frombuffer(frame, np.uint8), chunks.COUNTS, out)
    return out


@pytest.mark.parametrize("name", COUNTS)
def test_counts_are_stored_as_blosc_would_and_come_back(name):
    counts = COUNTS[name].astype(np.int32)
    frame = chunks.encode(counts, chunks.COUNTS)[:-4]
    assert frame == blosc_frame(counts)
    assert np.array_equal(decoded(frame), counts)
    out = np.empty_like(counts)
    assert counts_from_frame(np.frombuffer(frame, np.uint8), out)
    assert np.array_equal(out, counts)


def test_counts_that_cannot_be_compressed_come_back():
    counts = np.random.default_rng(1).integers(-(2**31), 2**31, chunks.CHUNK, np.int32)
    frame = chunks.encode(counts, chunks.COUNTS)[:-4]
    assert frame == blosc_frame(counts)
    assert np.array_equal(decoded(frame), counts)


@pytest.mark.parametrize("layout", [{"level": 0}, {"block_bytes": 2**15}])
def test_a_frame_of_another_layout_comes_back(layout):
    counts = COUNTS["noise up to 300"]
    assert np.array_equal(decoded(blosc_frame(counts, **layout)), counts)


def test_a_frame_that_is_cut_short_is_refused():
    frame = np.frombuffer(blosc_frame(COUNTS["rare spikes"]), np.uint8)
    out = np.empty(chunks.CHUNK, np.int32)
    assert not any(counts_from_frame(frame[:size], out) for size in range(len(frame)))
