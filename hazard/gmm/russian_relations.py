"""Relations of Russian practice for peak acceleration and MSK-64 intensity.

None was published with a standard deviation, so each takes one as a parameter.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike

from hazard._cautions import caution
from hazard._checks import require_non_negative, require_positive
from hazard._units import Floats
from hazard.gmm._measures import IntensityMeasure
from hazard.gmm._model import Component, GroundMotionModel
from hazard.gmm._terms import LN_10, LN_GRAVITY_CM_S2
from hazard.gmm.cautions import CHAINED_INTENSITY, MODEL_WITHOUT_SCATTER
from hazard.gmm.scenario import Scenario

_NEAREST_KM = 1.0  # keeps the logarithm of a distance finite
_LG_PER_DEGREE = 0.331
# The least PGA in cm/s2 of each degree. The classes 6 to 8 fit Irkutsk's published zones;
# the others halve and double.
_DEGREES_FROM_CM_S2 = {2: 2, 3: 4, 4: 8, 5: 15, 6: 30, 7: 61, 8: 121, 9: 241, 10: 481}


@dataclass(frozen=True)
class _Relation(GroundMotionModel):
    """``sigma`` is in natural-log units for a relation of PGA, and in degrees for one of MSK.

    ``name`` is a field of each relation, since it lists the parameters that a user has set.
    """

    sigma: float = 0.0

    def __post_init__(self) -> None:
        require_non_negative(sigma=self.sigma)

    def caution_of_scatter(self) -> None:
        if not self.sigma:
            caution(MODEL_WITHOUT_SCATTER, model=self.name, bare_name=type(self).name, key="sigma")


@dataclass(frozen=True)
class Steinberg1993(_Relation):
    """Peak acceleration from moment magnitude and hypocentral distance."""

    name: str = "Steinberg93"
    citation = "Steinberg et al. (1993)"
    measures = ("PGA",)
    needs = ("magnitude", "rhypo_km")
    ranges = MappingProxyType({"magnitude": (5, 7.7), "rhypo_km": (_NEAREST_KM, 370)})

    def evaluate(self, scenario: Scenario, imt: IntensityMeasure) -> tuple[ArrayLike, ArrayLike]:
        distance_km = np.maximum(scenario.rhypo_km, _NEAREST_KM)
        lg_g = 0.23 * scenario.magnitude - np.log10(distance_km) - 0.0023 * distance_km - 0.89
        return LN_10 * lg_g, self.sigma


@dataclass(frozen=True)
class IrkutskRelation(_Relation):
    """Peak acceleration in the Baikal region, and the intensity that goes with it.

    Soil is of category I above 700 m/s, III below 250 m/s, and II between. Under 25 km, where
    there were no records and the equation grows without bound, it gives its value at 25 km.
    """

    name: str = "Irkutsk"
    citation = "Institute of the Earth's Crust, Irkutsk"
    component = Component.LARGER
    measures = ("MSK", "PGA")
    needs = ("magnitude", "repi_km", "vs30_m_s")
    ranges = MappingProxyType({"magnitude": (3.2, 6.3), "repi_km": (25, 407)})

    def require_measures(
        self, imts: Iterable[str | IntensityMeasure]
    ) -> tuple[IntensityMeasure, ...]:
        measures = super().require_measures(imts)
        if any(imt.kind == "MSK" for imt in measures):
            caution(CHAINED_INTENSITY, model=self.name)
        return measures

    def evaluate(self, scenario: Scenario, imt: IntensityMeasure) -> tuple[ArrayLike, ArrayLike]:
        soil = np.select([scenario.vs30_m_s > 700, scenario.vs30_m_s < 250], [-0.15, 0.15])
        path = -2.362 * np.log10(np.maximum(scenario.repi_km, 25))
        lg_cm_s2 = 0.65 * scenario.magnitude + 1.75 + soil + path
        if imt.kind == "MSK":
            return baikal_intensity(10**lg_cm_s2), self.sigma / (LN_10 * _LG_PER_DEGREE)
        return LN_10 * lg_cm_s2 - LN_GRAVITY_CM_S2, self.sigma


@dataclass(frozen=True)
class MacroseismicField(_Relation):
    """``I = 1.5 M - g lg r + c``, on average soil. The defaults are the mean for all regions.

    Across geological structures g is 3.5 to 4.2 and c 3.5 to 4.4; along them g is 3.0 to 3.4 and
    c 2.5 to 3.3.
    """

    g: float = 3.5
    c: float = 3.0

    name: str = "MSK64"
    citation = "RB-006-98, eq. 4.1"
    measures = ("MSK",)
    needs = ("magnitude", "rhypo_km")
    ranges = MappingProxyType({"magnitude": (3, 8.5), "rhypo_km": (5, 1000)})

    def __post_init__(self) -> None:
        super().__post_init__()
        require_positive(g=self.g)

    def evaluate(self, scenario: Scenario, imt: IntensityMeasure) -> tuple[ArrayLike, ArrayLike]:
        lg_distance = np.log10(np.maximum(scenario.rhypo_km, _NEAREST_KM))
        return 1.5 * scenario.magnitude + self.c - self.g * lg_distance, self.sigma


@dataclass(frozen=True)
class LinearMacroseismicField(_Relation):
    """Intensity that falls linearly with distance."""

    name: str = "MSK64_linear"
    citation = "RB-006-98, eq. 4.2"
    measures = ("MSK",)
    needs = ("magnitude", "rhypo_km")
    ranges = MappingProxyType({"magnitude": (4.75, 7.5), "rhypo_km": (0, 150)})

    def evaluate(self, scenario: Scenario, imt: IntensityMeasure) -> tuple[ArrayLike, ArrayLike]:
        magnitude = scenario.magnitude
        return (0.0075 * magnitude - 0.08) * scenario.rhypo_km + 1.35 * magnitude, self.sigma


def baikal_intensity(acceleration_cm_s2: ArrayLike) -> Floats:
    """MSK-64 intensity from peak acceleration in the Baikal region: ``lg a = 0.331 I - 0.51``.

    >>> np.floor(baikal_intensity([215, 89, 55, 23])).tolist()
    [8.0, 7.0, 6.0, 5.0]
    """
    return (np.log10(acceleration_cm_s2) + 0.51) / _LG_PER_DEGREE


def intensity_class(acceleration_cm_s2: float) -> int:
    """The degree of MSK-64 in whose class a peak acceleration lies. 10 stands for 10 or more.

    >>> [intensity_class(peak) for peak in (30, 60, 61, 120, 121, 240)]
    [6, 6, 7, 7, 8, 8]
    """
    peak_cm_s2 = round(acceleration_cm_s2)
    reached = (degree for degree, least in _DEGREES_FROM_CM_S2.items() if peak_cm_s2 >= least)
    return max(reached, default=1)


def code_acceleration_g(intensity: float) -> float:
    """The design PGA for an intensity (RB-006-98, appendix 5, 2.2). It doubles with each degree.

    >>> [code_acceleration_g(degree) for degree in (7, 8, 9)]
    [0.1, 0.2, 0.4]
    """
    return 0.1 * 2.0 ** (intensity - 7)
