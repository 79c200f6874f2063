"""A distribution of magnitudes whose largest earthquakes have a slope of their own."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from hazard._checks import require_between, require_positive
from hazard._errors import InputError
from hazard._moment import moment_n_m
from hazard._units import Floats
from hazard.sources.recurrence import Density

_MOMENT_SLOPE = 1.5


@dataclass(frozen=True)
class TwoSlopes(Density):
    """The alternative characteristic distribution of BC Hydro's model: two exponential parts.

    Attributes:
        b_value, upper_b_value: the slopes of the lower part and of the upper one.
        upper_width: how far the upper part reaches below the largest magnitude.
        upper_moment_share: its share of the moment, if the lower part went on down for ever.
    """

    b_value: float
    upper_b_value: float
    upper_width: float
    upper_moment_share: float

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between(0.01, 1.49, b_value=self.b_value)
        require_between(0.001, 5, upper_b_value=self.upper_b_value)
        require_positive(upper_width=self.upper_width)
        if not 0 < self.upper_moment_share < 1:
            raise InputError("the upper part's share of the moment must lie between 0 and 1")
        if self.corner_magnitude <= self.min_magnitude:
            raise InputError("the upper part must start above the smallest magnitude; narrow it")

    @property
    def corner_magnitude(self) -> float:
        """Where the two parts meet."""
        return self.max_magnitude - self.upper_width

    @property
    def moment_rate_n_m_yr(self) -> float:
        """The moment that the magnitudes between the limits release each year."""
        limits = [self.min_magnitude, self.corner_magnitude, self.max_magnitude]
        edges = np.interp(np.linspace(0, 2, 2001), range(3), limits)
        return float(moment_n_m((edges[:-1] + edges[1:]) / 2) @ self.rates_between(edges))

    def through(self, *, lower: tuple[float, float], upper: tuple[float, float]) -> Self:
        """The law in which each part has, above a magnitude, an annual rate of its own."""
        (lower_magnitude, lower_rate), (upper_magnitude, upper_rate) = lower, upper
        require_positive(annual_rate=(lower_rate, upper_rate))
        corner, odds = self.corner_magnitude, 1 / self.upper_moment_share - 1
        if lower_magnitude >= corner or upper_magnitude >= self.max_magnitude:
            raise InputError("each reference magnitude must lie below the top of its part")
        lower_at, upper_at = self._parts(np.array([lower_magnitude, upper_magnitude]))
        lower_least, upper_most = self._parts(np.array([self.min_magnitude, self.max_magnitude]))
        lower_scale = lower_rate / -lower_at[0]
        upper_scale = upper_rate / (upper_most[1] - upper_at[1])
        return replace(
            self,
            annual_rate=float(upper_scale * upper_most[1] - lower_scale * lower_least[0]),
            upper_moment_share=float(1 / (1 + odds * lower_scale / upper_scale)),
        )

    def _parts(self, magnitude: Floats) -> tuple[Floats, Floats]:
        """The count of each part from the corner to a magnitude, for a unit of moment in all."""
        above, share = magnitude - self.corner_magnitude, self.upper_moment_share
        lower_moment = self.b_value / (_MOMENT_SLOPE - self.b_value)
        growth = np.log(10) * (_MOMENT_SLOPE - self.upper_b_value) * self.upper_width
        mean_growth = np.expm1(growth) / growth if growth else 1.0
        upper_moment = np.log(10) * self.upper_b_value * self.upper_width * mean_growth
        return (
            (1 - share) / lower_moment * (1 - 10 ** (-self.b_value * above)),
            share / upper_moment * (1 - 10 ** (-self.upper_b_value * above)),
        )

    def _cumulative(self, magnitude: Floats) -> Floats:
        return np.where(magnitude < self.corner_magnitude, *self._parts(magnitude))
