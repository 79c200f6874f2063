"""Conversion between horizontal components, by way of their geometric mean.

The ratios of medians are those of Boore and Kishida (2017). The standard deviations follow
equation 8 of Beyer and Bommer (2006), ``s^2 = (R s_gm)^2 + s_ratio^2``.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hazard._cautions import caution
from hazard._units import Floats
from hazard.gmm._measures import IntensityMeasure
from hazard.gmm._model import AVERAGES, Component, GroundMotionModel
from hazard.gmm.average_sa import AverageSA
from hazard.gmm.cautions import COMPONENT_NOT_CONVERTED
from hazard.gmm.derived import ByMeasure, Derived, Measures, Mixture, down_measures
from hazard.gmm.scenario import Scenario

_CITATION = (
    "converted by Boore and Kishida (2017), Bulletin of the Seismological Society of America "
    "107(1), and Beyer and Bommer (2006), the same, 96(4A), 1512-1522"
)
# Periods in s and the ratios to the geometric mean there. They are linear in ln T between.
_MEDIANS = {
    Component.ROTD50: ((0.09, 0.58, 4.59, 8.93), (1.009, 1.028, 1.042, 1.077)),
    Component.LARGER: ((0.1, 0.53, 4.48, 8.7), (1.117, 1.165, 1.195, 1.266)),
}
_PGV_AS_PERIOD_S = 0.5  # the period whose SA follows PGV best (Bommer and Alarcon 2006)


class _Scatter(NamedTuple):
    """Tables 2 and 3 of Beyer and Bommer: s_ratio in common logarithms, and R."""

    of_pga: float
    of_pgv: float
    of_sa: tuple[float, float]
    peak_factor: float = 1.0
    sa_factor: float = 1.0


_SCATTER_PERIODS_S = (0.15, 0.8)
_SCATTERS = {
    Component.GEOMETRIC_MEAN: _Scatter(0, 0, (0, 0)),
    Component.ROTD50: _Scatter(0, 0, (0, 0)),  # they have none for it, and it is as an average
    Component.GMROTI50: _Scatter(0.02, 0.03, (0.03, 0.04)),
    Component.RANDOM: _Scatter(0.07, 0.07, (0.07, 0.11), 1.03, 1.05),
    Component.LARGER: _Scatter(0.05, 0.05, (0.04, 0.07), 1.02, 1.02),
}
CONVERTIBLE = tuple(_SCATTERS)


def _ratio(
    component: Component, imt: IntensityMeasure, as_openquake: bool
) -> tuple[float, float, float]:
    """Against the geometric mean: ln of the ratio of medians, s_ratio in ln, and R."""
    if imt.kind not in ("PGA", "PGV", "SA"):
        return 0.0, 0.0, 1.0
    ln_period = np.log(_PGV_AS_PERIOD_S if imt.kind == "PGV" else max(imt.period_s, 0.01))
    periods_s, ratios = _MEDIANS.get(component, ((1.0,), (1.0,)))
    shift = float(np.log(np.interp(ln_period, np.log(periods_s), ratios)))
    scatter = _SCATTERS[component]
    of_sa = float(np.interp(ln_period, np.log(_SCATTER_PERIODS_S), scatter.of_sa))
    spread = {"PGA": scatter.of_pga, "PGV": scatter.of_pgv, "SA": of_sa}[imt.kind]
    factor = scatter.sa_factor if imt.kind == "SA" else scatter.peak_factor
    if not as_openquake:
        return shift, spread * float(np.log(10)), factor
    if component in _MEDIANS:
        return shift * (imt.kind != "PGV"), 0.0, 1.0
    return shift, spread, factor


@dataclass(frozen=True)
class Converted(Derived):
    """A model of one horizontal component, as it would predict another.

    OpenQuake differs in three ways, which ``as_openquake`` follows. It takes s_ratio for a natural
    logarithm, keeps the sigma of the larger component, and does not convert the median of PGV.
    """

    to: Component
    as_openquake: bool = False

    def __post_init__(self) -> None:
        self._declare(
            name=f"{self.base.name} as {self.to}",
            component=self.to,
            citation=f"{self.base.citation}; {_CITATION}",
        )

    def _evaluate_all(self, scenario: Scenario, imts: Measures) -> tuple[Floats, Floats]:
        mean, sigma = self._of_base(scenario, imts)
        (shift, spread, factor), (new_shift, new_spread, new_factor) = (
            [
                down_measures(column, mean)
                for column in zip(*(_ratio(c, imt, self.as_openquake) for imt in imts), strict=True)
            ]
            for c in (self.base.component, self.to)
        )
        variance_of_mean = np.maximum(sigma**2 - spread**2, 0) / factor**2
        converted = np.sqrt(variance_of_mean * new_factor**2 + new_spread**2)
        return mean + (new_shift - shift), np.where(sigma > 0, converted, 0)


def are_mixed(models: Iterable[GroundMotionModel]) -> bool:
    """Whether some predict the larger component, and others an average."""
    components = {model.component for model in models}
    return Component.LARGER in components and not components.isdisjoint(AVERAGES)


def converted(
    model: GroundMotionModel, to: Component, *, as_openquake: bool = False
) -> GroundMotionModel:
    """The model for another component. One that cannot be converted stays, with a caution.

    >>> from hazard.gmm import load_model
    >>> converted(load_model("Baikal23_rjb"), Component.GEOMETRIC_MEAN).name
    'Baikal23_rjb as geometric mean'
    """
    if isinstance(model, Mixture):
        each: Mixture = model.with_members(lambda m: converted(m, to, as_openquake=as_openquake))
        return model if each == model else replace(each, label=f"{model.name} as {to}")
    if isinstance(model, AverageSA | ByMeasure) and not as_openquake:
        return model.with_members(lambda base: converted(base, to))
    if model.component == to or set(model.measures) <= {"MSK", "MMI"}:
        return model
    if model.component not in CONVERTIBLE:
        caution(COMPONENT_NOT_CONVERTED, model=model.name, wanted=to, own=model.component)
        return model
    return Converted(model, to, as_openquake)
