"""The unbroken stretches of a station's record, in which onsets can be sought."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hazard._checks import require_positive
from hazard._units import Floats
from hazard.monitoring import StationWindow
from hazard.monitoring.segments import bridged_samples, runs

_SHORTEST_S = 3.0
_LEAST_LIVE_SHARE = 0.5


@dataclass(frozen=True, eq=False)
class Stretch:
    """``samples[component, time]``, with the vertical first if there is one.

    It starts ``start_s`` after the reference time of whoever asked for it.
    """

    station: str
    start_s: float
    rate_hz: float
    samples: Floats
    has_vertical: bool

    @cached_property
    def end_s(self) -> float:
        """When the sample after the last one is due."""
        return self.start_s + self.samples.shape[1] / self.rate_hz

    def between(self, start_s: float, end_s: float) -> Floats:
        """As much of a span of time as it holds."""
        first, stop = (max(round((at - self.start_s) * self.rate_hz), 0) for at in (start_s, end_s))
        return self.samples[:, first:stop]


def unbroken_stretches(record: StationWindow, reference: np.datetime64) -> list[Stretch]:
    """The live components wherever all of them were recorded. A gap of a few samples is bridged."""
    require_positive(rate_hz=record.rate_hz)
    # A hydrophone hears P as a vertical does, and stands in for a dead one.
    upright = [counts for counts in (record.vertical, record.pressure) if counts is not None]
    shares = [_live_share(counts) for counts in (*upright, *record.horizontals)]
    is_live = np.array(shares) > _LEAST_LIVE_SHARE * max(shares, default=0)
    vertical = [counts for counts, live in zip(upright, is_live, strict=False) if live][:1]
    flat = zip(record.horizontals, is_live[len(upright) :], strict=True)
    components = vertical + [counts for counts, live in flat if live][:2]
    if not components:
        return []
    length = min(map(len, components))
    samples = np.array([bridged_samples(counts[:length], record.rate_hz) for counts in components])
    start_s = seconds_between(reference, record.start)
    return [
        Stretch(
            station=record.station,
            start_s=start_s + first / record.rate_hz,
            rate_hz=record.rate_hz,
            samples=np.ascontiguousarray(samples[:, first:stop]),
            has_vertical=bool(vertical),
        )
        for first, stop in runs(np.isfinite(samples).all(0))
        if stop - first >= _SHORTEST_S * record.rate_hz
    ]


def seconds_between(earlier: np.datetime64, later: np.datetime64) -> float:
    """The time from one instant to another."""
    return float((later - earlier) / np.timedelta64(1, "s"))


def _live_share(samples: Floats) -> float:
    """How much of a component was recorded. A flat one has nothing."""
    recorded = np.isfinite(samples)
    moves = recorded.any() and np.nanmin(samples) < np.nanmax(samples)
    return float(recorded.mean()) if moves else 0.0
