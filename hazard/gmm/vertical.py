"""The ratio of vertical to horizontal motion (Stewart, Boore, Seyhan and Atkinson 2016)."""

import re
from collections.abc import Iterable
from types import MappingProxyType

import numpy as np

from hazard._cautions import Words
from hazard._errors import InputError
from hazard._units import Floats
from hazard.gmm._boore_2014 import Boore2014, BooreForm, scatter_2014
from hazard.gmm._measures import IntensityMeasure
from hazard.gmm._model import Component, GroundMotionModel
from hazard.gmm._ranges import limits_passed
from hazard.gmm._terms import blend
from hazard.gmm.coefficients import Coefficients
from hazard.gmm.scenario import Scenario

_OF_SUBDUCTION = re.compile("subduction|interface|sinter|slab", re.IGNORECASE)


class Stewart2016Vertical(BooreForm):
    """Vertical motion of shallow crustal earthquakes in active regions, in the form of BSSA14."""

    name = "SBSA16"
    openquake_name = "StewartEtAl2016"
    citation = "Stewart, Boore, Seyhan and Atkinson (2016), Earthquake Spectra 32(2), 1005-1031"
    table = "stewart_2016_vertical"
    component = Component.VERTICAL
    ranges = MappingProxyType({"magnitude": (3, 8), "rjb_km": (0, 300), "vs30_m_s": (200, 1500)})

    def ratio(self, scenario: Scenario, imts: Iterable[str | IntensityMeasure]) -> Floats:
        """The median V/H as ``[measure, ...]``: this model's median over that of BSSA14.

        The range is not checked: see `limits_passed`.

        >>> near = Scenario(magnitude=4, rake_deg=0, rjb_km=0.1, vs30_m_s=760)
        >>> Stewart2016Vertical().ratio(near, ["PGA", "SA(1.0)"]).round(2).tolist()
        [0.75, 0.47]
        """
        measures = self.require_measures(imts)
        vertical, horizontal = (
            model.predict(scenario, measures, check=False).mean for model in (self, Boore2014())
        )
        return np.exp(vertical - horizontal)

    def limits_passed(self, scenario: Scenario) -> Words | None:
        """The limits of its range that the scenario passes, in words; None if it passes none."""
        return limits_passed(self.ranges, scenario)


class StewartEtAl2016VH(Stewart2016Vertical):
    """The ratio of that vertical motion to the horizontal motion of BSSA14. It has no unit."""

    component = Component.UNSPECIFIED
    remark = "it predicts the ratio of vertical to horizontal motion, which has no unit"

    def caution_outside_in_hazard(self, ruptures: Scenario) -> None:
        raise InputError(
            f"{self.name} predicts a ratio, which has no hazard curve; for vertical motion use "
            f"{Stewart2016Vertical.name}"
        )

    def _equations(self, c: Coefficients, s: Scenario) -> tuple[Floats, Floats]:
        horizontal = Boore2014().predict(s, c.imts, check=False)
        rho = c.beside("bozorgnia_campbell_2016_correlation")
        correlations = (
            blend(rho.between_small, rho.between_large, s.magnitude, 4.5, 5.5),
            blend(rho.within_small, rho.within_large, s.magnitude, 4.5, 5.5),
        )
        parts = zip(
            scatter_2014(c, s),
            scatter_2014(c.beside(Boore2014.table), s),
            correlations,
            strict=True,
        )
        variance = sum(v**2 + h**2 - 2 * correlation * v * h for v, h, correlation in parts)
        return super()._equations(c, s)[0] - horizontal.mean, np.sqrt(variance)


def is_of_subduction(models: Iterable[GroundMotionModel], region: str = "") -> bool:
    """Whether the name of a tectonic region, or of one of its models, says that it is."""
    names = [name for model in models for name in (model.name, model.openquake_name)]
    return any(map(_OF_SUBDUCTION.search, [region, *names]))
