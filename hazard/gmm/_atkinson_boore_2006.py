"""Atkinson and Boore (2006): a stochastic model of eastern North America."""

import math
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from hazard._errors import InputError
from hazard._units import Floats
from hazard.gmm._boore_atkinson_2008 import site_term_2008
from hazard.gmm._model import Component
from hazard.gmm._terms import LN_10, either, from_cm_s2, ramp, require_choice
from hazard.gmm._us_2008 import TO_MOMENT_MAGNITUDE, capped_as_in_2008
from hazard.gmm.coefficients import Coefficients, PublishedModel
from hazard.gmm.scenario import Scenario

_HARD_ROCK_M_S = 2000.0


@dataclass(frozen=True)
class AtkinsonBoore2006(PublishedModel):
    """Hard rock from Vs30 = 2000 m/s; below that, the B/C boundary and a site term.

    Parameters
    ----------
    mag_eq
        "NA" for the published form. The others are the forms of the US model of 2008, which caps
        the median: "Mw", or "Mblg87" or "Mblg96" where the sources' magnitudes are mbLg.
    scale_fac
        In those forms, the stress as log2(stress / 140 bar).
    """

    mag_eq: str = "NA"
    scale_fac: float = 0.0

    citation = (
        "Atkinson and Boore (2006), Bulletin of the Seismological Society of America 96(6), "
        "2181-2205"
    )
    table = "atkinson_boore_2006_bc"
    component = Component.GEOMETRIC_MEAN
    needs = ("magnitude", "rrup_km", "vs30_m_s")
    ranges = MappingProxyType(
        {"magnitude": (3.5, 8), "rrup_km": (0, 1000), "vs30_m_s": (180, 4000)}
    )
    nearest_km = 1.0

    def __post_init__(self) -> None:
        require_choice(("NA", *TO_MOMENT_MAGNITUDE), mag_eq=self.mag_eq)
        if self.scale_fac and self.mag_eq == "NA":
            raise InputError("scale_fac counts only together with mag_eq; add mag_eq=Mw")

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        is_of_2008 = self.mag_eq != "NA"
        magnitude = TO_MOMENT_MAGNITUDE[self.mag_eq](s.magnitude) if is_of_2008 else s.magnitude
        distance_km = np.maximum(s.rrup_km, self.nearest_km)
        stress = self._stress_doublings(magnitude) * _doubled_stress(c, magnitude)

        def on_rock(row: Coefficients) -> Floats:
            return _on_rock(row, magnitude, distance_km, stress)

        def on_soil() -> Floats:
            # As in OpenQuake, the driving PGA takes the stress adjustment of each period.
            site = site_term_2008(c, s.vs30_m_s, lambda: on_rock(self._pga_coefficients(s)))
            return on_rock(c) + site

        hard = c.beside("atkinson_boore_2006_hard_rock")
        mean = either(s.vs30_m_s >= _HARD_ROCK_M_S, lambda: on_rock(hard), on_soil)
        return capped_as_in_2008(c, mean) if is_of_2008 else mean, np.array(0.3 * LN_10)

    def _stress_doublings(self, magnitude: Floats) -> Floats:
        return np.array(self.scale_fac, magnitude.dtype)


class AtkinsonBoore2006Modified2011(AtkinsonBoore2006):
    """With a stress that falls from 280 bar at magnitude 5 to 70 bar at magnitude 8."""

    citation = (
        "Atkinson and Boore (2011), Bulletin of the Seismological Society of America 101(3), "
        "1121-1135"
    )

    def __post_init__(self) -> None:
        if (self.mag_eq, self.scale_fac) != ("NA", 0):
            raise InputError("this form sets its own stress; give parameters to AtkinsonBoore2006")

    def _stress_doublings(self, magnitude: Floats) -> Floats:
        return np.log2(10 ** (3.45 - 0.2 * np.maximum(magnitude, 5)) / 140)


class AtkinsonBoore2006SGS(AtkinsonBoore2006):
    """As the Saudi Geological Survey uses it: under 5 km it gives its value at 5 km."""

    nearest_km = 5.0


def _on_rock(c: Coefficients, magnitude: Floats, distance_km: Floats, stress: Floats) -> Floats:
    """Equation 5. Spreading changes its slope at 10, 70 and 140 km."""
    source = LN_10 * (c.c1 + c.c2 * magnitude + c.c3 * magnitude**2 + stress) + from_cm_s2(c)
    ln_distance = np.log(distance_km)
    near = (c.c8 + c.c9 * magnitude) * np.maximum(math.log(10) - ln_distance, 0)
    middle = (c.c4 + c.c5 * magnitude) * np.minimum(ln_distance, math.log(70))
    far = (c.c6 + c.c7 * magnitude) * np.maximum(ln_distance - math.log(140), 0)
    return source + near + middle + far + LN_10 * c.c10 * distance_km


def _doubled_stress(c: Coefficients, magnitude: Floats) -> Floats:
    """Equation 6: what twice the stress adds to lg of the motion."""
    stress = c.beside("atkinson_boore_2006_stress")
    return 0.05 + stress.delta * ramp(magnitude, stress.m1, stress.mh)


BRANCHES = {
    f"AtkinsonBoore2006{scale}bar{bar}NSHMP2008": AtkinsonBoore2006(mag_eq, doublings)
    for scale, mag_eq in {"Mw": "Mw", "MblgAB1987": "Mblg87", "MblgJ1996": "Mblg96"}.items()
    for bar, doublings in {140: 0.0, 200: 0.5146}.items()
}
