"""The beds of a section: which layers of neighbouring logs are one, and the soil between them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from hazard._units import Floats
from hazard.site.column import Stress, travel_times
from hazard.site.profile import Layer, Profile

# Costs of a correlation, in units of the difference of ln Vs.
_PINCHING_OUT = 0.35  # so that two unnamed layers are one bed if Vs is within a factor of 2
_OTHER_NAME = 0.5  # and two of different names, if it is within 22 %
_SAME_NAME = 0.2  # of their difference: the name outweighs it


class Sighting(NamedTuple):
    """A bed where it was logged, with its mean Vs there."""

    chainage_m: float
    layer: Layer
    vs_m_s: float


@dataclass(frozen=True, eq=False)
class Bed:
    """One soil through a section. Its ``thickness_m`` at each station is 0 where it is absent."""

    thickness_m: Floats
    sightings: tuple[Sighting, ...]

    def layer_at(self, chainage_m: float, thickness_m: float) -> Layer:
        """Velocity, density and strength pass from log to log. The rest is the nearer log's."""
        logged_m = [each.chainage_m for each in self.sightings]
        place = float(np.interp(chainage_m, logged_m, range(len(logged_m))))
        nearer = round(place)
        share = abs(place - nearer)
        own = self.sightings[nearer]
        other = self.sightings[nearer + int(np.sign(place - nearer))]

        def blend(mine: float, theirs: float) -> float:
            return mine * (theirs / mine) ** share

        changes: dict[str, Any] = {}
        if share:
            changes["density_kg_m3"] = blend(*(s.layer.bulk_density_kg_m3 for s in (own, other)))
        if share and (own.layer.vs_m_s or other.layer.vs_m_s):
            changes["vs_m_s"] = blend(own.vs_m_s, other.vs_m_s)
            if own.layer.vp_m_s:
                likewise_m_s = own.layer.vp_m_s * max(other.vs_m_s / own.vs_m_s, 1)
                changes["vp_m_s"] = blend(own.layer.vp_m_s, other.layer.vp_m_s or likewise_m_s)
        for name in ("su_kpa", "friction_angle_deg"):
            if share and all(values := [getattr(s.layer, name) for s in (own, other)]):
                changes[name] = blend(*values)
        return replace(own.layer, thickness_m=thickness_m, **changes)


def sightings(profile: Profile, chainage_m: float, stress: Stress) -> list[Sighting]:
    """The soils of a log, from the top down."""
    found, top_m = [], 0.0
    for layer in profile.layers[:-1]:
        _, times_s = travel_times(profile, layer, top_m, stress)
        found.append(Sighting(chainage_m, layer, layer.thickness_m / times_s[-1]))
        top_m += layer.thickness_m
    return found


def correlated(logs: Sequence[Sequence[Sighting]]) -> tuple[Bed, ...]:
    """Beds from the top down. A layer with no match in the next log pinches out at that log.

    Where two such wedges overlap the softer lies on top, whichever way the section runs.
    """
    beds: list[dict[int, Sighting]] = []  # each by the index of its logs
    for index, log in enumerate(logs):
        open_beds = [bed for bed in beds if index - 1 in bed]
        matches = _matches([bed[index - 1] for bed in open_beds], log)
        for later, earlier in matches.items():
            open_beds[earlier][index] = log[later]
        place = 0
        for number, sighting in enumerate(log):
            while place < len(beds) and index not in beds[place]:
                ending = beds[place].get(index - 1)
                if number not in matches and ending and ending.vs_m_s > sighting.vs_m_s:
                    break
                place += 1
            if number not in matches:
                beds.insert(place, {index: sighting})
            place += 1
    return tuple(
        Bed(
            np.array([bed[n].layer.thickness_m if n in bed else 0.0 for n in range(len(logs))]),
            tuple(bed.values()),
        )
        for bed in beds
    )


def _matches(earlier: Sequence[Sighting], later: Sequence[Sighting]) -> dict[int, int]:
    """The cheapest pairing that keeps the order of both logs, from ``later`` to ``earlier``."""
    costs = _PINCHING_OUT * np.add.outer(np.arange(len(earlier) + 1), np.arange(len(later) + 1))
    for row, first in enumerate(earlier):
        for column, second in enumerate(later):
            costs[row + 1, column + 1] = min(
                costs[row, column] + _unlikeness(first, second),
                costs[row, column + 1] + _PINCHING_OUT,
                costs[row + 1, column] + _PINCHING_OUT,
            )
    matches = {}
    row, column = len(earlier), len(later)
    while row and column:
        if costs[row, column] == costs[row - 1, column] + _PINCHING_OUT:
            row -= 1
        elif costs[row, column] == costs[row, column - 1] + _PINCHING_OUT:
            column -= 1
        else:
            row, column = row - 1, column - 1
            matches[column] = row
    return matches


def _unlikeness(first: Sighting, second: Sighting) -> float:
    difference = abs(np.log(first.vs_m_s / second.vs_m_s))
    names = {each.layer.material.casefold() for each in (first, second)}
    if "" in names:
        return difference
    return _SAME_NAME * difference if len(names) == 1 else difference + _OTHER_NAME
