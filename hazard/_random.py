"""Random streams that do not depend on how work is divided."""

import zlib

import numpy as np


def random_stream(seed: int, *identity: int | str) -> np.random.Generator:
    """The stream of one member: set by the study's seed, its purpose and its index alone.

    >>> random_stream(7, "phases", 3).random() == random_stream(7, "phases", 3).random()
    True
    """
    key = [zlib.crc32(part.encode()) if isinstance(part, str) else int(part) for part in identity]
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))
