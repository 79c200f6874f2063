"""Growing an event from one onset, outward from station to station, by a Kalman filter.

The state is a hypocentre, an origin time and three numbers for the ground: how slow it is, its
Vp/Vs, and how much faster long paths are. Each onset that joins narrows the prediction for the
next, so no velocity model is needed, and tolerances follow from the distances.

An onset's gain is the logarithm of how much likelier it is as this event's than by chance.
The sum of the gains is therefore the event's evidence, with its free parameters paid for.
"""

import math

import numpy as np

from hazard._jit import kernel
from hazard._units import Booleans, Floats, Integers

EAST, NORTH, DEPTH, ORIGIN, SLOWNESS, VP_VS, SPEEDING = range(7)
UNKNOWNS = 7
NO_ONSET = -1

# The usual crust, and how far any other may stray from it.
_NEAR_KM_S = 5.7
_SPEEDING, _SPEEDING_KM = 0.2, 80.0
_SLOWNESS_SPREAD, _VP_VS_SPREAD, _SPEEDING_SPREAD = 0.12, 0.05, 0.14
# A starting point stands for a cell whose half-width is this share of its distance.
_CELL_SHARE = 0.3

# What a smooth earth leaves unexplained: a constant and a share of the travel time.
_P_SCATTER_S, _S_SCATTER_S, _SCATTER_SHARE = 0.12, 0.2, 0.012
_LONGEST_SCATTERING_S = 40.0
# One station in a few stands on sediment, which delays S above all.
_SEDIMENT_COST = 1.2
_P_SEDIMENT_S, _S_SEDIMENT_S = 0.25, 0.9

# S rises out of the coda of P. One that rises much further than its P is likelier a P itself.
_S_OVER_P_RISE, _COST_A_RISE = 3.0, 1.5

_FIRM_GAIN = 1.0
_REACH_DEVIATIONS = 3.5
_SHORTEST_S_MINUS_P_S = 0.25
_MISSED_PHASE_COST = 0.6
_MISSED_IN_A_ROW = 4
# An event has a clear onset on one of its nearest stations, so no other need anchor it.
_MOST_NEARER, _AS_NEAR = 3, 0.85


@kernel(inline=True)
def _arrival(state: Floats, place: Floats, vp_vs: float, phase: int, slope: Floats) -> float:
    """When a phase reaches a station. `slope` is filled with the derivatives by the state."""
    east, north, down = state[EAST] - place[0], state[NORTH] - place[1], state[DEPTH] - place[2]
    range_km = math.sqrt(east * east + north * north + down * down) + 1e-3
    farness = range_km / (range_km + _SPEEDING_KM)
    speeding = _SPEEDING + state[SPEEDING]
    slowness = math.exp(state[SLOWNESS] - speeding * farness + phase * state[VP_VS]) / _NEAR_KM_S
    travel_s = range_km * slowness * (vp_vs if phase else 1.0)
    along = travel_s * (1 - speeding * farness * (1 - farness)) / (range_km * range_km)
    slope[EAST], slope[NORTH], slope[DEPTH] = along * east, along * north, along * down
    slope[ORIGIN], slope[SLOWNESS] = 1.0, travel_s
    slope[VP_VS], slope[SPEEDING] = phase * travel_s, -farness * travel_s
    return state[ORIGIN] + travel_s + place[3 + phase]


@kernel(inline=True)
def _variance(covariance: Floats, slope: Floats, spread: Floats) -> float:
    """That of a predicted arrival. `spread` is filled with its covariance with the state."""
    variance = 0.0
    for row in range(UNKNOWNS):
        total = 0.0
        for column in range(UNKNOWNS):
            total += covariance[row, column] * slope[column]
        spread[row] = total
        variance += total * slope[row]
    return variance


@kernel(inline=True)
def _update(
    state: Floats, covariance: Floats, spread: Floats, late_s: float, variance: float
) -> None:
    for row in range(UNKNOWNS):
        state[row] += spread[row] * late_s / variance
        for column in range(UNKNOWNS):
            covariance[row, column] -= spread[row] * spread[column] / variance


@kernel(inline=True)
def _scatter(phase: int, travel_s: float) -> float:
    """The variance of an arrival about the smooth earth's."""
    least_s = _S_SCATTER_S if phase else _P_SCATTER_S
    return (least_s + _SCATTER_SHARE * min(travel_s, _LONGEST_SCATTERING_S)) ** 2


@kernel
def _allowed(times_s: Floats, other: int, phase: int) -> tuple[float, float]:
    """The times that keep S after P, given the station's onset of the other phase."""
    if other == NO_ONSET:
        return -np.inf, np.inf
    if phase:
        return times_s[other] + _SHORTEST_S_MINUS_P_S, np.inf
    return -np.inf, times_s[other] - _SHORTEST_S_MINUS_P_S


@kernel
def _best_onset(
    times_s: Floats,
    weights: Floats,
    lane: tuple[int, int],
    allowed_s: tuple[float, float],
    due_s: float,
    variance: float,
    sediment_s: float,
) -> tuple[int, float, float, float]:
    """The likeliest onset in a lane for an arrival: its index, gain, lateness and variance."""
    wide = variance + sediment_s**2
    reach_s = _REACH_DEVIATIONS * math.sqrt(wide)
    first, stop = lane
    first += int(np.searchsorted(times_s[first:stop], max(due_s - reach_s, allowed_s[0])))
    best = int(np.int64(NO_ONSET)), -np.inf, 0.0, 0.0
    for onset in range(first, stop):
        late_s = times_s[onset] - due_s
        if late_s > reach_s or times_s[onset] > allowed_s[1]:
            break
        if weights[onset] == -np.inf:
            continue
        gain = weights[onset] - 0.5 * (late_s**2 / variance + math.log(2 * math.pi * variance))
        if gain > best[1]:
            best = onset, gain, late_s, variance
        late_s -= sediment_s / 2
        gain = weights[onset] - 0.5 * (late_s**2 / wide + math.log(2 * math.pi * wide))
        if gain - _SEDIMENT_COST > best[1]:
            best = onset, gain - _SEDIMENT_COST, late_s, wide
    return best


@kernel
def _prior_covariance(state: Floats, range_km: float, freedom: float, covariance: Floats) -> None:
    """How far a starting state may move. Nothing is known of its origin time."""
    cell_km = _CELL_SHARE * range_km + 0.5
    covariance[:] = 0.0
    covariance[EAST, EAST] = covariance[NORTH, NORTH] = cell_km**2
    covariance[DEPTH, DEPTH] = min(cell_km, 0.5 * abs(state[DEPTH]) + 2) ** 2
    covariance[SLOWNESS, SLOWNESS] = _SLOWNESS_SPREAD**2
    covariance[VP_VS, VP_VS] = _VP_VS_SPREAD**2
    covariance[SPEEDING, SPEEDING] = _SPEEDING_SPREAD**2
    covariance *= freedom**2
    covariance[ORIGIN, ORIGIN] = 1e6


@kernel
def _grow(
    onsets: tuple[Floats, Floats, Floats, Integers, Booleans],
    places: Floats,
    vp_vs: float,
    anchor: tuple[int, int, int],
    freedom: float,
    costs: Floats,
    state: Floats,
    chosen: Integers,
) -> float:
    """The evidence for an event near `state` that has the anchor. Fills `state` and `chosen`."""
    times_s, weights, rises, lanes, listening = onsets
    anchor_onset, anchor_station, anchor_phase = anchor
    ranges_km = np.empty(len(places))
    for station in range(len(places)):
        ranges_km[station] = math.sqrt(
            (state[EAST] - places[station, 0]) ** 2
            + (state[NORTH] - places[station, 1]) ** 2
            + (state[DEPTH] - places[station, 2]) ** 2
        )
    nearer = 0
    for station in range(len(places)):
        is_nearer = ranges_km[station] < _AS_NEAR * ranges_km[anchor_station]
        nearer += is_nearer and listening[station, int(times_s[anchor_onset])]
    if nearer > _MOST_NEARER:
        return -np.inf
    order = np.argsort(ranges_km)
    slope, spread = np.empty(UNKNOWNS), np.empty(UNKNOWNS)
    covariance = np.empty((UNKNOWNS, UNKNOWNS))
    _prior_covariance(state, ranges_km[anchor_station], freedom, covariance)

    state[ORIGIN] = 0.0
    due_s = _arrival(state, places[anchor_station], vp_vs, anchor_phase, slope)
    state[ORIGIN] = times_s[anchor_onset] - due_s
    variance = _variance(covariance, slope, spread) + _scatter(anchor_phase, due_s)
    _update(state, covariance, spread, 0.0, variance)
    chosen[:] = NO_ONSET
    chosen[anchor_station, anchor_phase] = anchor_onset
    gains = np.zeros((len(places), 2))
    gains[anchor_station, anchor_phase] = weights[anchor_onset]

    # Firm onsets go first, so that a doubtful one meets a sharp prediction.
    count = 1
    for least_gain, least_count in ((_FIRM_GAIN, 2), (0.0, 3), (-_MISSED_PHASE_COST, 3)):
        missed = rank = 0
        for station in order:
            for phase in range(2):
                if chosen[station, phase] != NO_ONSET:
                    continue
                due_s = _arrival(state, places[station], vp_vs, phase, slope)
                second = int(due_s)
                if not (0 <= second < listening.shape[1] and listening[station, second]):
                    gains[station, phase] = 0.0
                    continue
                variance = _variance(covariance, slope, spread) + _scatter(phase, slope[SLOWNESS])
                allowed_s = _allowed(times_s, chosen[station, 1 - phase], phase)
                lane = lanes[2 * station + phase], lanes[2 * station + phase + 1]
                sediment_s = freedom * (_S_SEDIMENT_S if phase else _P_SEDIMENT_S)
                onset, gain, late_s, variance = _best_onset(
                    times_s, weights, lane, allowed_s, due_s, variance, sediment_s
                )
                gain -= costs[rank]
                gains[station, phase] = -_MISSED_PHASE_COST
                if gain > least_gain:
                    _update(state, covariance, spread, late_s, variance)
                    chosen[station, phase], gains[station, phase] = onset, gain
                    count += 1
            if max(chosen[station, 0], chosen[station, 1]) != NO_ONSET:
                missed, rank = 0, rank + 1
            elif gains[station, 0] < 0:
                missed, rank = missed + 1, rank + 1
                if missed == _MISSED_IN_A_ROW:
                    break
        if count < least_count:
            return -np.inf
    _doubt_sudden_s(gains, rises, chosen)
    return _evidence(gains, order, anchor_station, chosen)


@kernel
def _doubt_sudden_s(gains: Floats, rises: Floats, chosen: Integers) -> None:
    """Lower the gain of each S that rises much further than its P, where P was listened for."""
    for station in range(len(gains)):
        p, s = chosen[station]
        if s != NO_ONSET and (p != NO_ONSET or gains[station, 0] < 0):
            excess = rises[s] - (0.0 if p == NO_ONSET else rises[p]) - _S_OVER_P_RISE
            gains[station, 1] -= _COST_A_RISE * max(excess, 0.0)


@kernel
def _evidence(gains: Floats, order: Integers, anchor_station: int, chosen: Integers) -> float:
    """The gains out to the distance that makes the most of them. Onsets beyond it are let go."""
    total, best, reach, has_anchor = 0.0, -np.inf, 0, False
    for rank, station in enumerate(order):
        total += gains[station, 0] + gains[station, 1]
        has_anchor |= station == anchor_station
        if has_anchor and total > best:
            best, reach = total, rank + 1
    for station in order[reach:]:
        chosen[station] = NO_ONSET
    return best


@kernel
def best_event(
    onsets: tuple[Floats, Floats, Floats, Integers, Booleans],
    places: Floats,
    vp_vs: float,
    anchor: tuple[int, int, int],
    starts: Floats,
    priors: Floats,
    freedom: float,
    costs: Floats,
) -> tuple[float, Floats, Integers]:
    """The best event that has the anchor: its evidence, its state, and ``onset[station, phase]``.

    `onsets` are the times, weights, rises, bounds and `listening` of `Lanes`. `places` is east,
    north and depth in km, and the delays of P and S. The anchor is an onset, its station and phase.
    `starts` are states, and `priors` the logarithms of their probabilities. `freedom` scales how
    far a state may move. `costs` is what an onset pays on the nearest station, the next, and so on.
    """
    state, chosen = np.zeros(UNKNOWNS), np.empty((len(places), 2), np.int64)
    best, best_start = -np.inf, 0
    best_state, best_chosen = starts[0].copy(), np.full_like(chosen, NO_ONSET)
    for trial in range(len(starts) + 1):
        start = trial if trial < len(starts) else best_start
        state[:] = starts[start]
        if trial == len(starts):  # once more from the best place, where the rays are least bent
            state[:ORIGIN] = best_state[:ORIGIN]
        evidence = priors[start] + _grow(
            onsets, places, vp_vs, anchor, freedom, costs, state, chosen
        )
        if evidence > best:
            best, best_start = evidence, start
            best_state[:], best_chosen[:] = state, chosen
    return best, best_state, best_chosen


@kernel
def arrivals_s(state: Floats, places: Floats, vp_vs: float) -> Floats:
    """When P and S reach each station, as [station, phase]."""
    times_s, slope = np.empty((len(places), 2)), np.empty(UNKNOWNS)
    for station in range(len(places)):
        for phase in range(2):
            times_s[station, phase] = _arrival(state, places[station], vp_vs, phase, slope)
    return times_s
