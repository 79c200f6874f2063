"""Abrahamson, Gregor and Addo (2016): the BC Hydro model of subduction zones."""

from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from hazard._units import Floats
from hazard.gmm._model import Component
from hazard.gmm._terms import SITE_N, soil_nonlinearity
from hazard.gmm.coefficients import Coefficients, PublishedModel, inputs
from hazard.gmm.scenario import Scenario


@dataclass(frozen=True)
class AbrahamsonEtAl2015SInter(PublishedModel):
    """Earthquakes on a subduction interface, with the central magnitude break.

    Parameters
    ----------
    ergodic
        False for the single-station sigma.
    theta6_adjustment
        What is added to the coefficient of absorption, per km.
    sigma_mu_epsilon
        The shift of the median, in epistemic standard deviations.
    """

    ergodic: bool = True
    theta6_adjustment: float = 0.0
    sigma_mu_epsilon: float = 0.0

    citation = "Abrahamson, Gregor and Addo (2016), Earthquake Spectra 32(1), 23-44"
    table = "bc_hydro_2016"
    component = Component.GEOMETRIC_MEAN
    needs = inputs("magnitude", "rrup_km", "vs30_m_s", "backarc")
    ranges = MappingProxyType({"magnitude": (6, 9.5), "rrup_km": (0, 300)})
    # What a branch adds to the magnitude of the break.
    break_shift = 0.0
    break_table = "bc_hydro_2016_break"

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        mean = self._before_site(c, s) + _linear_site(c, s.vs30_m_s)
        if (s.vs30_m_s < c.vlin).any():
            pga = self._pga_coefficients(s)
            rock_g = np.exp(self._before_site(pga, s) + _linear_site(pga, np.array(1000.0)))
            ratio = np.where(s.vs30_m_s < c.vlin, np.minimum(s.vs30_m_s, 1000) / c.vlin, 1)
            mean = mean + soil_nonlinearity(c.b, ratio, rock_g)[0]
        if self.sigma_mu_epsilon:
            mean = mean + self.sigma_mu_epsilon / 1.65 * self._epistemic_95(c)
        return mean, self._sigma(c)

    def _before_site(self, c: Coefficients, s: Scenario) -> Floats:
        break_shift = c.beside(self.break_table).dc1 + self.break_shift
        behind_arc = c.theta15 + c.theta16 * np.log(np.maximum(s.rrup_km, 100) / 40)
        path = self._path(c, s, s.rrup_km, c.theta2) + self._backarc_share(s) * behind_arc
        return self._magnitude(c, s, break_shift) + path

    def _magnitude(self, c: Coefficients, s: Scenario, break_shift: Floats) -> Floats:
        """A slope of 0.9 up to the break, near magnitude 7.8, and none above it."""
        linear = 0.9 * np.minimum(s.magnitude - 7.8, break_shift)
        return c.theta1 + linear + c.theta13 * (10 - s.magnitude) ** 2

    def _flattening(self, c: Coefficients, s: Scenario) -> Floats:
        """What the magnitude adds to the slope of spreading."""
        return 0.1 * (s.magnitude - 7.8)

    def _path(self, c: Coefficients, s: Scenario, distance_km: Floats, slope: Floats) -> Floats:
        ln_radius = np.log(distance_km + 10 * np.exp(0.4 * (s.magnitude - 6)))
        absorption = (c.theta6 + self.theta6_adjustment) * distance_km
        return (slope + self._flattening(c, s)) * ln_radius + absorption

    def _backarc_share(self, s: Scenario) -> Floats:
        return np.asarray(s.backarc)

    def _epistemic_95(self, c: Coefficients) -> Floats:
        return c.beside("bc_hydro_2016_epistemic").interface

    def _sigma(self, c: Coefficients) -> Floats:
        return np.array(0.74 if self.ergodic else 0.6)


class AbrahamsonEtAl2015SInterHigh(AbrahamsonEtAl2015SInter):
    """With the upper magnitude break."""

    break_shift = 0.2


class AbrahamsonEtAl2015SInterLow(AbrahamsonEtAl2015SInter):
    """With the lower magnitude break."""

    break_shift = -0.2


class AbrahamsonEtAl2015SSlab(AbrahamsonEtAl2015SInter):
    """Earthquakes inside a subducting slab, with the central magnitude break."""

    needs = inputs("magnitude", "hypo_depth_km", "rhypo_km", "vs30_m_s", "backarc")
    ranges = MappingProxyType({"magnitude": (5, 8), "rhypo_km": (0, 300)})

    def _before_site(self, c: Coefficients, s: Scenario) -> Floats:
        depth = c.theta11 * (np.minimum(s.hypo_depth_km, 120) - 60)
        source = self._magnitude(c, s, np.array(self.break_shift - 0.3)) + c.theta10 + depth
        path = self._path(c, s, s.rhypo_km, c.theta2 + c.theta14)
        share = self._backarc_share(s)
        if share.any():
            path = path + share * (c.theta7 + c.theta8 * np.log(np.maximum(s.rhypo_km, 85) / 40))
        return source + path

    def _epistemic_95(self, c: Coefficients) -> Floats:
        return c.beside("bc_hydro_2016_epistemic").slab


class AbrahamsonEtAl2015SSlabHigh(AbrahamsonEtAl2015SSlab):
    """With the upper magnitude break."""

    break_shift = 0.2


class AbrahamsonEtAl2015SSlabLow(AbrahamsonEtAl2015SSlab):
    """With the lower magnitude break."""

    break_shift = -0.2


def _linear_site(c: Coefficients, vs30_m_s: Floats) -> Floats:
    return (c.theta12 + c.b * SITE_N) * np.log(np.minimum(vs30_m_s, 1000) / c.vlin)
