"""Whether a model is used outside its range, and whether by a wide margin."""

from collections.abc import Mapping, Sequence

import numpy as np

from hazard._cautions import Words
from hazard.gmm.cautions import ABOVE_RANGE, BELOW_RANGE, RANGE
from hazard.gmm.scenario import Scenario

Ranges = Mapping[str, tuple[float, float]]

# The margins within which the ruptures of a hazard integral are only modestly extrapolated.
# Small and distant ruptures shake least and add little at design levels, so their margins are
# wide: one bin of a disaggregation, and one doubling of the distance.
_SMALLER_BY = 0.5
_FARTHER_BY_FACTOR = 2.0
# Large and near ones control the hazard, so theirs are only the usual errors of a magnitude and
# of a place. Any other input, such as Vs30, bears on every rupture alike and has no margin.
_LARGER_BY = 0.2
_NEARER_BY_KM = 2.0
_DISTANCES = ("rrup_km", "rjb_km", "rhypo_km", "repi_km")
_ROUNDING = 1e-6


def limits_passed(ranges: Ranges, scenario: Scenario) -> Words | None:
    """The limits that the scenario passes, in words; None if it passes none.

    >>> limits_passed({"magnitude": (5, 8)}, Scenario(magnitude=[4.6, 7])).english
    'below its range of magnitude, 5 to 8'
    """
    passed = each_limit_passed(ranges, scenario)
    return _listed(passed, ", and ") if passed else None


def each_limit_passed(
    ranges: Ranges, scenario: Scenario, *, with_margins: bool = False
) -> list[Words]:
    """The same, one by one.

    >>> each_limit_passed({"magnitude": (5, 8)}, Scenario(magnitude=[4.6, 7]), with_margins=True)
    []
    """
    passed = []
    for name, (low, high) in ranges.items():
        if getattr(scenario, name) is None:
            continue
        values = np.asarray(getattr(scenario, name))
        least, most = _widened(name, low, high) if with_margins else (low, high)
        if (values < least - _ROUNDING).any():
            passed.append(BELOW_RANGE.filled(name=name, low=low, high=high))
        if (values > most + _ROUNDING).any():
            passed.append(ABOVE_RANGE.filled(name=name, low=low, high=high))
    return passed


def described(ranges: Ranges) -> Words:
    """All the ranges of a model, in words."""
    return _listed(
        [RANGE.filled(name=name, low=low, high=high) for name, (low, high) in ranges.items()], ", "
    )


def _widened(name: str, low: float, high: float) -> tuple[float, float]:
    if name == "magnitude":
        return low - _SMALLER_BY, high + _LARGER_BY
    if name in _DISTANCES:
        return low - _NEARER_BY_KM, high * _FARTHER_BY_FACTOR
    return low, high


def _listed(phrases: Sequence[Words], english_separator: str) -> Words:
    return Words(
        english_separator.join(phrase.english for phrase in phrases),
        ", ".join(phrase.russian for phrase in phrases),
    )
