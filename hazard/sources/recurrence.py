"""How often earthquakes of each magnitude happen."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from hazard._checks import require_between, require_non_negative, require_positive
from hazard._errors import InputError
from hazard._moment import moment_n_m
from hazard._units import Floats
from hazard.sources.discretisation import Discretisation, nearest_whole

RIGIDITY_PA = 3e10
_MAX_BINS = 10_000
CHARACTERISTIC_WIDTH = 0.5


@dataclass(frozen=True)
class RateTable:
    """The annual rate of each of some magnitudes. The rates are not cumulative.

    Parameters
    ----------
    magnitudes
        Moment magnitudes.
    annual_rates
        The number of earthquakes a year of each.
    """

    magnitudes: tuple[float, ...]
    annual_rates: tuple[float, ...]

    def __post_init__(self) -> None:
        if not self.magnitudes or len(self.magnitudes) != len(self.annual_rates):
            raise InputError(
                f"{len(self.magnitudes)} magnitudes have {len(self.annual_rates)} rates; "
                "give one rate for each"
            )
        require_between(0, 10, magnitude=self.magnitudes)
        require_non_negative(annual_rate=self.annual_rates)

    @property
    def max_magnitude(self) -> float:
        """The largest magnitude that happens."""
        pairs = zip(self.magnitudes, self.annual_rates, strict=True)
        return max((size for size, rate in pairs if rate), default=min(self.magnitudes))

    def bins(self, steps: Discretisation) -> tuple[Floats, Floats]:
        """The magnitudes and their annual rates."""
        return np.array(self.magnitudes), np.array(self.annual_rates)

    def bins_between(self, low: float, high: float, steps: Discretisation) -> tuple[Floats, Floats]:
        """Those of its `bins` above one magnitude and up to another."""
        magnitudes, rates = self.bins(steps)
        inside = (magnitudes > low) & (magnitudes <= high)
        return magnitudes[inside], rates[inside]

    def releasing(self, moment_rate_n_m_yr: float) -> Self:
        """The same proportions, scaled to release this moment each year."""
        moment = moment_n_m(np.array(self.magnitudes)) @ self.annual_rates
        if not moment:
            raise InputError("rates that are all 0 cannot release any moment")
        return self.scaled(float(moment_rate_n_m_yr / moment))

    def scaled(self, factor: float) -> Self:
        """With all rates multiplied."""
        return replace(self, annual_rates=tuple(factor * rate for rate in self.annual_rates))


@dataclass(frozen=True)
class Density(ABC):
    """A continuous distribution of magnitudes, with ``annual_rate`` between its two limits."""

    annual_rate: float
    min_magnitude: float
    max_magnitude: float

    def __post_init__(self) -> None:
        require_non_negative(annual_rate=self.annual_rate)
        require_between(0, 10, min_magnitude=self.min_magnitude, max_magnitude=self.max_magnitude)
        if self.max_magnitude <= self.min_magnitude:
            raise InputError(
                f"max_magnitude {self.max_magnitude:g} must be above min_magnitude "
                f"{self.min_magnitude:g}"
            )

    def bins(self, steps: Discretisation) -> tuple[Floats, Floats]:
        """The centres of magnitude bins and their annual rates."""
        step, low, high = steps.magnitude_step, self.min_magnitude, self.max_magnitude
        if steps.openquake:
            low, high = nearest_whole(low / step) * step, nearest_whole(high / step) * step
            if low == high:
                low, high = low - step / 2, high + step / 2
        return self._binned(low, high, step)

    def bins_between(self, low: float, high: float, steps: Discretisation) -> tuple[Floats, Floats]:
        """As `bins`, for the part of it from one magnitude to another."""
        low, high = max(low, self.min_magnitude), min(high, self.max_magnitude)
        if high <= low:
            return np.empty(0), np.empty(0)
        return self._binned(low, high, steps.magnitude_step)

    def starting_at(self, min_magnitude: float) -> Self:
        """The same rates of the magnitudes from this one up, and none below it."""
        (annual_rate,) = self.rates_between(np.array([min_magnitude, self.max_magnitude]))
        return replace(self, annual_rate=float(annual_rate), min_magnitude=min_magnitude)

    def _binned(self, low: float, high: float, step: float) -> tuple[Floats, Floats]:
        count = max(math.ceil((high - low) / step - 1e-6), 1)
        if count > _MAX_BINS:
            raise InputError(
                f"{count} magnitude bins are over the limit of {_MAX_BINS}; widen them"
            )
        edges = np.linspace(low, high, count + 1)
        return np.round((edges[:-1] + edges[1:]) / 2, 9), self.rates_between(edges)

    def releasing(self, moment_rate_n_m_yr: float) -> Self:
        """The same shape, scaled so that all magnitudes from 0 up release this moment each year."""
        edges = np.linspace(0, self.max_magnitude, 10_001)
        unit = replace(self, annual_rate=1.0)
        moment = moment_n_m((edges[:-1] + edges[1:]) / 2) @ unit.rates_between(edges)
        return replace(self, annual_rate=float(moment_rate_n_m_yr / moment))

    def scaled(self, factor: float) -> Self:
        """With all rates multiplied."""
        return replace(self, annual_rate=factor * self.annual_rate)

    def rates_between(self, edges: Floats) -> Floats:
        """The annual rate from each of these magnitudes to the next."""
        limits = np.array([self.min_magnitude, self.max_magnitude], dtype=float)
        whole = np.diff(self._cumulative(limits))
        return self.annual_rate * np.diff(self._cumulative(np.asarray(edges, dtype=float))) / whole

    @abstractmethod
    def _cumulative(self, magnitude: Floats) -> Floats:
        """An integral of the density, on any scale."""


@dataclass(frozen=True)
class GutenbergRichter(Density):
    """The truncated exponential distribution (Cornell and Vanmarcke 1969).

    Between the limits its density is proportional to ``10 ** (-b_value * M)``. `from_a_value` makes
    it from the a of ``lg N = a - b M``.

    Parameters
    ----------
    annual_rate
        The number of earthquakes a year between the two limits.
    min_magnitude, max_magnitude
        The limits, in moment magnitude.
    b_value
        The slope of the decimal logarithm of the rate against magnitude.
    """

    b_value: float

    def __post_init__(self) -> None:
        require_between(0.01, 5, b_value=self.b_value)
        super().__post_init__()

    @classmethod
    def from_a_value(
        cls, a_value: float, b_value: float, min_magnitude: float, max_magnitude: float
    ) -> Self:
        """The law lg N = a - b M, for the annual number N above M, cut at both limits.

        >>> round(GutenbergRichter.from_a_value(4, 1, 5, 6).annual_rate, 6)
        0.09
        """
        require_between(-30, 30, a_value=a_value)
        unit = cls(1.0, min_magnitude, max_magnitude, b_value)
        return replace(unit, annual_rate=10 ** (a_value - unit.a_value))

    @property
    def a_value(self) -> float:
        """The a of `from_a_value`."""
        span = 10 ** (-self.b_value * self.min_magnitude) - 10 ** (
            -self.b_value * self.max_magnitude
        )
        return math.log10(max(self.annual_rate, 1e-30) / span)

    @property
    def moment_rate_n_m_yr(self) -> float:
        """The moment that the magnitudes between the limits release each year."""
        width = math.log(10) * (self.max_magnitude - self.min_magnitude)
        decay, growth = self.b_value * width, (1.5 - self.b_value) * width
        mean_growth = math.expm1(growth) / growth if growth else 1.0
        least_n_m = float(moment_n_m(self.min_magnitude))
        return self.annual_rate * least_n_m * mean_growth * decay / -math.expm1(-decay)

    def _cumulative(self, magnitude: Floats) -> Floats:
        return -(10 ** (-self.b_value * magnitude))


@dataclass(frozen=True)
class TruncatedNormal(Density):
    """Magnitudes scattered normally about a characteristic one.

    Parameters
    ----------
    annual_rate
        The number of earthquakes a year between the two limits.
    min_magnitude, max_magnitude
        Where the distribution is cut, in moment magnitude.
    mean_magnitude, magnitude_sigma
        Its mean and standard deviation before it is cut.
    """

    mean_magnitude: float
    magnitude_sigma: float

    def __post_init__(self) -> None:
        super().__post_init__()
        require_positive(magnitude_sigma=self.magnitude_sigma)
        require_between(self.min_magnitude, self.max_magnitude, mean_magnitude=self.mean_magnitude)

    def _cumulative(self, magnitude: Floats) -> Floats:
        scaled = (self.mean_magnitude - magnitude) / (self.magnitude_sigma * math.sqrt(2))
        return np.array([math.erfc(value) for value in scaled])


@dataclass(frozen=True)
class YoungsCoppersmith(Density):
    """The characteristic distribution of Youngs and Coppersmith (1985).

    It is exponential up to half a unit below the largest magnitude. From there it is uniform, at
    the density that the exponential has one unit lower.

    Parameters
    ----------
    annual_rate
        The number of earthquakes a year between the two limits, the characteristic ones included.
    min_magnitude, max_magnitude
        The limits, in moment magnitude.
    b_value
        The slope of the exponential part.
    """

    b_value: float

    def __post_init__(self) -> None:
        require_between(0.01, 5, b_value=self.b_value)
        super().__post_init__()

    def _cumulative(self, magnitude: Floats) -> Floats:
        corner = self.max_magnitude - CHARACTERISTIC_WIDTH
        plateau = self.b_value * math.log(10) * 10 ** (-self.b_value * (corner - 1))
        exponential = -(10 ** (-self.b_value * np.minimum(magnitude, corner)))
        return exponential + plateau * np.maximum(magnitude - corner, 0)


Recurrence = RateTable | Density


def moment_rate_n_m_yr(area_km2: float, slip_rate_mm_yr: float) -> float:
    """The moment that a fault gathers each year (Brune 1968).

    >>> f"{moment_rate_n_m_yr(300, 2):.2g}"
    '1.8e+16'
    """
    require_positive(slip_rate_mm_yr=slip_rate_mm_yr)
    return RIGIDITY_PA * (1e6 * area_km2) * (1e-3 * slip_rate_mm_yr)
