"""Abrahamson, Silva and Kamai (2014), for main shocks."""

import math
from dataclasses import dataclass
from itertools import pairwise
from types import MappingProxyType

import numpy as np

from hazard._units import Floats
from hazard.gmm._model import Component
from hazard.gmm._terms import (
    between,
    blend,
    known_or,
    ramp,
    require_choice,
    soil_nonlinearity,
    z1_japan_m,
)
from hazard.gmm.coefficients import Coefficients, PublishedModel
from hazard.gmm.scenario import Scenario

_ROCK_VS30_M_S = 1180.0
_SITE_N = 1.5
_REGIONS = ("CHN", "JPN", "TWN")
# The centres of the paper's classes of Vs30 in Japan, whose terms are a36 to a42.
_JAPANESE_CLASSES_M_S = (150, 250, 350, 450, 600, 850, 1150)


@dataclass(frozen=True)
class AbrahamsonSilvaKamai2014(PublishedModel):
    """Shallow crustal earthquakes in active regions (NGA-West2).

    ``region`` is "CHN", "JPN" or "TWN"; without it, the model is for California.
    """

    region: str | None = None

    name = "ASK14"
    openquake_name = "AbrahamsonEtAl2014"
    citation = "Abrahamson, Silva and Kamai (2014), Earthquake Spectra 30(3), 1025-1055"
    table = "abrahamson_silva_kamai_2014"
    component = Component.ROTD50
    needs = (
        "magnitude", "rake_deg", "dip_deg", "ztor_km", "width_km",
        "rrup_km", "rx_km", "ry0_km", "vs30_m_s", "vs30_measured", "z1_m",
    )  # fmt: skip
    ranges = MappingProxyType({"magnitude": (3, 8.5), "rrup_km": (0, 300), "vs30_m_s": (180, 1500)})

    def __post_init__(self) -> None:
        if self.region is not None:
            require_choice(_REGIONS, region=self.region)

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        normal = c.a12 * (between(s.rake_deg, -150, -30) * ramp(s.magnitude, 4, 5))
        source = normal + c.a15 * ramp(s.ztor_km, 0, 20)
        before_soil = _base(c, s) + source + c.a13 * _hanging_wall_taper(s)
        rock = np.exp(before_soil + self._weak_motion(c, s, np.array(_ROCK_VS30_M_S)))
        nonlinear, slope = soil_nonlinearity(c.b, s.vs30_m_s / c.vlin, rock, c.c, _SITE_N)
        site = self._weak_motion(c, s, s.vs30_m_s) + _soil_depth(c, s, self.region) + nonlinear
        return before_soil + site, _sigma(c, s, slope, self.region)

    def _weak_motion(self, c: Coefficients, s: Scenario, vs30_m_s: Floats) -> Floats:
        """The linear site term, and what the region adds to it and to absorption."""
        # Amplification stops falling at a Vs30 that depends on the period.
        limit_m_s = np.where(c.period_s < 3, 1500 * np.maximum(c.period_s / 0.5, 1) ** -0.35, 800)
        ln_ratio = np.log(np.minimum(vs30_m_s, limit_m_s) / c.vlin)
        site = (c.a10 + c.b * _SITE_N) * ln_ratio
        if self.region is None:
            return site
        regional = c.beside("abrahamson_silva_kamai_2014_regional")
        if self.region == "TWN":
            return site + regional.a31 * ln_ratio + regional.a25 * s.rrup_km
        if self.region == "CHN":
            return site + regional.a28 * s.rrup_km
        return site + _japanese_site(regional, vs30_m_s) + regional.a29 * s.rrup_km


def _base(c: Coefficients, s: Scenario) -> Floats:
    """Magnitude and distance. Below M 5, only a linear term still follows the magnitude."""
    magnitude = np.maximum(s.magnitude, 5)
    excess = magnitude - c.m1
    scaling = (
        c.a1 + np.where(excess < 0, -0.1 * excess, -0.41 * excess) + c.a8 * (8.5 - magnitude) ** 2
    )
    small = c.a6 * (s.magnitude - magnitude)
    saturation_km = 1 + 3.5 * ramp(s.magnitude, 4, 5)
    ln_radius = 0.5 * np.log(s.rrup_km**2 + saturation_km**2)
    return scaling + small + (c.a2 + 0.275 * excess) * ln_radius + c.a17 * s.rrup_km


def _hanging_wall_taper(s: Scenario) -> Floats:
    """The product of five tapers, the last in its form for a known Ry0."""
    dip = (90 - np.maximum(s.dip_deg, 30)) / 45
    excess = s.magnitude - 6.5
    magnitude = (1 + 0.2 * excess - 0.8 * np.minimum(excess, 0) ** 2) * (s.magnitude > 5.5)
    breadths = s.rx_km / np.maximum(s.width_km * np.cos(np.radians(s.dip_deg)), 1e-9)
    across = np.where(breadths < 1, 0.25 + breadths * (1.5 - 0.75 * breadths), ramp(breadths, 3, 1))
    depth = 1 - ramp(s.ztor_km, 0, 10) ** 2
    along = ramp(s.ry0_km - s.rx_km * math.tan(math.radians(20)), 5, 0)
    return (dip * magnitude * depth) * (s.rx_km > 0) * across * along


def _japanese_site(c: Coefficients, vs30_m_s: Floats) -> Floats:
    """Linear between the centres of the classes. The first line goes on below them."""
    site = c.a36 + (c.a37 - c.a36) * (np.minimum(vs30_m_s, 250) - 150) / 100
    for number, (start, end) in enumerate(pairwise(_JAPANESE_CLASSES_M_S[1:]), 38):
        site = blend(site, vars(c)[f"a{number}"], vs30_m_s, start, end)
    return site


def _soil_depth(c: Coefficients, s: Scenario, region: str | None) -> Floats:
    """The slope is interpolated between the centres of the paper's classes of Vs30."""
    typical_m = ((s.vs30_m_s**4 + 610**4) / (1360**4 + 610**4)) ** (-7.67 / 4)
    if region == "JPN":
        typical_m = z1_japan_m(s.vs30_m_s, corner_m_s=412)
    slope = blend(c.a43, c.a44, s.vs30_m_s, 150, 250)
    slope = blend(slope, c.a45, s.vs30_m_s, 250, 400)
    slope = blend(slope, c.a46, s.vs30_m_s, 400, 700)
    return slope * np.log((known_or(s.z1_m, typical_m) + 10) / (typical_m + 10))


def _sigma(c: Coefficients, s: Scenario, slope: Floats, region: str | None) -> Floats:
    """Nonlinear soil narrows all scatter but that of its own amplification."""
    small = np.where(s.vs30_measured, c.s1_measured, c.s1_inferred)
    large = np.where(s.vs30_measured, c.s2_measured, c.s2_inferred)
    within_event = blend(small, large, s.magnitude, 4, 6)
    if region == "JPN":
        japan = c.beside("abrahamson_silva_kamai_2014_regional")
        within_event = blend(japan.s5, japan.s6, s.rrup_km, 30, 80)
    of_site = np.where(within_event < 0.4, 0.99 * within_event, 0.4)
    on_rock = within_event**2 - of_site**2 + blend(c.s3, c.s4, s.magnitude, 5, 7) ** 2
    return np.sqrt(on_rock * (1 + slope) ** 2 + of_site**2)


BRANCHES = {f"AbrahamsonEtAl2014Reg{code}": AbrahamsonSilvaKamai2014(code) for code in _REGIONS}
