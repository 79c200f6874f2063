"""Sources that list their ruptures one by one."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from hazard import geodesy
from hazard._checks import require_between, require_positive
from hazard._errors import InputError
from hazard.sources.composite import PointCloud, Sections, Surface
from hazard.sources.recurrence import RateTable

_SUM_TOLERANCE = 1e-5


@dataclass(frozen=True, kw_only=True)
class Rupture:
    """One earthquake, and how often it happens.

    Attributes:
        hypocentre: longitude, latitude and depth in km. By default it is the surface's middle.
        annual_rate: the mean number a year.
        probabilities: those of 0, 1, 2... occurrences in its source's time. With none, it is
            Poissonian.
    """

    magnitude: float
    rake_deg: float
    surface: Surface | PointCloud
    annual_rate: float
    probabilities: tuple[float, ...] = ()
    hypocentre: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        require_between(0, 10, magnitude=self.magnitude)
        require_between(-180, 180, rake_deg=self.rake_deg)
        if self.hypocentre:
            geodesy.require_places([self.hypocentre])


def expected_count(probabilities: tuple[float, ...]) -> float:
    """The mean number of occurrences, from the probabilities of 0, 1, 2 and so on.

    >>> expected_count((0.5, 0.25, 0.25))
    0.75
    """
    total = sum(probabilities)
    if min(probabilities) < 0 or not math.isclose(total, 1, abs_tol=_SUM_TOLERANCE):
        raise InputError(
            f"the probabilities of occurrence sum to {total:.6g}; give those of 0, 1, 2... "
            "occurrences, which sum to 1"
        )
    return sum(count * probability for count, probability in enumerate(probabilities))


@dataclass(frozen=True, kw_only=True)
class ListedSource:
    """A non-parametric or multi-fault source: ruptures given one by one.

    Attributes:
        time_yr: the time to which the probabilities of its ruptures refer.
        weights: if its ruptures exclude one another, the probability of each.
    """

    name: str
    ruptures: tuple[Rupture, ...]
    region: str = ""
    time_yr: float = 1.0
    weights: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        require_positive(investigation_time=self.time_yr)
        if not self.ruptures:
            raise InputError("the source has no ruptures; add some")
        require_exclusive(self.weights, len(self.ruptures), "ruptures")

    def __hash__(self) -> int:
        """From a few parts only, for a national model lists hundreds of thousands."""
        return hash((self.name, self.region, len(self.ruptures), self.ruptures[0]))

    @property
    def is_poissonian(self) -> bool:
        """Whether its ruptures are independent, and each has only a rate."""
        return not self.weights and not any(rupture.probabilities for rupture in self.ruptures)

    @property
    def is_multi_fault(self) -> bool:
        """Whether its ruptures are only sets of sections, with no hypocentres of their own."""
        return not any(rupture.hypocentre for rupture in self.ruptures)

    @cached_property
    def annual_rates(self) -> tuple[float, ...]:
        """The mean annual number of each rupture, with its weight."""
        weights = self.weights or [1.0] * len(self.ruptures)
        pairs = zip(weights, self.ruptures, strict=True)
        return tuple(weight * rupture.annual_rate for weight, rupture in pairs)

    @cached_property
    def recurrence(self) -> RateTable:
        """The mean annual number of earthquakes of each magnitude."""
        rates: dict[float, float] = defaultdict(float)
        for rupture, rate in zip(self.ruptures, self.annual_rates, strict=True):
            rates[rupture.magnitude] += rate
        return RateTable(tuple(rates), tuple(rates.values()))

    @cached_property
    def lines(self) -> tuple[geodesy.Line, ...]:
        """The lines that show it on a map."""
        surfaces = (rupture.surface for rupture in self.ruptures)
        parts = {id(part): part for surface in surfaces for part in parts_of(surface)}
        return tuple(dict.fromkeys(part.outline for part in parts.values()))

    @property
    def outline(self) -> geodesy.Line:
        """The points of its `lines`."""
        return tuple(point for line in self.lines for point in line)

    @cached_property
    def rake_deg(self) -> float:
        """The rake of its most frequent rupture."""
        return max(self.ruptures, key=lambda rupture: rupture.annual_rate).rake_deg

    def as_poissonian(self) -> Self:
        """With the Poisson rates at which each rupture is as likely not to happen."""
        if any(rupture.probabilities[:1] == (0,) for rupture in self.ruptures):
            raise InputError(f"a rupture of {self.name!r} is certain, and so has no Poisson rate")
        ruptures = tuple(
            replace(
                each, annual_rate=-math.log(each.probabilities[0]) / self.time_yr, probabilities=()
            )
            if each.probabilities
            else each
            for each in self.ruptures
        )
        return replace(self, ruptures=ruptures)


def parts_of(surface: Surface | PointCloud) -> tuple[Surface | PointCloud, ...]:
    """The sections of a surface, or itself."""
    return surface.parts if isinstance(surface, Sections) else (surface,)


def require_exclusive(weights: tuple[float, ...], count: int, of_what: str) -> None:
    """Refuse the weights of some alternatives, unless there are none or they sum to 1."""
    if not weights:
        return
    if len(weights) != count:
        raise InputError(f"{count} {of_what} have {len(weights)} weights; give one for each")
    if min(weights) < 0 or not math.isclose(sum(weights), 1, abs_tol=_SUM_TOLERANCE):
        raise InputError(
            f"the weights of the {of_what} sum to {sum(weights):.6g}; make them sum to 1"
        )
