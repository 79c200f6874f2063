"""Comparing detections with the events that are known to have happened."""

import numpy as np

from hazard._units import Booleans, Floats


def matches(detected_s: Floats, opens_s: Floats, closes_s: Floats) -> tuple[Booleans, Booleans]:
    """Which events have a detection in their window, and which detections lie in some window.

    One detection finds only one event.

    >>> found, true = matches(np.array([1.0, 50.0]), np.array([0.0, 0.5]), np.array([9.0, 9.0]))
    >>> found.tolist(), true.tolist()
    ([True, False], [True, False])
    """
    order = np.argsort(detected_s)
    firsts = np.searchsorted(detected_s[order], opens_s)
    stops = np.searchsorted(detected_s[order], closes_s, "right")
    found, true, taken = np.zeros(len(opens_s), bool), *np.zeros((2, len(order)), bool)
    for event in np.argsort(closes_s, kind="stable"):
        inside = order[firsts[event] : stops[event]]
        true[inside] = True
        free = inside[~taken[inside]]
        found[event], taken[free[:1]] = len(free) > 0, True
    return found, true
