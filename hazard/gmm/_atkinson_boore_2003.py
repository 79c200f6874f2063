"""Atkinson and Boore (2003): subduction zones worldwide, with the erratum of 2008."""

from types import MappingProxyType

import numpy as np

from hazard._units import Floats
from hazard.gmm._measures import IntensityMeasure
from hazard.gmm._model import Component
from hazard.gmm._terms import LN_10, LN_GRAVITY_CM_S2, ramp
from hazard.gmm.coefficients import Coefficients, PublishedModel, coefficients
from hazard.gmm.scenario import Scenario

_SWAPPED = {IntensityMeasure("SA", 0.2): IntensityMeasure("SA", 0.4)}
_SWAPPED |= {second: first for first, second in _SWAPPED.items()}


class AtkinsonBoore2003SSlab(PublishedModel):
    """Earthquakes inside a subducting slab. Above magnitude 8 it gives its value at 8."""

    citation = (
        "Atkinson and Boore (2003), Bulletin of the Seismological Society of America 93(4), "
        "1703-1729"
    )
    table = "atkinson_boore_2003_slab"
    longest_published_s = 3.0
    component = Component.RANDOM
    needs: tuple[str, ...] = ("magnitude", "hypo_depth_km", "rrup_km", "vs30_m_s")
    ranges = MappingProxyType({"magnitude": (5, 8.3), "rrup_km": (10, 500)})
    largest_magnitude = 8.0
    # The coefficient of spreading is 10 ** (first + second * magnitude).
    spreading = (0.301, -0.01)
    # The share of class C's amplification that sites above 760 m/s take.
    rock_share = 0.0

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        magnitude = np.minimum(s.magnitude, self.largest_magnitude)
        radius_km = np.sqrt(s.rrup_km**2 + (0.00724 * 10 ** (0.507 * magnitude)) ** 2)
        spread = 10 ** (self.spreading[0] + self.spreading[1] * magnitude) * np.log(radius_km)
        depth_km = self._depth_km(s)

        def on_rock(row: Coefficients) -> Floats:
            source = row.c1 + row.c2 * magnitude + row.c3 * depth_km
            return LN_10 * source + LN_10 * row.c4 * radius_km - spread

        row = self._corrected(c)
        classes = [s.vs30_m_s > 760, s.vs30_m_s > 360, s.vs30_m_s >= 180]
        site = LN_10 * np.select(classes, [self.rock_share * row.c5, row.c5, row.c6], row.c7)
        if site.any():
            site = site * _linearity(c, np.exp(on_rock(self._pga_coefficients(s))))
        mean = on_rock(row) + (site - LN_GRAVITY_CM_S2)
        return mean / np.where(c.period_s == 4, 0.55, 1), LN_10 * c.sigma

    def _depth_km(self, s: Scenario) -> Floats:
        return np.minimum(s.hypo_depth_km, 100)

    def _corrected(self, c: Coefficients) -> Coefficients:
        return c


class AtkinsonBoore2003SSlabCascadia(AtkinsonBoore2003SSlab):
    """With the constants of table 3 for Cascadia."""

    table = "atkinson_boore_2003_slab_cascadia"


class AtkinsonBoore2003SSlabJapan(AtkinsonBoore2003SSlab):
    """With the constants of table 3 for Japan."""

    table = "atkinson_boore_2003_slab_japan"


class AtkinsonBoore2003SInter(AtkinsonBoore2003SSlab):
    """Earthquakes on a subduction interface. Above magnitude 8.5 it gives its value at 8.5."""

    table = "atkinson_boore_2003_interface"
    largest_magnitude = 8.5
    spreading = (1.2, -0.18)

    def _corrected(self, c: Coefficients) -> Coefficients:
        """The erratum: 0.2 and 0.4 s each take two thirds of the other's coefficients.

        Like OpenQuake, this leaves the periods around them as they were first published.
        """
        swapped = tuple(_SWAPPED.get(imt, imt) for imt in c.imts)
        other = vars(coefficients(self.table, swapped, c.period_s.ndim - 1))
        names = [f"c{number}" for number in range(1, 8)]
        return Coefficients(**{name: 0.333 * vars(c)[name] + 0.667 * other[name] for name in names})


class AtkinsonBoore2003SSlabNSHMP2008(AtkinsonBoore2003SSlab):
    """As in the US model of 2008, where rock is the B/C boundary."""

    rock_share = 0.5


class AtkinsonBoore2003SSlabCascadiaNSHMP2008(AtkinsonBoore2003SSlabCascadia):
    """As in the US model of 2008, where rock is the B/C boundary."""

    rock_share = 0.5


class AtkinsonBoore2003SSlabJapanNSHMP2008(AtkinsonBoore2003SSlabJapan):
    """As in the US model of 2008, where rock is the B/C boundary."""

    rock_share = 0.5


class AtkinsonBoore2003SInterNSHMP2008(AtkinsonBoore2003SInter):
    """As in the US model of 2008, where rock is the B/C boundary and the depth is 20 km."""

    needs = ("magnitude", "rrup_km", "vs30_m_s")
    rock_share = 0.5

    def _depth_km(self, s: Scenario) -> Floats:
        return np.array(20.0)


def _linearity(c: Coefficients, rock_cm_s2: Floats) -> Floats:
    """The paper's sl. From 2 Hz up, soil ceases to amplify as PGA goes from 100 to 500 cm/s2."""
    frequency_hz = 1 / np.clip(c.period_s, 0.5, 1)
    return 1 - (frequency_hz - 1) * ramp(rock_cm_s2, 100, 500)
