"""Which matches are new events, and which are of an event that is already there."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hazard._units import Floats

_BUCKET_S = 10
_TWIN_S = 0.5  # two readings of one onset seldom differ by more
# Shots and calls come at a steady pace. Of random intervals, one in ten repeats so closely.
_STEADY_SHARE, _STEADY_TOLERANCE, _LEAST_STEADY, _SLOWEST_PACE_S = 0.5, 0.1, 8, 300.0


@dataclass(frozen=True, eq=False)
class Footprint:
    """When an event's waves reach the network, as [station, P or S]."""

    onsets_s: Floats  # since 1970; NaN where they are not known
    evidence: Floats  # how much of what shows the event lies at each onset

    def buckets(self, margin_s: float) -> range:
        """The stretches of time that it touches."""
        first_s, last_s = np.fmin.reduce(self.onsets_s, None), np.fmax.reduce(self.onsets_s, None)
        if np.isnan(first_s):
            return range(0)
        return range(
            int((first_s - margin_s) // _BUCKET_S), int(last_s + margin_s) // _BUCKET_S + 1
        )

    def overlap(self, other: "Footprint", tolerance_s: float) -> float:
        """The larger share of either one's evidence that lies at onsets of the other.

        A P onset at the other's S counts too: a template may fit the wrong phase.
        """
        near = np.abs(self.onsets_s[:, :, None] - other.onsets_s[:, None, :]) <= tolerance_s
        return max(self._share(near.any(axis=2)), other._share(near.any(axis=1)))

    def is_twin(self, other: "Footprint") -> bool:
        """Whether most of its evidence lies at the other's onsets of the same phase."""
        return self._share(np.abs(self.onsets_s - other.onsets_s) <= _TWIN_S) > 0.5

    def _share(self, chosen: NDArray[np.bool_] | np.bool_) -> float:
        return float(self.evidence[chosen].sum() / (self.evidence.sum() or 1))


def sort_matches(
    matches: Sequence[Footprint],
    known: Sequence[Footprint],
    *,
    unplaced: Sequence[bool],
    tolerance_s: float,
) -> tuple[list[int], list[bool]]:
    """The event of each match, and whether the match is the one that places it.

    The matches come best first. Events are numbered through the known, and then the new. A match
    is of the event with which it shares most, if that is half or more. Two events at one time stay
    apart if they are far enough apart for their waves to arrive at different times.
    """
    events, is_open = list(known), [*unplaced]
    touching: dict[int, list[int]] = defaultdict(list)
    for number, footprint in enumerate(events):
        for bucket in footprint.buckets(0):
            touching[bucket].append(number)
    numbers, founding = [], []
    for match in matches:
        nearby = sorted({each for key in match.buckets(tolerance_s) for each in touching[key]})
        shares = {each: match.overlap(events[each], tolerance_s) for each in nearby}
        rivals = [each for each in nearby if shares[each] >= 0.5]
        number = max(
            rivals, key=lambda each: (not is_open[each], shares[each]), default=len(events)
        )
        if number == len(events):
            events.append(match)
            is_open.append(True)
        numbers.append(number)
        founding.append(is_open[number])
        if is_open[number]:
            events[number], is_open[number] = match, False
            for bucket in match.buckets(0):
                touching[bucket].append(number)
    return numbers, founding


def is_steady(times_s: Floats) -> bool:
    """Whether a template's matches keep a pace, as those of an air gun or a whale do.

    Each interval is compared with the last but one too, for whales that sing in pairs of calls.

    >>> is_steady(np.arange(20) * 12.5), is_steady(np.arange(20) ** 3.0)
    (True, False)
    """
    intervals_s = np.diff(np.sort(times_s))
    latest = intervals_s[2:]
    change = np.minimum(np.abs(latest - intervals_s[1:-1]), np.abs(latest - intervals_s[:-2]))
    steady = (change <= _STEADY_TOLERANCE * latest) & (latest <= _SLOWEST_PACE_S)
    return bool(steady.sum() >= max(_LEAST_STEADY, _STEADY_SHARE * len(latest)))
