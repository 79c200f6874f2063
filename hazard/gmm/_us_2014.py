"""The further epistemic uncertainty that the US national model of 2014 gives to NGA-West2.

Petersen et al. (2014), US Geological Survey Open-File Report 2014-1091.
"""

from dataclasses import dataclass

import numpy as np

from hazard._units import Floats
from hazard.gmm._model import GroundMotionModel
from hazard.gmm.derived import Derived, Measures, Mixture
from hazard.gmm.scenario import Scenario

# The shift of ln median, by magnitude (under 6, under 7, more) and distance (under 10 km, under 30
# km, more).
_SHIFTS = np.array([[0.37, 0.22, 0.22], [0.25, 0.23, 0.23], [0.40, 0.36, 0.33]])
_WEIGHTS = {-1: 0.185, 0: 0.63, 1: 0.185}


@dataclass(frozen=True)
class _Shifted(Derived):
    """A model with its median lowered or raised, as ``sign`` is -1 or 1."""

    sign: int

    def __post_init__(self) -> None:
        self._declare(
            name=f"{self.base.name} {'raised' if self.sign > 0 else 'lowered'}",
            needs=tuple(dict.fromkeys((*self.base.needs, "rrup_km"))),
            citation=f"{self.base.citation}; Petersen et al. (2014), USGS OFR 2014-1091",
            is_smooth=False,
        )

    def _evaluate_all(self, scenario: Scenario, imts: Measures) -> tuple[Floats, Floats]:
        mean, sigma = self._of_base(scenario, imts)
        shift = _SHIFTS[
            np.digitize(scenario.magnitude, (6, 7)), np.digitize(scenario.rrup_km, (10, 30))
        ]
        return mean + self.sign * shift, sigma


def branches_of_2014(model: GroundMotionModel) -> dict[str, GroundMotionModel]:
    """A model's lower and upper branches, and the mixture of those with itself, by their names."""
    name = f"{model.openquake_name}NSHMP"
    branches = {-1: _Shifted(model, -1), 0: model, 1: _Shifted(model, 1)}
    mean = Mixture(f"{name}Mean", tuple((_WEIGHTS[sign], branches[sign]) for sign in branches))
    return {f"{name}Lower": branches[-1], f"{name}Upper": branches[1], f"{name}Mean": mean}
