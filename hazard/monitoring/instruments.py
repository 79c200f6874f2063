"""What an inventory tells of a channel: how it was set up, and how it answers to the ground."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from hazard._units import Floats

Roots = tuple[tuple[float, float], ...]
"""Real and imaginary parts, in radians a second."""


@dataclass(frozen=True, kw_only=True)
class Response:
    """Counts for a metre of displacement: ``gain * prod(s - zeros) / prod(s - poles)``.

    It leaves out the recorder's digital filters, which are flat to 0.4 of the sampling rate.
    """

    gain: float
    zeros: Roots = ()
    poles: Roots = ()

    @classmethod
    def flat(cls, gain: float, *, derivative: int = 1) -> Self:
        """That of a sensor with one gain at all frequencies: 1 for velocity, 2 for acceleration."""
        return cls(gain=gain, zeros=((0.0, 0.0),) * derivative)

    def lacks_corner(self, channel: str) -> bool:
        """Whether it is flat where the sensor of NET.STA.LOC.CHA may well fall off.

        An accelerometer is flat, and so is a seismometer whose SEED band code says broadband.

        >>> [Response.flat(1).lacks_corner(f"XX.A..{code}") for code in ("HHZ", "EHZ", "Z")]
        [False, True, True]
        """
        is_broadband = re.fullmatch("[FCHB][HL].", channel.rpartition(".")[2].upper())
        return len(self.zeros) < (1 if is_broadband else 2)

    def at(self, frequency_hz: Floats) -> NDArray[np.complexfloating]:
        """The complex response.

        >>> float(abs(Response.flat(10).at(np.array([0.5]))[0]).round(3))
        31.416
        """
        s = 2j * np.pi * frequency_hz[:, None]
        zeros, poles = ([complex(*root) for root in roots] for roots in (self.zeros, self.poles))
        return self.gain * (s - np.array(zeros)).prod(axis=1) / (s - np.array(poles)).prod(axis=1)


@dataclass(frozen=True, kw_only=True)
class Mounting:
    """How a channel NET.STA.LOC.CHA was set up for a time. An open end of that time is None."""

    channel: str
    start_ns: int | None
    end_ns: int | None
    dip_deg: float | None
    depth_m: float
    response: Response | None = None

    @classmethod
    def from_dict(cls, fields: Mapping[str, Any]) -> Self:
        """The inverse of `dataclasses.asdict`, after a trip through JSON."""
        if response := fields["response"]:
            roots = {key: tuple(map(tuple, response[key])) for key in ("zeros", "poles")}
            response = Response(gain=response["gain"], **roots)
        return cls(**{**fields, "response": response})

    def overlaps(self, start_ns: int, end_ns: int) -> bool:
        """Whether it held at any time in a span."""
        has_begun = self.start_ns is None or self.start_ns < end_ns
        return has_begun and (self.end_ns is None or self.end_ns > start_ns)


def steady_dips_deg(mountings: Iterable[Mounting], start_ns: int, end_ns: int) -> dict[str, float]:
    """Each channel's dip, without its sign. One whose dip changed within the span has none."""
    dips = defaultdict(set)
    for mounting in mountings:
        if mounting.dip_deg is not None and mounting.overlaps(start_ns, end_ns):
            dips[mounting.channel].add(abs(mounting.dip_deg))
    return {channel: own.pop() for channel, own in dips.items() if len(own) == 1}
