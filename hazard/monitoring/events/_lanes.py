"""A network's candidate onsets, each weighed by how seldom its station has one as clear."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hazard._units import Booleans, Floats, Integers
from hazard.monitoring.events._onsets import Motion

PHASES = "PS"
# An earthquake's onsets spread over about five natural logarithms of rarity.
_LOG_RARITY_SPAN = np.log(5.0)
# A short record cannot show how rare its best onset is, so a quiet one is thought to adjoin it.
_QUIET_PRIOR_S = 300.0


@dataclass(frozen=True, eq=False)
class Lanes:
    """Onsets in a lane for each station and phase, and in order of time within a lane.

    `weights` are logarithms of the seconds that chance takes to give such an onset. `levels` are
    logarithms of the energy after an onset over the station's noise. `listening` is
    [station, second].
    """

    times_s: Floats
    weights: Floats
    rises: Floats
    levels: Floats
    bounds: Integers
    listening: Booleans

    @classmethod
    def of(cls, motions: Sequence[Sequence[Motion]], length_s: float) -> "Lanes":
        """From each station's stretches, whose times run from 0 to `length_s`."""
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
        times_s, weights, rises, levels = np.hstack(lanes)
        return cls(times_s, weights, rises, levels, bounds, listening)

    def of_station(self, station: int) -> slice:
        """Both lanes of a station."""
        return slice(self.bounds[2 * station], self.bounds[2 * station + 2])

    def place_of(self, onset: int) -> tuple[int, int]:
        """The station and phase of an onset."""
        return divmod(int(np.searchsorted(self.bounds, onset, "right")) - 1, 2)


def _weights(clearness: Floats, recorded_s: float) -> Floats:
    """From the rate of onsets in the lane that are at least as clear."""
    as_clear = len(clearness) - np.searchsorted(np.sort(clearness), clearness)
    rate_per_s = as_clear / (recorded_s + _QUIET_PRIOR_S / as_clear)
    return -np.log(rate_per_s) - _LOG_RARITY_SPAN
