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
        for name in {name for model in models for name in model.ranges} & inputs.keys():
            values = np.broadcast_to(inputs[name], counted.shape)[counted]
            ends = np.fmin.reduce(values), np.fmax.reduce(values)  # an unknown depth is NaN
            for model in models:
                self._values[model.name][name] += ends

    def __iter__(self) -> Iterator[tuple[GroundMotionModel, Scenario]]:
        for name, model in self._models.items():
            yield model, Scenario.of(self._values[name])
