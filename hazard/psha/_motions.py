"""From pairs of a rupture and a site to the rates at which their motions exceed each level.

The models and the sums run in single precision, whose logarithms are several times as fast. That
moves a rate by about 1e-5 of itself.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from hazard._cautions import caution
from hazard._units import Floats
from hazard.gmm import GroundMotionModel, Prediction
from hazard.psha._cautions import MOTION_NOT_A_NUMBER
from hazard.psha._memory import Same
from hazard.psha._pairs import RupturePairs, as_float32
from hazard.psha.calculation import Calculation
from hazard.psha.sites import Sites


@dataclass(frozen=True, eq=False)
class Motions:
    """Some models, and ascending levels ``[measure, level]`` on the scale of normal scatter."""

    calculation: Calculation
    models: Sequence[GroundMotionModel]
    levels: Floats

    @property
    def key(self) -> Hashable:
        """What tells it from the others of one calculation."""
        return tuple(map(Same, self.models)), self.calculation.imts

    def rates_by_site(self, pairs: RupturePairs, sites: Sites) -> Floats:
        """As ``[model, run, measure, level]``."""
        from hazard.psha._exceedance_kernels import exceedance_rates

        return self._rates(pairs, sites, partial(exceedance_rates, starts=pairs.starts))

    def rates_by_column(self, pairs: RupturePairs, sites: Sites) -> Floats:
        """As ``[model, measure, level, column]``."""
        from hazard.psha._exceedance_kernels import column_exceedance_rates

        return self._rates(pairs, sites, column_exceedance_rates)

    def _rates(self, pairs: RupturePairs, sites: Sites, summed: Callable[..., Floats]) -> Floats:
        lowest, highest = self.calculation.scatter.epsilon_range
        annual_rates = as_float32(pairs.annual_rates)

        def of_part(part: GroundMotionModel) -> Floats:
            motion = pairs.predict(part, self.calculation, sites, roughly=True)
            if _has_nan(motion, annual_rates):
                caution(MOTION_NOT_A_NUMBER)
            return summed(
                mean=as_float32(motion.mean),
                sigma=as_float32(motion.sigma),
                rates=annual_rates,
                levels=self.levels,
                lowest=lowest,
                highest=highest,
            )

        def of_model(model: GroundMotionModel) -> Floats:
            if len(model.parts) == 1:
                return of_part(model)
            return np.sum([weight * of_part(part) for weight, part in model.parts], axis=0)

        return np.array([of_model(model) for model in self.models])


def _has_nan(motion: Prediction, annual_rates: Floats) -> bool:
    """Whether a pair that counts has no motion. The sums pass over it, and would not show that."""
    return any(
        np.isnan(values.min(initial=0)) and np.isnan(values[:, annual_rates > 0]).any()
        for values in (motion.mean, motion.sigma)
    )
