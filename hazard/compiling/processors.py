"""The processors that kernels are compiled for."""

import platform
from typing import NamedTuple


class Processor(NamedTuple):
    """A processor as LLVM takes it: a name, and features such as "+avx2,-avx512f" on top of it."""

    name: str
    features: str = ""


class Baseline(NamedTuple):
    """What most processors of an architecture can run, and the features that this takes."""

    processor: Processor
    needs: str

    def lacking_in(self, host: Processor) -> list[str]:
        """The features that keep a processor from running the baseline's code.

        >>> Baseline(Processor("wide"), "avx fma sse").lacking_in(Processor("old", "-avx,+sse"))
        ['avx', 'fma']
        """
        features = host.features.split(",")
        return [feature for feature in self.needs.split() if f"+{feature}" not in features]


_BASELINES = {
    # Intel since 2013, and AMD since 2015.
    "x86_64": Baseline(
        Processor("x86-64-v3"),
        needs="avx avx2 bmi bmi2 cmov cx16 f16c fma lzcnt movbe popcnt sahf "
        "sse sse2 sse3 sse4.1 sse4.2 ssse3 xsave",
    ),
    # ARMv8-A, whose vectors and fused multiply-add every 64-bit Linux takes for granted.
    "aarch64": Baseline(Processor("generic"), needs=""),
}


def baseline() -> Baseline | None:
    """The baseline of this machine's architecture, if it has one."""
    return _BASELINES.get(platform.machine())
