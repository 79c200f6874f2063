"""Parker, Stewart, Boore, Atkinson and Hassani (2022): NGA-Subduction."""

import math
from dataclasses import dataclass
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from hazard._errors import InputError
from hazard._units import Floats
from hazard.gmm._model import Component
from hazard.gmm._terms import hinged_magnitude, ramp, require_choice
from hazard.gmm.coefficients import Coefficients, PublishedModel, inputs
from hazard.gmm.scenario import Scenario


class _Zone(NamedTuple):
    """One part of a region. Each pair is for the interface and for the slab."""

    region: str
    corner_magnitudes: tuple[float, float]
    # The epistemic standard deviation at short and at long periods, and the periods in s between
    # which it changes.
    uncertainties: tuple[tuple[float, float, float, float], ...]


_ZONES = {
    "global": _Zone("global", (7.9, 7.6), ((0.4, 0.4, 0.2, 0.4), (0.35, 0.22, 0.15, 2))),
    "AK": _Zone("AK", (8.6, 7.2), ((0.15, 0.1, 1, 4), (0.15, 0.12, 0.5, 1))),
    "Aleutian": _Zone("AK", (8.0, 7.98), ((0.15, 0.1, 1, 4), (0.25, 0.18, 0.3, 0.8))),
    "Cascadia": _Zone("Cascadia", (7.7, 7.2), ((0.43, 0.33, 0.2, 0.5), (0.35, 0.16, 0.2, 3))),
    "CAM_N": _Zone("CAM", (7.4, 7.4), ((0.2, 0.1, 0.7, 4), (0.25, 0.19, 0.3, 0.8))),
    "CAM_S": _Zone("CAM", (7.4, 7.6), ((0.2, 0.1, 0.7, 4), (0.25, 0.19, 0.3, 0.8))),
    "JP_Pac": _Zone("JP", (8.5, 7.65), ((0.13, 0.1, 0.7, 4), (0.13, 0.11, 0.3, 0.8))),
    "JP_Phi": _Zone("JP", (7.7, 7.55), ((0.13, 0.1, 0.7, 4), (0.21, 0.15, 0.3, 0.7))),
    "SA_N": _Zone("SA", (8.5, 7.3), ((0.13, 0.1, 0.7, 4), (0.21, 0.15, 0.3, 0.7))),
    "SA_S": _Zone("SA", (8.6, 7.25), ((0.13, 0.1, 0.7, 4), (0.21, 0.15, 0.3, 0.7))),
    "TW_E": _Zone("TW", (7.1, 7.7), ((0.23, 0.14, 0.6, 3), (0.13, 0.11, 0.3, 0.8))),
    "TW_W": _Zone("TW", (7.1, 7.7), ((0.23, 0.14, 0.6, 3), (0.13, 0.11, 0.3, 0.8))),
}
# The typical Z2.5 by Vs30: theta0, theta1, and the centre in m/s and width in lg of its fall.
_BASINS = {"JP": (3.05, -0.8, 500, 0.33), "Cascadia": (3.94, -0.42, 200, 0.2)}


@dataclass(frozen=True)
class ParkerEtAl2020SInter(PublishedModel):
    """Earthquakes on a subduction interface, without a basin term.

    Parameters
    ----------
    region
        "AK", "CAM", "Cascadia", "JP", "SA" or "TW"; or the global model.
    saturation_region
        The part of that region, where it has several, such as "JP_Pac".
    basin
        In Cascadia, "Seattle", or "out" for a site in no mapped basin.
    sigma_mu_epsilon
        The shift of the median, in epistemic standard deviations.
    """

    region: str = "global"
    saturation_region: str | None = None
    basin: str | None = None
    sigma_mu_epsilon: float = 0.0

    citation = (
        "Parker, Stewart, Boore, Atkinson and Hassani (2022), Earthquake Spectra 38(1), 456-493"
    )
    table = "parker_2020_interface"
    component = Component.ROTD50
    needs = inputs("magnitude", "rrup_km", "vs30_m_s")
    ranges = MappingProxyType(
        {"magnitude": (4.5, 9.5), "rrup_km": (20, 1000), "vs30_m_s": (150, 2000)}
    )
    in_slab = False
    has_basin_term = False

    def __post_init__(self) -> None:
        require_choice(dict.fromkeys(zone.region for zone in _ZONES.values()), region=self.region)
        parts = [name for name, zone in _ZONES.items() if zone.region == self.region]
        require_choice(parts, saturation_region=self._zone)
        if self.basin is not None:
            require_choice(("out", "Seattle"), basin=self.basin)
            if self.region != "Cascadia" or not self.has_basin_term:
                raise InputError("basin needs region=Cascadia, and the form whose name ends in B")
        if self.has_basin_term and self.region in _BASINS:
            vars(self)["needs"] = (*type(self).needs, "z2p5_km")

    @property
    def _zone(self) -> str:
        return self.saturation_region or self.region

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        mean = self._on_rock(c, s) + self._linear_site(c, s.vs30_m_s)
        if (s.vs30_m_s < 760).any():
            rock_g = np.exp(self._on_rock(self._pga_coefficients(s), s))
            mean = mean + _nonlinear_slope(c, s.vs30_m_s) * np.log1p(rock_g / 0.05)
        if "z2p5_km" in self.needs:
            mean = mean + self._basin(c, s)
        if self.sigma_mu_epsilon:
            short, long, start_s, end_s = _ZONES[self._zone].uncertainties[self.in_slab]
            along = ramp(np.log(np.maximum(c.period_s, start_s)), np.log(start_s), np.log(end_s))
            mean = mean + self.sigma_mu_epsilon * (short + (long - short) * along)
        return mean, _sigma(c, s)

    def _on_rock(self, c: Coefficients, s: Scenario) -> Floats:
        """For Vs30 = 760 m/s."""
        corner = _ZONES[self._zone].corner_magnitudes[self.in_slab]
        source = self._constant(c, s) + hinged_magnitude(s.magnitude - corner, c.c4, c.c5, c.c6)
        saturation_km = self._saturation_km(s.magnitude, corner)
        radius_km = np.sqrt(s.rrup_km**2 + saturation_km**2)
        widening = 0.1 * s.magnitude * np.log(radius_km / np.sqrt(1 + saturation_km**2))
        return source + c.c1 * np.log(radius_km) + widening + c.of("a0", self.region) * radius_km

    def _constant(self, c: Coefficients, s: Scenario) -> Floats:
        return c.of("c0", self._zone)

    def _saturation_km(self, magnitude: Floats, corner: float) -> Floats:
        return 10 ** (-0.82 + 0.252 * magnitude)

    def _linear_site(self, c: Coefficients, vs30_m_s: Floats) -> Floats:
        """Japan and Taiwan have a slope of their own below 270 m/s."""
        slope = c.of("s2", self.region)
        soft_slope = c.of("s1", self.region) if self.region in ("JP", "TW") else slope
        soft = soft_slope * np.log(np.minimum(vs30_m_s, 270) / 270)
        return soft + slope * np.log(np.clip(vs30_m_s, 270, c.v2) / 760)

    def _basin(self, c: Coefficients, s: Scenario) -> Floats:
        """Linear in ln of the depth over its typical value, between two limits."""
        from scipy.special import erf

        theta0, theta1, centre_m_s, width = _BASINS[self.region]
        fall = 1 + erf(np.log10(s.vs30_m_s / centre_m_s) / (width * math.sqrt(2)))
        typical_m = 10 ** (theta0 + theta1 * fall)
        excess = np.log(np.where(s.z2p5_km > 0, 1000 * s.z2p5_km, typical_m) / typical_m)
        shift = c.of("delta", self.basin) if self.basin else 0
        low, high = c.of("e1", self.region), c.of("e2", self.region) + shift
        slope = c.of("e3", self.region) + shift
        with np.errstate(divide="ignore", invalid="ignore"):  # no slope, at short periods
            limits = [excess <= low / slope, excess >= high / slope]
        # In the authors' program a depth of zero switches the term off.
        return (s.z2p5_km != 0) * np.select(limits, [low, high], slope * excess)


class ParkerEtAl2020SInterB(ParkerEtAl2020SInter):
    """With the basin term, in Cascadia and Japan."""

    has_basin_term = True


class ParkerEtAl2020SSlab(ParkerEtAl2020SInter):
    """Earthquakes inside a subducting slab, without a basin term."""

    table = "parker_2020_slab"
    needs = inputs("magnitude", "hypo_depth_km", "rrup_km", "vs30_m_s")
    ranges = MappingProxyType(
        {"magnitude": (4.5, 8.5), "rrup_km": (35, 1000), "vs30_m_s": (150, 2000)}
    )
    in_slab = True

    def _constant(self, c: Coefficients, s: Scenario) -> Floats:
        constant = c.of("c0", self._zone if self.region in ("AK", "SA") else self.region)
        return constant + c.d + c.m * (np.clip(s.hypo_depth_km, 20, c.db) - c.db)

    def _saturation_km(self, magnitude: Floats, corner: float) -> Floats:
        """3.12 km at magnitude 4, and 35 km from the corner up."""
        return 35 * (35 / 3.12) ** (np.minimum(magnitude - corner, 0) / (corner - 4))


class ParkerEtAl2020SSlabB(ParkerEtAl2020SSlab):
    """With the basin term, in Cascadia and Japan."""

    has_basin_term = True


def _nonlinear_slope(c: Coefficients, vs30_m_s: Floats) -> Floats:
    softness = np.exp(c.f5 * (np.minimum(vs30_m_s, 760) - 200)) - np.exp(c.f5 * (760 - 200))
    return (c.period_s < 3) * c.f4 * softness


def _sigma(c: Coefficients, s: Scenario) -> Floats:
    """Scatter within an event changes from 200 to 500 km and, nearer than that, on soft soil."""
    far = ramp(np.log(np.maximum(s.rrup_km, 200)), math.log(200), math.log(500))
    soft = ramp(np.log(s.vs30_m_s), math.log(500), math.log(200))
    within_event = (c.variance_near + c.variance_soft * soft) * (1 - far) + c.variance_far * far
    return np.sqrt(c.tau**2 + within_event)


_ZONE_OF_SUFFIX = {
    "Alaska": "AK", "Aleutian": "Aleutian", "CAMN": "CAM_N", "CAMS": "CAM_S", "SAN": "SA_N",
    "SAS": "SA_S", "TaiwanE": "TW_E", "TaiwanW": "TW_W", "JapanPac": "JP_Pac", "JapanPhi": "JP_Phi",
    "Cascadia": "Cascadia", "CascadiaOut": "Cascadia", "CascadiaSeattle": "Cascadia",
}  # fmt: skip
_BASIN_OF_SUFFIX = {"CascadiaOut": "out", "CascadiaSeattle": "Seattle"}
BRANCHES = {
    f"ParkerEtAl2020{kind}{suffix}": form(_ZONES[zone].region, zone, _BASIN_OF_SUFFIX.get(suffix))
    for kind, form in {"SInter": ParkerEtAl2020SInterB, "SSlab": ParkerEtAl2020SSlabB}.items()
    for suffix, zone in _ZONE_OF_SUFFIX.items()
}
