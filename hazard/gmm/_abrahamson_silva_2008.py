"""Abrahamson and Silva (2008), with the authors' errata, for main shocks.

The constant-displacement rule for long periods is left out, as it is in OpenQuake.
"""

import math
from types import MappingProxyType

import numpy as np

from hazard._units import Floats
from hazard.gmm._model import Component
from hazard.gmm._terms import (
    SITE_N,
    between,
    correlated_variance,
    known_or,
    ramp,
    soil_nonlinearity,
)
from hazard.gmm.coefficients import Coefficients, PublishedModel
from hazard.gmm.scenario import Scenario

_ROCK_VS30_M_S = 1100.0
_AMPLIFICATION_SIGMA = 0.3


class AbrahamsonSilva2008(PublishedModel):
    """Shallow crustal earthquakes in active regions (NGA-West1)."""

    name = "AS08"
    openquake_name = "AbrahamsonSilva2008"
    citation = "Abrahamson and Silva (2008), Earthquake Spectra 24(1), 67-97"
    table = "abrahamson_silva_2008"
    component = Component.GMROTI50
    needs = (
        "magnitude", "rake_deg", "dip_deg", "ztor_km", "width_km",
        "rrup_km", "rjb_km", "rx_km", "vs30_m_s", "vs30_measured", "z1_m",
    )  # fmt: skip
    ranges = MappingProxyType({"magnitude": (5, 8.5), "rrup_km": (0, 200), "vs30_m_s": (180, 2000)})

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        pga = self._pga_coefficients(s)
        taper = _hanging_wall_taper(s)
        rock_g = np.exp(_source_and_path(pga, s, taper) + _linear_site(pga, _ROCK_VS30_M_S))
        nonlinear, slope = soil_nonlinearity(c.b, s.vs30_m_s / c.vlin, rock_g)
        site = _linear_site(c, s.vs30_m_s) + _soil_depth(c, s) + nonlinear
        return _source_and_path(c, s, taper) + site, _sigma(c, pga, s, slope)


def _source_and_path(c: Coefficients, s: Scenario, hanging_wall_taper: Floats) -> Floats:
    """Eq. 1 without its site terms."""
    source = _faulting_style(c, s) + _rupture_depth(c, s)
    return _base(c, s) + source + c.a14 * hanging_wall_taper + _large_distance(c, s)


def _base(c: Coefficients, s: Scenario) -> Floats:
    """Eqs. 2 and 3."""
    excess = s.magnitude - 6.75
    scaling = (
        c.a1 + np.where(excess <= 0, -0.231, -0.398) * excess + c.a8 * (8.5 - s.magnitude) ** 2
    )
    return scaling + (c.a2 + 0.265 * excess) * (0.5 * np.log(s.rrup_km**2 + 4.5**2))


def _faulting_style(c: Coefficients, s: Scenario) -> Floats:
    """The reverse and normal terms of eq. 1, with the rakes of table 2."""
    return c.a12 * between(s.rake_deg, 30, 150) + c.a13 * between(s.rake_deg, -120, -60)


def _hanging_wall_taper(s: Scenario) -> Floats:
    """The product of eqs. 8 to 12, the last as corrected in the errata."""
    across_km = np.maximum(s.rx_km, 0)
    breadth_km = s.width_km * np.cos(np.radians(s.dip_deg))
    distance = ramp(s.rjb_km, 30, 0)
    position = 0.5 + 0.5 * np.minimum(across_km / np.maximum(breadth_km, 1e-9), 1)
    depth = np.minimum(across_km / np.maximum(s.ztor_km, 1e-9), 1)
    return distance * position * depth * (ramp(s.magnitude, 6, 7) * ramp(s.dip_deg, 90, 30))


def _rupture_depth(c: Coefficients, s: Scenario) -> Floats:
    """Eq. 13."""
    return c.a16 * ramp(s.ztor_km, 0, 10)


def _large_distance(c: Coefficients, s: Scenario) -> Floats:
    """Eqs. 14 and 15."""
    return c.a18 * (np.maximum(s.rrup_km - 100, 0) * (1 - 0.5 * ramp(s.magnitude, 5.5, 6.5)))


def _limiting_vs30_m_s(c: Coefficients) -> Floats:
    """Eq. 6: stiffer ground than this amplifies no less."""
    period_s = np.maximum(c.period_s, 0.5)
    return np.select(
        [c.is_pgv, period_s <= 0.5, period_s <= 1, period_s < 2],
        [862, 1500, np.exp(8 - 0.795 * np.log(period_s / 0.21)), math.exp(6.76) * period_s**-0.297],
        700,
    )


def _linear_site(c: Coefficients, vs30_m_s: float | Floats) -> Floats:
    """Eqs. 4 and 5 for weak motion."""
    return (c.a10 + c.b * SITE_N) * np.log(np.minimum(vs30_m_s, _limiting_vs30_m_s(c)) / c.vlin)


def _median_z1_m(vs30_m_s: Floats) -> Floats:
    """Eq. 17."""
    soil = 6.745 - 1.35 * np.log(np.maximum(vs30_m_s, 180) / 180)
    rock = 5.394 - 4.48 * np.log(vs30_m_s / 500)
    return np.exp(np.where(vs30_m_s <= 500, soil, rock))


def _soil_depth(c: Coefficients, s: Scenario) -> Floats:
    """Eqs. 16 and 18 to 20. Shallow soil never gives less than rock of 1000 m/s."""
    period_s = np.where(c.is_pgv, 1, c.period_s)
    median_m = _median_z1_m(s.vs30_m_s)
    z1_m = known_or(s.z1_m, median_m)
    e2 = -0.25 * np.log(s.vs30_m_s / 1000) * np.log(np.clip(period_s, 0.35, 2) / 0.35)
    floor = _linear_site(c, 1000) - _linear_site(c, s.vs30_m_s)
    shallow = np.maximum(e2 * np.log((z1_m + 50) / (median_m + 50)), floor)
    deep = 0.0625 * np.maximum(period_s - 2, 0) * np.log(np.maximum(z1_m, 200) / 200)
    return shallow * (s.vs30_m_s < 1000) + deep


def _within_event_on_rock(c: Coefficients, s: Scenario) -> Floats:
    """Eqs. 23 and 27."""
    small = np.where(s.vs30_measured, c.s1_measured, c.s1_inferred)
    large = np.where(s.vs30_measured, c.s2_measured, c.s2_inferred)
    linear = small + (large - small) * ramp(s.magnitude, 5, 7)
    return np.sqrt(linear**2 - _AMPLIFICATION_SIGMA**2)


def _between_event_on_rock(c: Coefficients, s: Scenario) -> Floats:
    """Eq. 28."""
    return c.s3 + (c.s4 - c.s3) * ramp(s.magnitude, 5, 7)


def _sigma(c: Coefficients, pga: Coefficients, s: Scenario, slope: Floats) -> Floats:
    """Eqs. 24 and 25, as corrected in the errata."""
    within_event = correlated_variance(
        _within_event_on_rock(c, s), _within_event_on_rock(pga, s), slope, c.rho
    )
    between_event = correlated_variance(
        _between_event_on_rock(c, s), _between_event_on_rock(pga, s), slope, c.rho
    )
    return np.sqrt(within_event + between_event + _AMPLIFICATION_SIGMA**2)
