"""Kuehn, Bozorgnia, Campbell and Gregor (2020): NGA-Subduction."""

import math
from dataclasses import dataclass
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from hazard._checks import require_between
from hazard._units import Floats, Integers
from hazard.gmm._model import Component
from hazard.gmm._terms import SITE_N, require_choice, soil_nonlinearity
from hazard.gmm.coefficients import Coefficients, PublishedModel, inputs
from hazard.gmm.scenario import Scenario


class _Region(NamedTuple):
    name: str
    # For the interface and for the slab.
    break_magnitudes: tuple[float, float]
    depth_input: str = ""
    # The typical depth by Vs30: ln of its greatest value in m, and the centre and width of its
    # fall to 10 m, in ln Vs30.
    typical_depth: tuple[float, ...] = ()


_REGIONS = {
    "GLO": _Region("Global", (7.9, 7.6)),
    "USA-AK": _Region("Alaska", (8.6, 7.2)),
    "CAS": _Region("Cascadia", (8.0, 7.2), "z2p5_km", (8.29404964, 6.39692966, 0.27081459)),
    "SEA": _Region("Cascadia", (8.0, 7.2)),
    "CAM": _Region("CentralAmericaMexico", (7.5, 7.4)),
    "JPN": _Region("Japan", (8.5, 7.6), "z2p5_km", (7.68936854, 6.3091864, 0.75286702)),
    "NZL": _Region("NewZealand", (8.3, 7.6), "z1_m", (6.85978968, 5.74569278, 0.91563524)),
    "SAM": _Region("SouthAmerica", (8.6, 7.3)),
    "TWN": _Region("Taiwan", (7.1, 7.7), "z1_m", (6.30560665, 6.11049921, 0.43671102)),
}
# The grid of the tables of epistemic uncertainty.
_MAGNITUDES = np.linspace(4, 9.5, 12)
_DISTANCES_KM = np.sort([*np.logspace(1, 3, 11), 500, 800])


@dataclass(frozen=True)
class KuehnEtAl2020SInter(PublishedModel):
    """Earthquakes on a subduction interface, with sites in front of the arc.

    Parameters
    ----------
    region
        "GLO" for the global model, "USA-AK", "CAS", "CAM", "JPN", "NZL", "SAM" or "TWN"; or "SEA"
        for the Seattle basin.
    m_b
        The magnitude of the break in scaling, in place of the region's.
    sigma_mu_epsilon
        The shift of the median, in epistemic standard deviations.
    """

    region: str = "GLO"
    m_b: float | None = None
    sigma_mu_epsilon: float = 0.0

    citation = "Kuehn, Bozorgnia, Campbell and Gregor (2020), PEER Report 2020/04"
    table = "kuehn_2020_interface"
    component = Component.ROTD50
    needs = inputs("magnitude", "ztor_km", "rrup_km", "vs30_m_s")
    ranges = MappingProxyType(
        {"magnitude": (5, 9.5), "rrup_km": (10, 1000), "ztor_km": (0, 50), "vs30_m_s": (150, 1500)}
    )
    in_slab = False
    reference_depth_km, break_depth_km = 15, 30

    def __post_init__(self) -> None:
        require_choice(_REGIONS, region=self.region)
        if self.m_b is not None:
            require_between(5, 10, m_b=self.m_b)
        if depth_input := _REGIONS[self.region].depth_input:
            vars(self)["needs"] = (*type(self).needs, depth_input)

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        pga = self._pga_coefficients(s)
        pga_before_site = self._before_site(pga, s)
        rock_g = np.exp(pga_before_site + self._linear_site(pga, np.array(1100.0)))
        mean = self._before_site(c, s) + self._site(c, s, rock_g)
        short = c.is_sa & (c.period_s <= 0.1)
        if short.any():  # the authors hold short-period SA at or above PGA
            np.maximum(mean, pga_before_site + self._site(pga, s, rock_g), out=mean, where=short)
        if self.sigma_mu_epsilon:
            stem = f"{'slab' if self.in_slab else 'interface'}_{_REGIONS[self.region].name.lower()}"
            mean += self.sigma_mu_epsilon * _uncertainty(
                c.beside(f"kuehn_2020_epistemic/{stem}"), s
            )
        return mean, np.hypot(c.tau, c.phi)

    def _before_site(self, c: Coefficients, s: Scenario) -> Floats:
        region = _REGIONS[self.region]
        corner = np.array(self.m_b or region.break_magnitudes[self.in_slab])
        if not self.in_slab and self.region in ("JPN", "SAM"):
            corner = corner + c.dm_b
        scaling = c.c4 * (s.magnitude - 6) + (c.c5 - c.c4) * _bend(s.magnitude - corner, 0.1)
        below_km = _bend(s.ztor_km - (self.break_depth_km + c.dz_b), 1)
        depth = c.c9 * (s.ztor_km - self.reference_depth_km - below_km)
        saturation_km = 10 ** (c.nft1 + c.nft2 * (s.magnitude - 6))
        spreading = (c.c2 + c.c3 * s.magnitude) * np.log(s.rrup_km + saturation_km)
        absorption = c.of("c6", region.name) * s.rrup_km
        return c.of("c1", region.name) + scaling + depth + spreading + absorption

    def _linear_site(self, c: Coefficients, vs30_m_s: Floats) -> Floats:
        return (c.of("c7", _REGIONS[self.region].name) + c.k2 * SITE_N) * np.log(vs30_m_s / c.k1)

    def _site(self, c: Coefficients, s: Scenario, rock_g: Floats) -> Floats:
        nonlinear, _ = soil_nonlinearity(c.k2, s.vs30_m_s / c.k1, rock_g)
        return self._linear_site(c, s.vs30_m_s) + self._basin(c, s) + nonlinear

    def _basin(self, c: Coefficients, s: Scenario) -> Floats:
        """Linear in ln of the depth over its typical value. A depth of zero switches it off."""
        region = _REGIONS[self.region]
        if not region.depth_input:
            return c.seattle * (self.region == "SEA")
        depth_m = s.z1_m if region.depth_input == "z1_m" else 1000 * s.z2p5_km
        deepest, centre, width = region.typical_depth
        fall = 1 / (1 + np.exp((centre - np.log(s.vs30_m_s)) / width))
        typical_m = np.exp(deepest + (math.log(10) - deepest) * fall)
        excess = np.log(np.where(depth_m > 0, depth_m, typical_m) / typical_m)
        return (depth_m != 0) * (c.of("c11", region.name) + c.of("c12", region.name) * excess)


class KuehnEtAl2020SSlab(KuehnEtAl2020SInter):
    """Earthquakes inside a subducting slab."""

    table = "kuehn_2020_slab"
    ranges = MappingProxyType(
        {"magnitude": (5, 8.5), "rrup_km": (10, 1000), "ztor_km": (0, 200), "vs30_m_s": (150, 1500)}
    )
    in_slab = True
    reference_depth_km, break_depth_km = 50, 80


def _bend(excess: Floats, width: float) -> Floats:
    """The excess where it is positive, and zero where it is not, with a rounded corner."""
    return width * np.logaddexp(0, excess / width)


def _uncertainty(c: Coefficients, s: Scenario) -> Floats:
    """The authors' table, linear in magnitude and in distance, and constant beyond its edges."""
    grid = np.array(
        [[vars(c)[f"M{m:g}_R{r:.0f}"].ravel() for r in _DISTANCES_KM] for m in _MAGNITUDES]
    ).transpose(2, 0, 1)
    row, down = _cell(s.magnitude, _MAGNITUDES)
    column, across = _cell(s.rrup_km, _DISTANCES_KM)
    smaller = grid[:, row, column] * (1 - across) + grid[:, row, column + 1] * across
    larger = grid[:, row + 1, column] * (1 - across) + grid[:, row + 1, column + 1] * across
    return smaller + (larger - smaller) * down


def _cell(values: Floats, nodes: Floats) -> tuple[Integers, Floats]:
    """The node before each value, and the share of the way to the next."""
    place = np.interp(values, nodes, np.arange(len(nodes)))
    before = np.minimum(place.astype(int), len(nodes) - 2)
    return before, place - before


BRANCHES = {
    form.name + region.name + ("SeattleBasin" if code == "SEA" else ""): form(region=code)
    for form in (KuehnEtAl2020SInter, KuehnEtAl2020SSlab)
    for code, region in _REGIONS.items()
    if code != "GLO"
}
