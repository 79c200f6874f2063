"""Cauzzi, Faccioli, Vanini and Bianchini (2015): shallow crustal earthquakes worldwide."""

from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from hazard._checks import require_positive
from hazard._units import Floats
from hazard.gmm._model import Component
from hazard.gmm._terms import LN_10, eurocode_8_site, from_displacement_cm
from hazard.gmm.coefficients import Coefficients, PublishedModel, inputs
from hazard.gmm.scenario import Scenario


@dataclass(frozen=True)
class CauzziEtAl2014(PublishedModel):
    """The form with Vs30. ``adjustment_factor`` multiplies the median."""

    adjustment_factor: float = 1.0

    citation = (
        "Cauzzi, Faccioli, Vanini and Bianchini (2015), Bulletin of Earthquake Engineering 13(6), "
        "1587-1612"
    )
    table = "cauzzi_2014"
    component = Component.GEOMETRIC_MEAN
    needs = inputs("magnitude", "rake_deg", "rrup_km", "vs30_m_s")
    ranges = MappingProxyType({"magnitude": (4.5, 7.9), "rrup_km": (0, 150)})

    def __post_init__(self) -> None:
        require_positive(adjustment_factor=self.adjustment_factor)

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        source, sigma = c.c1 + c.m1 * s.magnitude + c.m2 * s.magnitude**2, c.sigma_any_style
        if "rake_deg" in self.needs:
            is_normal = (s.rake_deg > -150) & (s.rake_deg <= -30)
            is_reverse = (s.rake_deg > 30) & (s.rake_deg <= 150)
            style = np.select([is_normal, is_reverse], [c.normal, c.reverse], c.strike_slip)
            source, sigma = source + style, c.sigma
        # The paper gives PGV in cm/s and spectral displacement in cm. PGA is SA at 0.01 s.
        units = ~c.is_pgv * from_displacement_cm(np.maximum(c.period_s, 0.01))
        level = LN_10 * (source + self._site(c, s)) + units + np.log(self.adjustment_factor)
        return level + (c.r1 + c.r2 * s.magnitude) * np.log(s.rrup_km + c.r3), LN_10 * sigma

    def _site(self, c: Coefficients, s: Scenario) -> Floats:
        return c.bv * np.log10(s.vs30_m_s / c.va)


class CauzziEtAl2014NoSOF(CauzziEtAl2014):
    """The same, for an unknown style of faulting."""

    needs = inputs("magnitude", "rrup_km", "vs30_m_s")


class CauzziEtAl2014FixedVs30(CauzziEtAl2014):
    """The form with Vs30, whose reference is held at 800 m/s."""

    def _site(self, c: Coefficients, s: Scenario) -> Floats:
        return c.bv800 * np.log10(s.vs30_m_s / 800)


class CauzziEtAl2014FixedVs30NoSOF(CauzziEtAl2014FixedVs30):
    """The same, for an unknown style of faulting."""

    needs = CauzziEtAl2014NoSOF.needs


class CauzziEtAl2014Eurocode8(CauzziEtAl2014):
    """The form with the ground types of Eurocode 8."""

    def _site(self, c: Coefficients, s: Scenario) -> Floats:
        return eurocode_8_site(c, s.vs30_m_s)


class CauzziEtAl2014Eurocode8NoSOF(CauzziEtAl2014Eurocode8):
    """The same, for an unknown style of faulting."""

    needs = CauzziEtAl2014NoSOF.needs
