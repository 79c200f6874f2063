"""Campbell and Bozorgnia (2014)."""

import math
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from hazard._units import Floats
from hazard.gmm._model import Component
from hazard.gmm._terms import (
    SITE_N,
    between,
    blend,
    correlated_variance,
    known_or,
    ramp,
    soil_nonlinearity,
    z2p5_california_km,
)
from hazard.gmm.coefficients import Coefficients, PublishedModel
from hazard.gmm.scenario import Scenario

_ROCK_VS30_M_S = 1100.0
_AMPLIFICATION_SIGMA = 0.3


@dataclass(frozen=True)
class CampbellBozorgnia2014(PublishedModel):
    """Shallow crustal earthquakes in active regions (NGA-West2), with California's absorption.

    ``SJ`` is true for the site and basin terms of Japan.
    """

    SJ: bool = False

    name = "CB14"
    openquake_name = "CampbellBozorgnia2014"
    citation = "Campbell and Bozorgnia (2014), Earthquake Spectra 30(3), 1087-1115"
    table = "campbell_bozorgnia_2014"
    component = Component.ROTD50
    needs = (
        "magnitude", "rake_deg", "dip_deg", "ztor_km", "width_km", "hypo_depth_km",
        "rrup_km", "rjb_km", "rx_km", "vs30_m_s", "z2p5_km",
    )  # fmt: skip
    ranges = MappingProxyType(
        {"magnitude": (3.3, 8.5), "rrup_km": (0, 300), "ztor_km": (0, 20), "vs30_m_s": (150, 1500)}
    )
    # "high" or "low", where a region's quality factor differs from California's.
    quality = ""

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        pga = self._pga_coefficients(s)
        pga_before_site = _source_and_path(pga, s, self.quality)
        rock_m_s = np.array(_ROCK_VS30_M_S, s.vs30_m_s.dtype)
        rock_g = np.exp(pga_before_site + self._linear_site(pga, rock_m_s, np.nan))
        pga_nonlinear, _ = soil_nonlinearity(pga.k2, s.vs30_m_s / pga.k1, rock_g)
        ln_pga = pga_before_site + (self._linear_site(pga, s.vs30_m_s, s.z2p5_km) + pga_nonlinear)
        nonlinear, slope = soil_nonlinearity(c.k2, s.vs30_m_s / c.k1, rock_g)
        mean = _source_and_path(c, s, self.quality) + (
            self._linear_site(c, s.vs30_m_s, s.z2p5_km) + nonlinear
        )
        # The authors hold short-period SA at or above PGA.
        np.maximum(mean, ln_pga, out=mean, where=c.is_sa & (c.period_s < 0.25))
        return mean, _sigma(c, pga, s, slope)

    def _linear_site(
        self, c: Coefficients, vs30_m_s: float | Floats, z2p5_km: float | Floats
    ) -> Floats:
        """Weak-motion response of the soil and the basin. An unknown depth follows from Vs30."""
        ln_vs30 = np.log(vs30_m_s)
        soil = (c.c11 + c.k2 * SITE_N) * (ln_vs30 - np.log(c.k1))
        if not self.SJ:
            return soil + basin_term_2014(c, vs30_m_s, z2p5_km)
        japan = c.beside("campbell_bozorgnia_2014_regional")
        depth_km = known_or(z2p5_km, np.exp(5.359 - 1.102 * ln_vs30))
        soil = soil + (japan.c13 + c.k2 * SITE_N) * (ln_vs30 - np.log(c.k1))
        softest = (japan.c12 + c.k2 * SITE_N) * np.minimum(ln_vs30 - math.log(200), 0)
        shallow = japan.c15 * np.minimum(depth_km - 1, 0)
        return soil + softest + shallow + basin_term_2014(c, vs30_m_s, depth_km)


class CampbellBozorgnia2014HighQ(CampbellBozorgnia2014):
    """With the weak absorption of eastern China."""

    quality = "high"


class CampbellBozorgnia2014LowQ(CampbellBozorgnia2014):
    """With the strong absorption of Japan and Italy."""

    quality = "low"


def _source_and_path(c: Coefficients, s: Scenario, quality: str) -> Floats:
    spreading = 0.5 * (c.c5 + c.c6 * s.magnitude) * np.log(s.rrup_km**2 + c.c7**2)
    regional = c.beside("campbell_bozorgnia_2014_regional").of("dc20", quality) if quality else 0
    absorption = (c.c20 + regional) * np.maximum(s.rrup_km - 80, 0)
    return _source(c, s) + spreading + absorption + _hanging_wall(c, s)


def _source(c: Coefficients, s: Scenario) -> Floats:
    """Magnitude, style of faulting, hypocentral depth and dip."""
    hinges = ((c.c2, 4.5), (c.c3, 5.5), (c.c4, 6.5))
    bends = sum(slope * np.maximum(s.magnitude - hinge, 0) for slope, hinge in hinges)
    style = c.c8 * between(s.rake_deg, 30, 150) + c.c9 * between(s.rake_deg, -150, -30)
    depth = (np.clip(s.hypo_depth_km, 7, 20) - 7) * blend(c.c17, c.c18, s.magnitude, 5.5, 6.5)
    style_or_dip = blend(c.c19 * s.dip_deg, style, s.magnitude, 4.5, 5.5)
    return c.c0 + c.c1 * s.magnitude + bends + style_or_dip + depth


def _hanging_wall(c: Coefficients, s: Scenario) -> Floats:
    breadth_km = np.maximum(s.width_km * np.cos(np.radians(s.dip_deg)), 1e-9)
    reach_km = 62 * s.magnitude - 350 - breadth_km
    above = s.rx_km / breadth_km
    beyond = (s.rx_km - breadth_km) / np.where(reach_km == 0, 1e-9, reach_km)
    across = np.where(
        above < 1,
        c.h1 + above * (c.h2 + c.h3 * above),
        np.maximum(1 + beyond * (c.h5 + c.h6 * beyond), 0),
    )
    nearness = (s.rx_km >= 0) * (1 - s.rjb_km / np.maximum(s.rrup_km, 1e-9))
    magnitude = ramp(s.magnitude, 5.5, 6.5) * (1 + c.a2 * (s.magnitude - 6.5))
    depth_and_dip = np.maximum(1 - 0.06 * s.ztor_km, 0) * (90 - s.dip_deg) / 45
    return (c.c10 * magnitude * depth_and_dip) * across * nearness


def basin_term_2014(c: Coefficients, vs30_m_s: float | Floats, z2p5_km: float | Floats) -> Floats:
    """Zero for depths of 1 to 3 km. An unknown depth is that of California, by Vs30."""
    depth_km = known_or(z2p5_km, z2p5_california_km(vs30_m_s))
    shallow = c.c14 * np.minimum(depth_km - 1, 0)
    deep = c.c16 * c.k3 * math.exp(-0.75) * (1 - np.exp(-0.25 * np.maximum(depth_km - 3, 0)))
    return shallow + deep


def _scatter_on_rock(c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
    """Between events, and within one at the base of the soil."""
    within_event = blend(c.phi1, c.phi2, s.magnitude, 4.5, 5.5)
    at_base = np.sqrt(within_event**2 - _AMPLIFICATION_SIGMA**2)
    return blend(c.tau1, c.tau2, s.magnitude, 4.5, 5.5), at_base


def _sigma(c: Coefficients, pga: Coefficients, s: Scenario, slope: Floats) -> Floats:
    pairs = zip(_scatter_on_rock(c, s), _scatter_on_rock(pga, s), strict=True)
    variance = sum(
        correlated_variance(of_measure, of_pga, slope, c.rho) for of_measure, of_pga in pairs
    )
    return np.sqrt(variance + _AMPLIFICATION_SIGMA**2)


BRANCHES = {
    f"{form.openquake_name}JapanSite": form(SJ=True)
    for form in (CampbellBozorgnia2014, CampbellBozorgnia2014HighQ, CampbellBozorgnia2014LowQ)
}
