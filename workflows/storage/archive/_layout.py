"""The numbers of the format that `chunks` and its kernels share."""

BIAS = 0x555555
"""Small differences of either sign, added to this, differ only in their lowest bits."""

BLOCK_VALUES = 2**14
"""How many counts Blosc shuffles and compresses together."""
