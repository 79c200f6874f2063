"""Atkinson and Macias (2009): simulated great earthquakes on the Cascadia interface."""

from dataclasses import dataclass

import numpy as np

from hazard._units import Floats
from hazard.gmm._boore_atkinson_2008 import BooreAtkinson2008, on_rock_2008, site_term_2008
from hazard.gmm._campbell_bozorgnia_2014 import CampbellBozorgnia2014, basin_term_2014
from hazard.gmm._model import Component
from hazard.gmm._terms import LN_10, LN_GRAVITY_CM_S2, ROCK_VS30_M_S, known_or, z2p5_california_km
from hazard.gmm.coefficients import Coefficients, PublishedModel
from hazard.gmm.scenario import Scenario

_DEEP_BASIN_KM = 6.0


@dataclass(frozen=True)
class AtkinsonMacias2009(PublishedModel):
    """Rock of Vs30 = 760 m/s. The US model of 2023 lends it the terms of other models.

    Parameters
    ----------
    ba08_site_term
        Whether to add the site term of Boore and Atkinson (2008), driven by their own PGA.
    cb14_basin_term
        Whether to add the basin term of Campbell and Bozorgnia (2014).
    m9_basin_term
        Whether the basin term is a factor of 2 from 1.9 s up, where Z2.5 is 6 km or more.
    """

    ba08_site_term: bool = False
    cb14_basin_term: bool = False
    m9_basin_term: bool = False

    citation = (
        "Atkinson and Macias (2009), Bulletin of the Seismological Society of America 99(3), "
        "1552-1578"
    )
    table = "atkinson_macias_2009"
    component = Component.RANDOM

    def __post_init__(self) -> None:
        needs = ["magnitude", "rrup_km"]
        if self.ba08_site_term:
            needs += ["rake_deg", "rjb_km", "vs30_m_s"]
        if self.cb14_basin_term or self.m9_basin_term:
            needs += ["vs30_m_s", "z2p5_km"]
        vs30_m_s = BooreAtkinson2008.ranges["vs30_m_s"] if self.ba08_site_term else ROCK_VS30_M_S
        ranges = {"magnitude": (7.5, 9), "rrup_km": (0, 400), "vs30_m_s": vs30_m_s}
        vars(self).update(needs=tuple(dict.fromkeys(needs)), ranges=ranges)

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        excess = s.magnitude - 8
        radius_km = np.sqrt(s.rrup_km**2 + (s.magnitude**2 - 3.1 * s.magnitude - 14.55) ** 2)
        source = c.c0 + c.c3 * excess + c.c4 * excess**2
        lg_motion = source + c.c1 * np.log10(radius_km) + c.c2 * radius_km
        return LN_10 * lg_motion + (self._site(c, s) - LN_GRAVITY_CM_S2), LN_10 * c.sigma

    def _site(self, c: Coefficients, s: Scenario) -> Floats:
        site: Floats = np.zeros(())
        if self.cb14_basin_term:
            site = basin_term_2014(c.beside(CampbellBozorgnia2014.table), s.vs30_m_s, s.z2p5_km)
        if self.m9_basin_term:
            depth_km = known_or(s.z2p5_km, z2p5_california_km(s.vs30_m_s))
            site = np.where((c.period_s >= 1.9) & (depth_km >= _DEEP_BASIN_KM), np.log(2), site)
        if self.ba08_site_term:
            pga = self._pga_coefficients(s).beside(BooreAtkinson2008.table)
            site = site + site_term_2008(c, s.vs30_m_s, lambda: on_rock_2008(pga, s))
        return site
