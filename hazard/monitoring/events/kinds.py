"""What an event can be, and how far a network can tell."""

from collections.abc import Sequence

from hazard._cautions import Words
from hazard.geodesy import distance_km, vectors
from hazard.monitoring import Station

LOCAL, DISTANT, AIR_GUN, WHALE, UNKNOWN = "local", "distant", "air gun", "whale", "unknown"
KINDS = (LOCAL, DISTANT, AIR_GUN, WHALE, UNKNOWN)
SET_ASIDE = (DISTANT, AIR_GUN, WHALE)
"""The kinds that are known to be no local earthquakes."""
KIND_NAMES = {
    LOCAL: Words("local", "местные"),
    DISTANT: Words("distant", "удалённые"),
    AIR_GUN: Words("air gun", "пневмоисточник"),
    WHALE: Words("whale", "киты"),
    UNKNOWN: Words("unknown", "не определён"),
}

# Even a small network has distance from S-P and direction from the moveout, out to about here.
_LEAST_REACH_KM = 200.0


def reach_km(stations: Sequence[Station]) -> float:
    """How far from the nearest station an event is still local: the network's width, or 200 km.

    >>> round(reach_km([Station("A", 0, 0, 0), Station("B", 0, 3, 0)]))
    334
    """
    points = vectors([(station.longitude, station.latitude) for station in stations])
    return max(_LEAST_REACH_KM, float(distance_km(points[:, None], points).max()))
