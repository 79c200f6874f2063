"""Akkar, Sandıkkaya and Bommer (2014), and the model of Kale et al. (2015) in the same form."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from hazard._checks import require_positive
from hazard._units import Floats
from hazard.gmm._model import Component
from hazard.gmm._terms import between, blend, soil_nonlinearity
from hazard.gmm.coefficients import Coefficients, PublishedModel, inputs
from hazard.gmm.scenario import Scenario


@dataclass(frozen=True)
class AkkarEtAlRjb2014(PublishedModel):
    """Europe and the Middle East. ``adjustment_factor`` multiplies the median."""

    adjustment_factor: float = 1.0

    citation = (
        "Akkar, Sandıkkaya and Bommer (2014), Bulletin of Earthquake Engineering 12(1), 359-387"
    )
    table = "akkar_2014_rjb"
    component = Component.GEOMETRIC_MEAN
    needs = inputs("magnitude", "rake_deg", "rjb_km", "vs30_m_s")
    ranges = MappingProxyType({"magnitude": (4, 8), "rjb_km": (0, 200), "vs30_m_s": (150, 1200)})
    distance = "rjb_km"

    def __post_init__(self) -> None:
        require_positive(adjustment_factor=self.adjustment_factor)

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        site = _site(c.b1, c.b2, s.vs30_m_s, lambda: self._on_rock(self._pga_coefficients(s), s))
        mean = self._on_rock(c, s) + (site + math.log(self.adjustment_factor))
        return mean, np.hypot(c.phi, c.tau)

    def _on_rock(self, c: Coefficients, s: Scenario) -> Floats:
        terms = (c.a1, c.a2, c.a3, c.a4, c.a5, c.a6, c.a7, c.a8, c.a9)
        return _source_and_spreading(terms, s, getattr(s, self.distance), hinge=6.75)


class AkkarEtAlRepi2014(AkkarEtAlRjb2014):
    """The form for the distance to the epicentre."""

    table = "akkar_2014_repi"
    needs = inputs("magnitude", "rake_deg", "repi_km", "vs30_m_s")
    ranges = MappingProxyType({"magnitude": (4, 8), "repi_km": (0, 200), "vs30_m_s": (150, 1200)})
    distance = "repi_km"


class AkkarEtAlRhyp2014(AkkarEtAlRjb2014):
    """The form for the distance to the hypocentre."""

    table = "akkar_2014_rhypo"
    needs = inputs("magnitude", "rake_deg", "rhypo_km", "vs30_m_s")
    ranges = MappingProxyType({"magnitude": (4, 8), "rhypo_km": (0, 200), "vs30_m_s": (150, 1200)})
    distance = "rhypo_km"


class KaleEtAl2015Turkey(PublishedModel):
    """Shallow crustal earthquakes in Turkey."""

    citation = (
        "Kale, Akkar, Ansari and Hamzehloo (2015), Bulletin of the Seismological Society of "
        "America 105(2A), 963-980"
    )
    table = "kale_2015_turkey"
    component = Component.GEOMETRIC_MEAN
    needs = ("magnitude", "rake_deg", "rjb_km", "vs30_m_s")
    ranges = MappingProxyType({"magnitude": (4, 8), "rjb_km": (0, 200), "vs30_m_s": (150, 1200)})
    hinge_magnitude = 6.75

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        site = _site(c.sb1, c.sb2, s.vs30_m_s, lambda: self._on_rock(self._pga_coefficients(s), s))
        weight = blend(c.a1, c.a2, s.magnitude, 6, 6.5)
        return self._on_rock(c, s) + site, weight * np.hypot(c.sd1, c.sd2)

    def _on_rock(self, c: Coefficients, s: Scenario) -> Floats:
        terms = (c.b1, c.b2, c.b3, c.b4, c.b5, c.b6, c.b7, c.b8, c.b9)
        absorption = c.b10 * np.maximum(s.rjb_km - 80, 0)
        return _source_and_spreading(terms, s, s.rjb_km, self.hinge_magnitude) + absorption


class KaleEtAl2015Iran(KaleEtAl2015Turkey):
    """Shallow crustal earthquakes in Iran."""

    table = "kale_2015_iran"
    hinge_magnitude = 7.0


def _source_and_spreading(
    terms: tuple[Floats, ...], s: Scenario, distance_km: Floats, hinge: float
) -> Floats:
    """Equation 2 of Akkar et al., for Vs30 = 750 m/s."""
    a1, a2, a3, a4, a5, a6, a7, a8, a9 = terms
    excess = s.magnitude - hinge
    scaling = a1 + np.where(excess <= 0, a2, a7) * excess + a3 * (8.5 - s.magnitude) ** 2
    style = a8 * between(s.rake_deg, -135, -45) + a9 * between(s.rake_deg, 45, 135)
    return scaling + style + 0.5 * (a4 + a5 * excess) * np.log(distance_km**2 + a6**2)


def _site(
    linear: Floats, nonlinear: Floats, vs30_m_s: Floats, ln_rock_g: Callable[[], Floats]
) -> Floats:
    """The site term of Sandıkkaya, Akkar and Bard (2013)."""
    ratio = np.minimum(vs30_m_s, 1000) / 750
    site = linear * np.log(ratio)
    if (ratio >= 1).all():
        return site
    softening, _ = soil_nonlinearity(
        np.ones_like(ratio), ratio, np.exp(ln_rock_g()), c_g=2.5, n=3.2
    )
    return site + nonlinear * softening
