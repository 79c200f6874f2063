"""Sorting a network's onsets into events by their travel times, the surest event first.

Associators such as PyOcto count picks of equal worth within fixed tolerances of a velocity model.
Here onsets far too faint to be picks count too, each by its rarity, and no model is needed.
"""

import heapq
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from hazard._units import Floats, Integers
from hazard.geodesy import wgs84
from hazard.monitoring import Station
from hazard.monitoring.events._lanes import CLEAR_WEIGHT, Lanes

# What an event needs on six stations. A larger network gives chance more pairs of stations.
_LEAST_EVIDENCE, _SMALL_NETWORK = 12.5, 6
# In a sequence one more event is less of a surprise: each e-fold of their number eases that much.
_FEW_EVENTS, _EASING = 4, 0.8
# An earthquake is often followed by others close by, whose waves meet the same ground.
_SURE_EVIDENCE, _MOST_RELATIVES = 18.0, 8
_RELATIVE_PRIOR, _RELATIVE_FREEDOM = 4.0, 0.3

# Small events outnumber large ones, so each further station is less likely to have seen one.
_FREE_RANKS, _COST_A_RANK, _MOST_COST = 5, 0.15, 1.5

# Starting points lie on shells about the anchor's station: (dip in degrees, how many around).
_SHELLS_KM = np.geomspace(3, 1000, 11)
_RINGS = ((8, 10), (35, 7), (70, 2))
# Most sources are near and crustal. One beyond these limits must fit that much better.
_NEAR_KM, _CRUST_KM = 60.0, 30.0

# A coda is full of small onsets: it lasts this long after S, plus as long as S took after P.
_CODA_S, _CODA_WEIGHT = 3.0, 2.0
# A large rupture grows for seconds, in swells that rise by less than this share of its onset.
_SWELL_SHARE = 0.25
# It goes on until the energy has fallen by this logarithm from its peak, or is no longer strong.
_FADING, _STRONG_LEVEL, _LONGEST_RUPTURE_S = 3.0, 10.0, 60.0


@dataclass(frozen=True, eq=False)
class Gathering:
    """The onsets of one event, as ``onsets[station, phase]``, with -1 where it has none."""

    evidence: float
    onsets: Integers
    due_s: Floats
    state: Floats

    @property
    def stations(self) -> list[int]:
        """Those at which it has an onset."""
        return [int(station) for station in np.flatnonzero((self.onsets >= 0).any(1))]

    def is_beyond(self, places: Floats, reach_km: float) -> bool:
        """Whether the epicentre lies further than this from every station."""
        return bool(np.hypot(*(places[:, :2] - self.state[:2]).T).min() > reach_km)


def station_places(stations: Sequence[Station]) -> Floats:
    """Rows of east, north and depth in km from the first station, and the delays of P and S."""
    longitudes, latitudes, elevations_m, *delays_s = np.transpose(
        [(s.longitude, s.latitude, s.elevation_m, s.p_delay_s, s.s_delay_s) for s in stations]
    )
    east, north = (np.full(len(stations), values[0]) for values in (longitudes, latitudes))
    azimuths_deg, _, metres = wgs84().inv(east, north, longitudes, latitudes)
    offsets_km = metres / 1000 * np.exp(1j * np.radians(azimuths_deg))
    depths_km = (elevations_m[0] - elevations_m) / 1000
    return np.column_stack([offsets_km.imag, offsets_km.real, depths_km, *delays_s])


def gatherings(lanes: Lanes, places: Floats, vp_vs: float) -> list[Gathering]:
    """The events among some onsets.

    The sure ones are found first, anywhere. Then the search is made again, with each of those as
    a further starting point and its residuals as the stations' delays.
    """
    from hazard.monitoring.events import _moveout_kernels as kernels

    costs = np.clip(_COST_A_RANK * (np.arange(len(places)) - _FREE_RANKS), 0, _MOST_COST)
    least = _LEAST_EVIDENCE + 2 * np.log(max(len(places), 4) / _SMALL_NETWORK)

    def grown(
        anchor: int, weights: Floats, places: Floats, starts: Floats, priors: Floats, freedom: float
    ) -> Gathering:
        evidence, state, onsets = kernels.best_event(
            (lanes.times_s, weights, lanes.rises, lanes.bounds, lanes.listening), places, vp_vs,
            (anchor, *lanes.place_of(anchor)), starts, priors, freedom, costs,
        )  # fmt: skip
        return Gathering(evidence, onsets, kernels.arrivals_s(state, places, vp_vs), state)

    def anywhere(anchor: int, weights: Floats) -> Gathering:
        offsets_km, priors = _starting_points()
        starts = np.zeros((len(priors), kernels.UNKNOWNS))
        starts[:, :3] = places[lanes.place_of(anchor)[0], :3] + offsets_km
        return grown(anchor, weights, places, starts, priors, 1.0)

    def near_a_relative(anchor: int, weights: Floats) -> list[Gathering]:
        prior = np.array([_RELATIVE_PRIOR])
        return [
            grown(anchor, weights, delayed, state[None], prior, _RELATIVE_FREEDOM)
            for state, delayed in relatives
        ]

    def either(anchor: int, weights: Floats) -> Gathering:
        known = firsts[anchor]
        if known.evidence >= least and _has_lost_onsets(known, lanes, weights):
            known = anywhere(anchor, weights)
        return max(known, *near_a_relative(anchor, weights), key=lambda event: event.evidence)

    anchors = np.flatnonzero(lanes.are_clear & (lanes.weights > CLEAR_WEIGHT))
    firsts = {anchor: anywhere(anchor, lanes.weights) for anchor in anchors.tolist()}
    events = _surest_first(firsts, anywhere, lanes, least)
    sure = [event for event in events if event.evidence >= _SURE_EVIDENCE][:_MOST_RELATIVES]
    relatives = [(event.state, _with_residuals(event, lanes, places)) for event in sure]
    if not relatives:
        return events
    least -= _EASING * np.log(max(len(events) / _FEW_EVENTS, 1))
    return _surest_first({at: either(at, lanes.weights) for at in firsts}, either, lanes, least)


def _surest_first(
    trials: dict[int, Gathering],
    retry: Callable[[int, Floats], Gathering],
    lanes: Lanes,
    least_evidence: float,
) -> list[Gathering]:
    """Keep the best trial and withdraw its onsets. A trial that loses some is made anew."""
    weights = lanes.weights.copy()
    queue = [(-event.evidence, anchor, 0, event) for anchor, event in trials.items()]
    heapq.heapify(queue)
    events: list[Gathering] = []
    while queue and -queue[0][0] >= least_evidence:
        _, anchor, tried_after, event = heapq.heappop(queue)
        if weights[anchor] <= CLEAR_WEIGHT:
            continue
        if tried_after < len(events) and _has_lost_onsets(event, lanes, weights):
            event = retry(anchor, weights)
            heapq.heappush(queue, (-event.evidence, anchor, len(events), event))
        else:
            events.append(event)
            _withdraw(event, lanes, weights)
    return events


def _has_lost_onsets(event: Gathering, lanes: Lanes, weights: Floats) -> bool:
    taken = event.onsets[event.onsets >= 0]
    return bool((weights[taken] < lanes.weights[taken]).any())


def _with_residuals(event: Gathering, lanes: Lanes, places: Floats) -> Floats:
    """The stations, with what is left over of an event's times added to their delays."""
    residuals_s = np.where(event.onsets >= 0, lanes.times_s[event.onsets] - event.due_s, 0)
    return places + np.pad(residuals_s, ((0, 0), (3, 0)))


def _withdraw(event: Gathering, lanes: Lanes, weights: Floats) -> None:
    """Take an event's arrivals out of play, and cheapen the lesser onsets in its coda."""
    for station in event.stations:
        onsets, here = event.onsets[station], lanes.of_station(station)
        p_s, s_s = np.where(onsets >= 0, lanes.times_s[onsets], event.due_s[station])
        times_s, own, taken = lanes.times_s[here], weights[here], onsets[onsets >= 0]
        in_coda = (times_s > p_s) & (times_s < 2 * s_s - p_s + _CODA_S)
        is_lesser = in_coda & (lanes.levels[here] < lanes.levels[taken].max())
        own[is_lesser] = np.minimum(own[is_lesser], _CODA_WEIGHT)
        in_rupture = (times_s > p_s) & (times_s < _faded_s(times_s, lanes.levels[here], p_s))
        is_swell = lanes.rises[here] < _SWELL_SHARE * lanes.rises[taken].max()
        is_swell &= in_coda | in_rupture
        own[is_swell] = np.minimum(own[is_swell], 0)
        for arrival_s in lanes.times_s[taken]:
            lanes.withdraw(station, arrival_s, weights)


def _faded_s(times_s: Floats, levels: Floats, p_s: float) -> float:
    """The time of a station's first onset after P that is weak, or well below those before it."""
    after = np.flatnonzero((times_s >= p_s) & (times_s < p_s + _LONGEST_RUPTURE_S))
    after = after[times_s[after].argsort()]
    is_faded = levels[after] < (np.maximum.accumulate(levels[after]) - _FADING).clip(_STRONG_LEVEL)
    return float(times_s[after[is_faded]].min(initial=p_s + _LONGEST_RUPTURE_S))


@cache
def _starting_points() -> tuple[Floats, Floats]:
    """Rows of east, north and depth from a station, and the logarithms of their probabilities."""
    points = []
    for shell, range_km in enumerate(_SHELLS_KM):
        for dip_deg, count in _RINGS:
            around = np.exp(2j * np.pi * (np.arange(count) + shell / 2) / count)
            along_km = range_km * np.cos(np.radians(dip_deg)) * around
            depth_km = range_km * np.sin(np.radians(dip_deg))
            prior = -np.log(max(range_km / _NEAR_KM, 1) * max(depth_km / _CRUST_KM, 1))
            points += [(each.imag, each.real, depth_km, prior) for each in along_km]
    return np.array(points)[:, :3], np.array(points)[:, 3].copy()
