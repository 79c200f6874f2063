"""Sadigh, Chang, Egan, Makdisi and Youngs (1997), for rock and for deep soil."""

import math
from types import MappingProxyType

import numpy as np

from hazard._units import Floats
from hazard.gmm._measures import IntensityMeasure
from hazard.gmm._model import Component
from hazard.gmm._terms import within
from hazard.gmm.coefficients import Coefficients, PublishedModel, coefficients
from hazard.gmm.scenario import Scenario

_SOIL_TABLE = "sadigh_1997_soil"
_SHORTEST_ON_SOIL = IntensityMeasure("SA", 0.075)


class Sadigh1997(PublishedModel):
    """Shallow crustal earthquakes in California. Ground above 750 m/s is rock, the rest deep soil.

    The table for soil starts at 0.075 s and that for rock at 0.07 s. Between the two, soil takes
    its first row.
    """

    name = "Sadigh97"
    openquake_name = "SadighEtAl1997"
    citation = "Sadigh et al. (1997), Seismological Research Letters 68(1), 180-189"
    table = "sadigh_1997_rock"
    component = Component.GEOMETRIC_MEAN
    needs = ("magnitude", "rake_deg", "rrup_km", "vs30_m_s")
    ranges = MappingProxyType({"magnitude": (4, 8), "rrup_km": (0, 100)})

    def _evaluate_all(
        self, scenario: Scenario, imts: tuple[IntensityMeasure, ...]
    ) -> tuple[Floats, Floats]:
        on_rock = scenario.vs30_m_s > 750
        rock = coefficients(self.table, imts, on_rock.ndim, scenario.magnitude.dtype)
        mean, sigma = _rock(rock, scenario), _rock_sigma(rock, scenario)
        if on_rock.all():
            return mean, sigma
        soil_imts = tuple(_SHORTEST_ON_SOIL if 0 < imt.period_s < 0.075 else imt for imt in imts)
        soil = coefficients(_SOIL_TABLE, soil_imts, on_rock.ndim, scenario.magnitude.dtype)
        return (
            np.where(on_rock, mean, _soil(soil, scenario)),
            np.where(on_rock, sigma, _soil_sigma(soil, scenario)),
        )


def _rock(c: Coefficients, s: Scenario) -> Floats:
    """Table 2. Reverse faults give 1.2 times as much."""
    magnitude = np.minimum(s.magnitude, 8.5)
    small = magnitude <= 6.5
    scaling = np.where(small, c.c1_small + magnitude, c.c1_large + 1.1 * magnitude)
    source = scaling + c.c3 * (8.5 - magnitude) ** 2.5 + math.log(1.2) * within(s.rake_deg, 45, 135)
    saturation_km = np.exp(np.where(small, 1.29649 + 0.25 * magnitude, 0.524 * magnitude - 0.48451))
    return source + c.c4 * np.log(s.rrup_km + saturation_km) + c.c7 * np.log(s.rrup_km + 2)


def _rock_sigma(c: Coefficients, s: Scenario) -> Floats:
    """Table 3."""
    return np.where(s.magnitude > 7.21, c.sigma_large, c.sigma0 - 0.14 * s.magnitude)


def _soil(c: Coefficients, s: Scenario) -> Floats:
    """Table 4."""
    magnitude = np.minimum(s.magnitude, 8.5)
    style = np.where(within(s.rake_deg, 45, 135), c.c6_reverse - 1.92, c.c6_strike_slip - 2.17)
    saturation_km = np.where(
        magnitude <= 6.5, 2.1863 * np.exp(0.32 * magnitude), 0.3825 * np.exp(0.5882 * magnitude)
    )
    source = style + magnitude + c.c7 * (8.5 - magnitude) ** 2.5
    return source - 1.7 * np.log(s.rrup_km + saturation_km)


def _soil_sigma(c: Coefficients, s: Scenario) -> Floats:
    """The last column of table 4."""
    return c.sigma0 - 0.16 * np.minimum(s.magnitude, 7)
