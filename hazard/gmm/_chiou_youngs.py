"""Chiou and Youngs (2008) and its update of 2014, for main shocks."""

from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from hazard._units import Floats
from hazard.gmm._model import Component
from hazard.gmm._terms import (
    between,
    blend,
    known_or,
    require_choice,
    within,
    z1_chiou_youngs_2008_m,
    z1_chiou_youngs_2014_m,
    z1_japan_m,
)
from hazard.gmm.coefficients import Coefficients, PublishedModel, inputs
from hazard.gmm.scenario import Scenario

_ROCK_VS30_M_S = 1130.0
_FLAT_BEYOND = 80  # 1 / cosh is nil by then, and cosh still fits single precision
_NEEDS = (
    "magnitude", "rake_deg", "dip_deg", "ztor_km",
    "rrup_km", "rjb_km", "rx_km", "vs30_m_s", "vs30_measured", "z1_m",
)  # fmt: skip


class ChiouYoungs2008(PublishedModel):
    """Shallow crustal earthquakes in active regions (NGA-West1)."""

    name = "CY08"
    openquake_name = "ChiouYoungs2008"
    citation = "Chiou and Youngs (2008), Earthquake Spectra 24(1), 173-215"
    table = "chiou_youngs_2008"
    component = Component.GMROTI50
    needs: tuple[str, ...] = _NEEDS
    ranges = MappingProxyType({"magnitude": (4, 8.5), "rrup_km": (0, 200), "vs30_m_s": (150, 1500)})

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        mean, gain = self._mean_and_gain(c, s)
        return mean, _sigma(c, s, gain, large_magnitude=7)

    def _mean_and_gain(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        style = c.c1a * within(s.rake_deg, 30, 150) + c.c1b * within(s.rake_deg, -120, -60)
        source = _magnitude(c, s) + style + c.c7 * (s.ztor_km - 4)
        ln_rock = source + _distance(c, s) + _hanging_wall_2008(c, s)
        soil, gain = _soil(c, s, ln_rock)
        return ln_rock + soil + _sediment_depth_2008(c, s), gain


@dataclass(frozen=True)
class ChiouYoungs2014(PublishedModel):
    """Shallow crustal earthquakes in active regions (NGA-West2), with average directivity.

    ``region`` is "CAL" for California, "JPN", "ITA", or "WEN" for the Wenchuan earthquake. As in
    OpenQuake, all have the sigma of California.
    """

    region: str = "CAL"

    name = "CY14"
    openquake_name = "ChiouYoungs2014"
    citation = "Chiou and Youngs (2014), Earthquake Spectra 30(3), 1117-1153"
    table = "chiou_youngs_2014"
    component = Component.ROTD50
    needs = inputs(*_NEEDS)
    ranges = MappingProxyType(
        {"magnitude": (3.5, 8.5), "rrup_km": (0, 300), "ztor_km": (0, 20), "vs30_m_s": (180, 1500)}
    )

    def __post_init__(self) -> None:
        require_choice(("CAL", "JPN", "ITA", "WEN"), region=self.region)

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        mean, gain = _mean_2014(c, s, self.region)
        short = c.is_sa & (c.period_s <= 0.3)
        if short.any():  # the authors hold short-period SA at or above PGA
            ln_pga, _ = _mean_2014(self._pga_coefficients(s), s, self.region)
            np.maximum(mean, ln_pga, out=mean, where=short)
        return mean, _sigma(c, s, gain, large_magnitude=6.5)


class ChiouYoungs2014PEER(ChiouYoungs2014):
    """With the constant sigma of PEER's tests of hazard programs."""

    needs = tuple(name for name in _NEEDS if name != "vs30_measured")

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        return super()._equations(c, s)[0], np.array(0.65)


def _cosh(x: Floats) -> Floats:
    """NumPy's own is not vectorised, and is several times as slow."""
    rising = np.exp(x)
    return 0.5 * (rising + 1 / rising)


def _magnitude(c: Coefficients, s: Scenario) -> Floats:
    """A slope of c3 for small earthquakes, which bends to 1.06 around the magnitude cm."""
    bend = np.log(1 + np.exp(c.cn * (c.cm - s.magnitude)))
    return c.c1 + 1.06 * (s.magnitude - 6) + (1.06 - c.c3) / c.cn * bend


def _distance(c: Coefficients, s: Scenario, absorption_factor: float | Floats = 1) -> Floats:
    """Spreading of -2.1 near the source and -0.5 beyond 50 km, and absorption."""
    saturation_km = c.c5 * _cosh(c.c6 * np.maximum(s.magnitude - c.chm, 0))
    spreading = -2.1 * np.log(s.rrup_km + saturation_km) + 0.8 * np.log(s.rrup_km**2 + 50**2)
    absorption = c.cg1 + c.cg2 / _cosh(np.maximum(s.magnitude - c.cg3, 0))
    return spreading + (absorption_factor * absorption) * s.rrup_km


def _soil(c: Coefficients, s: Scenario, ln_rock: Floats) -> tuple[Floats, Floats]:
    """The site term, and the slope of ln surface motion against ln rock motion."""
    vs30_m_s = np.minimum(s.vs30_m_s, _ROCK_VS30_M_S)
    b = c.phi2 * (np.exp(c.phi3 * (vs30_m_s - 360)) - np.exp(c.phi3 * (_ROCK_VS30_M_S - 360)))
    level = 1 + np.exp(ln_rock) / c.phi4
    return c.phi1 * np.log(vs30_m_s / _ROCK_VS30_M_S) + b * np.log(level), (1 + b) - b / level


def _sigma(c: Coefficients, s: Scenario, gain: Floats, large_magnitude: float) -> Floats:
    between_event = blend(c.tau1, c.tau2, s.magnitude, 5, large_magnitude)
    within_event = blend(c.sigma1, c.sigma2, s.magnitude, 5, large_magnitude)
    of_site = within_event**2 * np.where(s.vs30_measured, 0.7, c.sigma3)
    return np.sqrt(gain**2 * (between_event**2 + within_event**2) + of_site)


def _hanging_wall_2008(c: Coefficients, s: Scenario) -> Floats:
    across_km = np.maximum(s.rx_km, 0) * np.cos(np.radians(s.dip_deg)) ** 2
    nearness = 1 - np.sqrt(s.rjb_km**2 + s.ztor_km**2) / (s.rrup_km + 0.001)
    return c.c9 * np.tanh(across_km / c.c9a) * nearness


def _sediment_depth_2008(c: Coefficients, s: Scenario) -> Floats:
    z1_m = known_or(s.z1_m, z1_chiou_youngs_2008_m(s.vs30_m_s))
    deep = c.phi5 * (1 - 1 / _cosh(np.clip(c.phi6 * (z1_m - c.phi7), 0, _FLAT_BEYOND)))
    return deep + c.phi8 / _cosh(np.clip(0.15 * (z1_m - 15), 0, _FLAT_BEYOND))


def _mean_2014(c: Coefficients, s: Scenario, region: str) -> tuple[Floats, Floats]:
    path = _distance(c, s, _absorption_factor(c, s, region))
    ln_rock = _source_2014(c, s) + path + _hanging_wall_2014(c, s)
    typical_m, depth_scale_m = z1_chiou_youngs_2014_m(s.vs30_m_s), 300
    if region == "JPN":
        c = Coefficients(**vars(c) | vars(c.beside("chiou_youngs_2014_regional")))
        typical_m, depth_scale_m = z1_japan_m(s.vs30_m_s), 800
    soil, gain = _soil(c, s, ln_rock)
    # A depth of zero counts as unknown, as it does in OpenQuake.
    excess_m = np.where(s.z1_m > 0, s.z1_m - typical_m, 0)
    return ln_rock + soil + c.phi5 * (1 - np.exp(-excess_m / depth_scale_m)), gain


def _absorption_factor(c: Coefficients, s: Scenario, region: str) -> float | Floats:
    """That of Japan and Italy holds for the magnitudes of their records, 6 to 6.9."""
    if region == "CAL":
        return 1.0
    regional = c.beside("chiou_youngs_2014_regional")
    if region == "WEN":
        return regional.wenchuan
    return np.where(between(s.magnitude, 6, 6.9), regional.japan_italy, 1)


def _source_2014(c: Coefficients, s: Scenario) -> Floats:
    """Magnitude, style, dip, and the depth beyond what is typical of that magnitude and style."""
    is_reverse, is_normal = within(s.rake_deg, 30, 150), within(s.rake_deg, -120, -60)
    smallness = 1 / _cosh(2 * np.maximum(s.magnitude - 4.5, 0))
    style = (c.c1a + c.c1c * smallness) * is_reverse + (c.c1b + c.c1d * smallness) * is_normal
    root_depth = np.where(
        is_reverse,
        2.704 - 1.226 * np.maximum(s.magnitude - 5.849, 0),
        2.673 - 1.136 * np.maximum(s.magnitude - 4.970, 0),
    )
    depth = (c.c7 + c.c7b * smallness) * (s.ztor_km - np.maximum(root_depth, 0) ** 2)
    dip = c.c11b * smallness * np.cos(np.radians(s.dip_deg)) ** 2
    return _magnitude(c, s) + style + depth + dip


def _hanging_wall_2014(c: Coefficients, s: Scenario) -> Floats:
    nearness = 1 - np.sqrt(s.rjb_km**2 + s.ztor_km**2) / (s.rrup_km + 1)
    position = c.c9a + (1 - c.c9a) * np.tanh(s.rx_km / c.c9b)
    return c.c9 * position * ((s.rx_km >= 0) * np.cos(np.radians(s.dip_deg)) * nearness)


BRANCHES = {
    f"ChiouYoungs2014{name}": ChiouYoungs2014(code)
    for name, code in {"Japan": "JPN", "Italy": "ITA", "Wenchuan": "WEN"}.items()
}
