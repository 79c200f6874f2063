"""The extremes of what each model was asked, so that a calculation warns once for a model."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from hazard._units import Booleans, Floats
from hazard.gmm import GroundMotionModel, Scenario


class InputExtremes:
    """The least and the greatest value of each input for which a model states a range."""

    def __init__(self) -> None:
        self._models: dict[str, GroundMotionModel] = {}
        self._values: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))

    def add(
        self, models: Sequence[GroundMotionModel], inputs: Mapping[str, Floats], counted: Booleans
    ) -> None:
        """Take in the inputs where ``counted`` is true. They broadcast to its shape."""
        if not counted.any():
            return
        self._models |= {model.name: model for model in models}
        for name in ranged_inputs(models) & inputs.keys():
            values = np.broadcast_to(inputs[name], counted.shape)[counted]
            ends = np.fmin.reduce(values), np.fmax.reduce(values)  # an unknown depth is NaN
            for model in models:
                self._values[model.name][name] += ends

    def __iter__(self) -> Iterator[tuple[GroundMotionModel, Scenario]]:
        for name, model in self._models.items():
            yield model, Scenario.of(self._values[name])


def ranged_inputs(models: Sequence[GroundMotionModel]) -> set[str]:
    """The inputs for which any of the models states a range."""
    return {name for model in models for name in model.ranges}


def ends_along(values: Floats, counted: Booleans, parts: int) -> Floats:
    """The least and the greatest counted value ``[2, part]`` in equal parts of the columns."""
    masked = np.where(counted, values, np.nan)
    ends = (pick.reduce(pick.reduce(masked).reshape(parts, -1), 1) for pick in (np.fmin, np.fmax))
    return np.array(list(ends))
