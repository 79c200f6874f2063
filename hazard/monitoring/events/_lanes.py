"""A network's candidate onsets, each weighed by how seldom its station has one as clear."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hazard._units import Booleans, Floats, Integers
from hazard.monitoring.events._onsets import Motion

PHASES = "PS"
# An onset that steady noise does not give, and that is rare on its station, may anchor an event.
CLEAR_WEIGHT, _CLEAR_RISE = 1.0, 1.5
# Steady noise has its largest swells too, and among many stations some always fit a moveout.
_MOST_FAINT_WEIGHT = 1.5
# An onset is one arrival with those this close to it, on either kind of component.
_SAME_ARRIVAL_S = (-0.4, 0.7)
# An earthquake's onsets spread over about five natural logarithms of rarity.
_LOG_RARITY_SPAN = np.log(5.0)
# A short record cannot show how rare its best onset is, so a quiet one is thought to adjoin it.
_QUIET_PRIOR_S = 300.0


@dataclass(frozen=True, eq=False)
class Lanes:
    """Onsets in a lane for each station and phase, and in order of time within a lane.

    `weights` are logarithms of the seconds that chance takes to give such an onset. `rises` and
    `levels` are logarithms of the energy after an onset: over that before it, and over the
    station's noise. `listening` is [station, second].
    """

    times_s: Floats
    weights: Floats
    are_clear: Booleans
    rises: Floats
    levels: Floats
    bounds: Integers
    listening: Booleans

    @classmethod
    def of(cls, motions: Sequence[Sequence[Motion]]) -> "Lanes":
        """From each station's stretches, none of which starts before time 0."""
        length_s = max(motion.stretch.end_s for own in motions for motion in own)
        listening = np.zeros((len(motions), int(length_s) + 1), bool)
        lanes = []
        for heard, stretches in zip(listening, motions, strict=True):
            for motion in stretches:
                heard[max(int(motion.stretch.start_s) + 1, 0) : int(motion.stretch.end_s)] = True
            found = [motion.weighed_candidates() for motion in stretches]
            for phase in range(len(PHASES)):
                lane = np.hstack([np.empty((4, 0)), *(each[phase] for each in found)])
                lane[1] = _weights(lane[1], float(heard.sum()))
                lanes.append(lane)
        bounds = np.cumsum([0, *(lane.shape[1] for lane in lanes)])
        times_s, weights, rises, levels = map(np.asarray, np.hstack(lanes))
        are_clear = (weights > CLEAR_WEIGHT) & (rises > _CLEAR_RISE)
        weights = np.where(are_clear, weights, np.minimum(weights, _MOST_FAINT_WEIGHT))
        return cls(times_s, weights, are_clear, rises, levels, bounds, listening)

    def of_station(self, station: int) -> slice:
        """Both lanes of a station."""
        return slice(self.bounds[2 * station], self.bounds[2 * station + 2])

    def withdraw(self, station: int, time_s: float, weights: Floats) -> None:
        """Mark in `weights` that an arrival at a station is spoken for."""
        here = self.of_station(station)
        since_s = self.times_s[here] - time_s
        weights[here][(since_s > _SAME_ARRIVAL_S[0]) & (since_s < _SAME_ARRIVAL_S[1])] = -np.inf

    def place_of(self, onset: int) -> tuple[int, int]:
        """The station and phase of an onset."""
        return divmod(int(np.searchsorted(self.bounds, onset, "right")) - 1, 2)


def _weights(clearness: Floats, recorded_s: float) -> Floats:
    """From the rate of onsets in the lane that are at least as clear."""
    as_clear = len(clearness) - np.searchsorted(np.sort(clearness), clearness)
    rate_per_s = as_clear / (recorded_s + _QUIET_PRIOR_S / as_clear)
    return -np.log(rate_per_s) - _LOG_RARITY_SPAN
