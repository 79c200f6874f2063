"""Average spectral acceleration: the geometric mean of SA over several periods."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hazard._errors import InputError, suggestion
from hazard._units import Floats
from hazard.gmm._measures import IntensityMeasure
from hazard.gmm._model import GroundMotionModel
from hazard.gmm._parameters import listed
from hazard.gmm.conditional import CORRELATED_PERIODS_S, CORRELATIONS, correlation
from hazard.gmm.derived import Derived, Measures, labelled
from hazard.gmm.scenario import Scenario

CORRELATION_NAMES = (*CORRELATIONS, "none")  # "none" is no model: the periods correlate fully
AVERAGING = ("avg_periods", "t_low", "t_high", "n_per", "corr_func")
_MAX_PERIODS = 200
_CITATION = "AvgSA by Kohrangi et al. (2017), Bulletin of Earthquake Engineering"


@dataclass(frozen=True)
class AverageSA(Derived):
    """A model that also predicts AvgSA (Kohrangi et al. 2017).

    Over n periods the mean is ``sum(mu_i) / n`` and the variance ``sum(rho_ij s_i s_j) / n^2``.
    They are ``avg_periods`` or else, for AvgSA(T), ``n_per`` equal steps from ``t_low T`` to
    ``t_high T``. The names are OpenQuake's.
    """

    avg_periods: tuple[float, ...] = ()
    t_low: float = 0.2
    t_high: float = 1.5
    n_per: int = 10
    corr_func: str = "baker_jayaram"

    def __post_init__(self) -> None:
        if self.corr_func not in CORRELATION_NAMES:
            fix = suggestion(str(self.corr_func), CORRELATION_NAMES)
            raise InputError(f"no corr_func {self.corr_func!r}; {fix}")
        numbers = (self.t_low, self.t_high, *self.avg_periods)
        if not all(type(number) in (int, float) and 0 <= number < np.inf for number in numbers):
            raise InputError("avg_periods, t_low and t_high must be numbers of 0 or more")
        if not 0 < self.t_low < self.t_high:
            raise InputError("t_low must lie between 0 and t_high")
        if type(self.n_per) is not int or not 2 <= self.n_per <= _MAX_PERIODS:
            raise InputError(f"n_per must be a whole number from 2 to {_MAX_PERIODS}")
        shown = ("avg_periods",) if self.avg_periods else ("t_low", "t_high", "n_per")
        words = listed({name: getattr(self, name) for name in (*shown, "corr_func")})
        self._declare(
            name=labelled(self.base.name, words),
            measures=(*self.base.measures, "AvgSA"),
            citation=f"{self.base.citation}; {_CITATION}",
        )

    def _averaged(self, imt: IntensityMeasure) -> Measures:
        if imt.kind != "AvgSA":
            return (imt,)
        if not (self.avg_periods or imt.period_s):
            raise InputError(
                f"AvgSA has no periods for {self.base.name}; write AvgSA(T), as in AvgSA(1.0), or "
                "give the model avg_periods"
            )
        steps_s = imt.period_s * np.linspace(self.t_low, self.t_high, self.n_per)
        periods_s = self.avg_periods or steps_s.round(10).tolist()
        if max(periods_s) > CORRELATED_PERIODS_S[1] and self.corr_func != "none":
            raise InputError(
                f"{imt} reaches {max(periods_s):g} s, and {self.corr_func} ends at "
                f"{CORRELATED_PERIODS_S[1]:g} s; take a shorter period"
            )
        return tuple(IntensityMeasure.parse(f"SA({period_s})") for period_s in periods_s)

    def _asked_of_members(self, imts: Measures) -> Measures:
        return tuple(dict.fromkeys(each for imt in imts for each in self._averaged(imt)))

    def _evaluate_all(self, scenario: Scenario, imts: Measures) -> tuple[Floats, Floats]:
        asked = self._asked_of_members(imts)
        means, sigmas = self._of_base(scenario, asked)
        mean, sigma = np.empty((2, len(imts), *means.shape[1:]))
        for index, averaged in enumerate(map(self._averaged, imts)):
            rows = [asked.index(each) for each in averaged]
            periods_s = np.array([each.period_s for each in averaged])
            rho: Floats = np.ones((len(rows), len(rows)))
            if self.corr_func != "none" and len(rows) > 1:
                rho = correlation(periods_s[:, None], periods_s, self.corr_func)
            variance = (sigmas[rows] * np.tensordot(rho, sigmas[rows], 1)).sum(axis=0)
            mean[index], sigma[index] = means[rows].mean(axis=0), np.sqrt(variance) / len(rows)
        return mean, sigma


def with_average_sa(
    model: GroundMotionModel, imts: Sequence[IntensityMeasure]
) -> GroundMotionModel:
    """The model, which averages its own spectrum if AvgSA is wanted and it has none."""
    is_wanted = any(imt.kind == "AvgSA" for imt in imts)
    return AverageSA(model) if is_wanted and "AvgSA" not in model.measures else model
