"""Abrahamson and Gülerce (2020): NGA-Subduction."""

import math
from dataclasses import dataclass
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from hazard._units import Floats
from hazard.gmm._model import Component
from hazard.gmm._terms import (
    NO_TERM,
    SITE_N,
    correlated_variance,
    known_or,
    ramp,
    require_choice,
    soil_nonlinearity,
)
from hazard.gmm.coefficients import Coefficients, PublishedModel, inputs
from hazard.gmm.scenario import Scenario


class _Region(NamedTuple):
    name: str
    slab_corner_magnitude: float
    # Of how many parts the scatter within an event is made.
    scatter_parts: int


# In the order of the paper's coefficients: a17 to a23, a24 to a30 and a31 to a37.
_REGIONS = {
    "USA-AK": _Region("Alaska", 7.9, 1),
    "CAS": _Region("Cascadia", 7.1, 1),
    "CAM": _Region("CentralAmericaMexico", 7.4, 2),
    "JPN": _Region("Japan", 7.6, 3),
    "NZL": _Region("NewZealand", 8.0, 1),
    "SAM": _Region("SouthAmerica", 7.5, 3),
    "TWN": _Region("Taiwan", 7.7, 1),
    "GLO": _Region("", 7.5, 1),
}
_TAU = 0.47
_AMPLIFICATION_SIGMA = 0.3


@dataclass(frozen=True)
class AbrahamsonGulerce2020SInter(PublishedModel):
    """Earthquakes on a subduction interface. Cascadia and Japan have a basin term.

    Parameters
    ----------
    region
        "GLO" for the global model, "USA-AK", "CAS", "CAM", "JPN", "NZL", "SAM" or "TWN".
    ergodic
        False for the single-station sigma.
    apply_usa_adjustment
        Whether Alaska and Cascadia take the authors' adjustment towards the global model.
    sigma_mu_epsilon
        The shift of the median, in epistemic standard deviations of the global model.
    """

    region: str = "GLO"
    ergodic: bool = True
    apply_usa_adjustment: bool = False
    sigma_mu_epsilon: float = 0.0

    citation = "Abrahamson and Gülerce (2020), PEER Report 2020/25"
    table = "abrahamson_gulerce_2020"
    component = Component.ROTD50
    needs = inputs("magnitude", "rrup_km", "vs30_m_s")
    ranges = MappingProxyType({"magnitude": (6, 9.5), "rrup_km": (0, 500), "vs30_m_s": (150, 1500)})

    def __post_init__(self) -> None:
        require_choice(_REGIONS, region=self.region)
        if self.region in ("CAS", "JPN"):
            vars(self)["needs"] = (*type(self).needs, "z2p5_km")

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        pga, vs30_m_s = self._pga_coefficients(s), np.minimum(s.vs30_m_s, 1000)
        rock_g = np.exp(self._before_site(pga, s) + self._linear_site(pga, np.array(1000.0)))
        nonlinear, slope = soil_nonlinearity(c.b, vs30_m_s / c.vlin, rock_g)
        site = self._linear_site(c, vs30_m_s) + self._basin(c, s) + nonlinear
        mean = self._before_site(c, s) + site
        if self.sigma_mu_epsilon:
            hundreds = np.clip(s.rrup_km, 50, 500) / 100
            mean += self.sigma_mu_epsilon * (c.e1 + c.e2 * hundreds + c.e3 * hundreds**2)
        return mean, self._sigma(c, s, slope)

    def _regional(self, c: Coefficients, first: int) -> Floats:
        """The region's coefficient in the series that starts at a number."""
        if self.region == "GLO":
            return NO_TERM
        return vars(c)[f"a{first + list(_REGIONS).index(self.region)}"]

    def _before_site(self, c: Coefficients, s: Scenario) -> Floats:
        constant = c.a1 if self.region == "GLO" else self._regional(c, 31)
        if self.apply_usa_adjustment and self.region in ("USA-AK", "CAS"):
            constant = constant + c.of("adjust", _REGIONS[self.region].name)
        source, steeper = self._source(c, s)
        slope = c.a2 + c.a16 * (self.region == "TWN") + steeper + 0.1 * (s.magnitude - 7)
        spreading = slope * np.log(s.rrup_km + 10 * np.exp(0.4 * (s.magnitude - 6)))
        absorption = (c.a6 + self._regional(c, 24)) * s.rrup_km
        return constant + source + c.a13 * (10 - s.magnitude) ** 2 + spreading + absorption

    def _source(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        """What this kind of earthquake adds to the level, and to the slope of spreading."""
        return 0.73 * np.minimum(s.magnitude - c.c1i, 0), NO_TERM

    def _linear_site(self, c: Coefficients, vs30_m_s: Floats) -> Floats:
        return (c.a12 + self._regional(c, 17) + c.b * SITE_N) * np.log(vs30_m_s / c.vlin)

    def _basin(self, c: Coefficients, s: Scenario) -> Floats:
        if self.region == "CAS":
            ln_typical_m = np.clip(8.52 - 0.88 * np.log(s.vs30_m_s / 200), 7.6, 8.52)
            return c.a39 * np.maximum(_excess_depth(s, ln_typical_m), 0)
        if self.region == "JPN":
            ln_typical_m = np.clip(7.3 - 2.066 * np.log(s.vs30_m_s / 170), 4.1, 7.3)
            return c.a41 * np.maximum(_excess_depth(s, ln_typical_m), -2)
        return NO_TERM

    def _sigma(self, c: Coefficients, s: Scenario, slope: Floats) -> Floats:
        pga, parts = self._pga_coefficients(s), _REGIONS[self.region].scatter_parts
        variance, of_pga = (_linear_variance(row, s.rrup_km, parts) for row in (c, pga))
        if not self.ergodic:
            variance = variance - c.of("phi_s2s", parts) ** 2
            of_pga = of_pga - pga.of("phi_s2s", parts) ** 2
        at_base, pga_at_base = (
            np.sqrt(np.maximum(whole - _AMPLIFICATION_SIGMA**2, 0)) for whole in (variance, of_pga)
        )
        carried = slope * pga_at_base
        within_event = variance + carried * (carried + 2 * c.rho_within * at_base)
        tau = np.array(_TAU)
        return np.sqrt(within_event + correlated_variance(tau, tau, slope, c.rho_between))


class AbrahamsonGulerce2020SSlab(AbrahamsonGulerce2020SInter):
    """Earthquakes inside a subducting slab."""

    needs = inputs("magnitude", "ztor_km", "rrup_km", "vs30_m_s")
    ranges = MappingProxyType(
        {"magnitude": (5, 8), "rrup_km": (0, 500), "ztor_km": (0, 200), "vs30_m_s": (150, 1500)}
    )

    def _source(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        corner = _REGIONS[self.region].slab_corner_magnitude
        depth = np.where(s.ztor_km <= 50, c.a8, c.a11) * (np.minimum(s.ztor_km, 200) - 50)
        return c.a10 + 1.07 * (np.minimum(s.magnitude, corner) - 7.5) + depth, c.a14


def _excess_depth(s: Scenario, ln_typical_m: Floats) -> Floats:
    typical_m = np.exp(ln_typical_m)
    return np.log((known_or(1000 * s.z2p5_km, typical_m) + 50) / (typical_m + 50))


def _linear_variance(c: Coefficients, rrup_km: Floats, parts: int) -> Floats:
    """Within an event, on linear soil. Some regions have more of it around 0.1 s."""
    variance = np.minimum(c.d1 + c.d2 * np.maximum(rrup_km - 150, 0) / 300, c.d1 + c.d2)
    if parts >= 2:
        far = ramp(rrup_km, 225, 450)
        dip = np.clip(1 - 0.0036 * (rrup_km - 250), 0.28, 1)
        variance = variance + (0.109 + 0.062 * far + 0.47 * far**2) * _plateau(c, dip, 0.2, 1)
    if parts == 3:
        variance = variance + 0.242 * _plateau(c, np.array(0.42), 0.1, 0.3)
    return variance


def _plateau(c: Coefficients, dip: Floats, end_s: float, gone_s: float) -> Floats:
    """One from 0.075 s to ``end_s``; less by ``dip`` up to 0.03 s; and zero from ``gone_s``."""
    ln_period = np.log(np.maximum(c.period_s, 0.03))
    short = ramp(ln_period, math.log(0.075), math.log(0.03))
    return 1 - dip * short - ramp(ln_period, np.log(end_s), np.log(gone_s))


BRANCHES = {
    form.name + region.name: form(region=code)
    for form in (AbrahamsonGulerce2020SInter, AbrahamsonGulerce2020SSlab)
    for code, region in _REGIONS.items()
    if region.name
}
