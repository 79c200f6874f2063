"""Boore, Stewart, Seyhan and Atkinson (2014)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from hazard._units import Floats
from hazard.gmm._model import Component
from hazard.gmm._terms import (
    NO_TERM,
    blend,
    faulting_style,
    hinged_magnitude,
    known_or,
    ramp,
    require_choice,
    spreading_and_absorption,
    z1_chiou_youngs_2014_m,
    z1_japan_m,
)
from hazard.gmm.coefficients import Coefficients, PublishedModel, inputs
from hazard.gmm.scenario import Scenario

_REGIONAL = "boore_2014_regional"
_TYPICAL_DEPTH_M: dict[str, Callable[[Floats], Floats]] = {
    "CAL": z1_chiou_youngs_2014_m,
    "JPN": z1_japan_m,
}


class BooreForm(PublishedModel):
    """The equations that the authors' horizontal and vertical models share."""

    needs = inputs("magnitude", "rake_deg", "rjb_km", "vs30_m_s")

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        site = c.c * np.log(np.minimum(s.vs30_m_s, c.vc) / 760) + self._basin(c, s)
        mean = self._on_rock(c, s) + site
        if (s.vs30_m_s < 760).any():
            rock_g = np.exp(self._on_rock(self._pga_coefficients(s), s))
            mean += _nonlinear_slope(c, s.vs30_m_s) * np.log(1 + rock_g / 0.1)
        between_events, within_event = scatter_2014(c, s)
        return mean, np.sqrt(within_event**2 + between_events**2)

    def _on_rock(self, c: Coefficients, s: Scenario) -> Floats:
        """The event and path terms, for Vs30 = 760 m/s."""
        source = self._style(c, s) + hinged_magnitude(s.magnitude - c.mh, c.e4, c.e5, c.e6)
        return source + spreading_and_absorption(c, s.magnitude, s.rjb_km)

    def _style(self, c: Coefficients, s: Scenario) -> Floats:
        return faulting_style(s.rake_deg, c.e1, c.e2, c.e3)

    def _basin(self, c: Coefficients, s: Scenario) -> Floats:
        return NO_TERM


@dataclass(frozen=True)
class Boore2014(BooreForm):
    """Shallow crustal earthquakes in active regions (NGA-West2), with the global absorption.

    Parameters
    ----------
    region
        "CAL" or "JPN" for a basin term with the typical depths of California or Japan.
    sof
        False where the style of faulting is unknown.
    """

    region: str = "nobasin"
    sof: bool = True

    name = "BSSA14"
    openquake_name = "BooreEtAl2014"
    citation = "Boore, Stewart, Seyhan and Atkinson (2014), Earthquake Spectra 30(3), 1057-1085"
    table = "boore_2014"
    component = Component.ROTD50
    ranges = MappingProxyType({"magnitude": (3, 8.5), "rjb_km": (0, 400), "vs30_m_s": (150, 1500)})
    # "high" or "low", where a region's quality factor differs from the global one.
    quality = ""

    def __post_init__(self) -> None:
        require_choice(("nobasin", *_TYPICAL_DEPTH_M), region=self.region)
        needs = [name for name in BooreForm.needs if self.sof or name != "rake_deg"]
        vars(self)["needs"] = (*needs, "z1_m") if self.region != "nobasin" else tuple(needs)

    def _on_rock(self, c: Coefficients, s: Scenario) -> Floats:
        if self.quality:
            c = Coefficients(**vars(c) | {"c3": c.c3 + c.beside(_REGIONAL).of("dc3", self.quality)})
        return super()._on_rock(c, s)

    def _style(self, c: Coefficients, s: Scenario) -> Floats:
        return super()._style(c, s) if self.sof else c.beside(_REGIONAL).e0

    def _basin(self, c: Coefficients, s: Scenario) -> Floats:
        if self.region == "nobasin":
            return NO_TERM
        basin, typical_m = c.beside(_REGIONAL), _TYPICAL_DEPTH_M[self.region](s.vs30_m_s)
        excess_km = (known_or(s.z1_m, typical_m) - typical_m) / 1000
        return np.where(c.period_s < 0.65, 0, np.minimum(basin.f6 * excess_km, basin.f7))


class BooreEtAl2014HighQ(Boore2014):
    """With the weak absorption of China and Turkey."""

    quality = "high"


class BooreEtAl2014LowQ(Boore2014):
    """With the strong absorption of Italy and Japan."""

    quality = "low"


def _nonlinear_slope(c: Coefficients, vs30_m_s: Floats) -> Floats:
    """The paper's f2."""
    return c.f4 * (np.exp(c.f5 * (np.minimum(vs30_m_s, 760) - 360)) - np.exp(c.f5 * (760 - 360)))


def scatter_2014(c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
    """Between events, and within one. The latter grows with distance, and falls on soft soil."""
    far = np.log(np.clip(s.rjb_km, c.r1, c.r2) / c.r1) * (c.dphi_r / np.log(c.r2 / c.r1))
    soft = c.dphi_v * ramp(np.log(s.vs30_m_s), math.log(300), math.log(225))
    within_event = blend(c.phi1, c.phi2, s.magnitude, 4.5, 5.5) - soft + far
    return blend(c.tau1, c.tau2, s.magnitude, 4.5, 5.5), within_event


BRANCHES = {
    form.openquake_name + basin + style: form(region, sof=not style)
    for form in (Boore2014, BooreEtAl2014HighQ, BooreEtAl2014LowQ)
    for basin, region in {"": "nobasin", "CaliforniaBasin": "CAL", "JapanBasin": "JPN"}.items()
    for style in ("", "NoSOF")
    if basin or style
}
