"""The bridge to any model of an installed ``openquake.hazardlib``.

Such a model declares too little to be taken on trust, so it is tried when it is loaded: for the
inputs that it reads, the periods that it has, the parameters that it heeds, and for steps.
"""

import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from hazard._cautions import Words, caution
from hazard._errors import InputError, Problems
from hazard._units import Floats
from hazard.gmm import _hazardlib as hazardlib
from hazard.gmm._bridge_inputs import BASINS, UNKNOWN, Trial, needs_of, translated
from hazard.gmm._measures import KINDS, IntensityMeasure, parse_measures
from hazard.gmm._model import Component, GroundMotionModel
from hazard.gmm._parameters import listed
from hazard.gmm.cautions import (
    LEFT_TO_OPENQUAKE,
    MODEL_BRIDGED,
    MODEL_WITHOUT_SCATTER,
    SITE_INPUT_ASSUMED,
    STATUS_IN_OPENQUAKE,
)
from hazard.gmm.derived import Measures, Mixture
from hazard.gmm.scenario import Scenario

_COMPONENTS = {
    "GEOMETRIC_MEAN": Component.GEOMETRIC_MEAN,
    "GMRotI50": Component.GMROTI50,
    "RotD50": Component.ROTD50,
    "RotD100": Component.ROTD100,
    "RANDOM_HORIZONTAL": Component.RANDOM,
    "GREATER_OF_TWO_HORIZONTAL": Component.LARGER,
    "VERTICAL": Component.VERTICAL,
}
_USUAL_PERIODS_S = (
    0.01, 0.02, 0.03, 0.05, 0.075, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.75,
    1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 7.5, 10.0,
)  # fmt: skip
_EXAMPLES = {"SA": "SA(1.0)", "EAS": "EAS(1.0)", "AvgSA": "AvgSA(1.0)"}
_RATIO = "VERTICAL_TO_HORIZONTAL_RATIO"
_NO_MOTION = -100.0  # stands for the logarithm of 0


@dataclass(frozen=True)
class BridgedModel(GroundMotionModel):
    """A model of OpenQuake's. It holds its files, so a worker needs only the library.

    Attributes
    ----------
    parameters
        As JSON.
    sign
        The multiple of its epistemic shift that is added to the mean, if it is a mixture of such.
    """

    gsim_name: str
    parameters: str
    files: hazardlib.Files
    version: str
    sign: float = 0.0

    bridged = True

    def __post_init__(self) -> None:
        model, given = self._gsim.model, json.loads(self.parameters)
        declared = {kind.__name__ for kind in model.DEFINED_FOR_INTENSITY_MEASURE_TYPES}
        wrapped = getattr(model, "gmpe", None)
        if declared and wrapped:
            declared |= {kind.__name__ for kind in wrapped.DEFINED_FOR_INTENSITY_MEASURE_TYPES}
        if declared:
            declared |= set(given.get("conditional_gmpe", ()))
        kinds = tuple(kind for kind in KINDS if kind in (declared or ("PGA", "PGV", "SA")))
        trial = Trial.of(self._gsim, [IntensityMeasure.parse(_EXAMPLES.get(k, k)) for k in kinds])
        component = getattr(model.DEFINED_FOR_INTENSITY_MEASURE_COMPONENT, "name", "")
        label = f"{self.gsim_name}({listed(given)})" if given else self.gsim_name
        vars(self).update(
            name=f"{label} [OpenQuake {self.version}]",
            citation=f"{type(model).__name__} of openquake.hazardlib {self.version}, GEM",
            needs=needs_of(trial.names),
            component=_COMPONENTS.get(component, Component.UNSPECIFIED),
            measures=kinds,
            periods_s=tuple(
                period_s
                for period_s in (_USUAL_PERIODS_S if "SA" in kinds else ())
                if not trial.failure(self._gsim, IntensityMeasure("SA", period_s))
            ),
            is_smooth=trial.is_smooth(self._gsim),
            _trial=trial,
            _tried=set(),
            _is_ratio=component == _RATIO,
            _has_scatter=trial.has_scatter(self._gsim),
            _needs_given=trial.basins_without_estimate(self._gsim),
            _status=tuple(mark for mark in STATUS_IN_OPENQUAKE if getattr(model, mark, None)),
        )

    @property
    def _gsim(self) -> hazardlib.Gsim:
        if (installed := hazardlib.version()) != self.version:
            raise InputError(
                f"a worker has OpenQuake {installed}, and the run was planned with {self.version}; "
                "install the same on every machine"
            )
        return hazardlib.gsim(self.gsim_name, self.parameters, self.files)

    def require_measures(self, imts: Iterable[str | IntensityMeasure]) -> Measures:
        measures = parse_measures(imts)
        if not measures or any(imt.kind not in self.measures for imt in measures):
            super().require_measures([imt for imt in measures if imt.kind not in self.measures])
        tried = vars(self)["_tried"]
        with Problems() as problems:
            for imt in (imt for imt in measures if imt not in tried):
                if failure := vars(self)["_trial"].failure(self._gsim, imt):
                    problems.add(f"{self.name} cannot predict {imt} ({failure}); drop that measure")
                else:
                    tried.add(imt)
        return measures

    def caution_outside_in_hazard(self, ruptures: Scenario) -> None:
        if vars(self)["_is_ratio"]:
            raise InputError(
                f"{self.name} predicts a ratio, which has no hazard curve; for vertical motion "
                "use a model of that component"
            )
        super().caution_outside_in_hazard(ruptures)

    def caution_of_scatter(self) -> None:
        if not vars(self)["_has_scatter"]:
            bare_name = self.gsim_name
            caution(MODEL_WITHOUT_SCATTER, model=self.name, bare_name=bare_name, key="total_sigma")

    def caution_of_assumed(self, scenario: Scenario) -> None:
        super().caution_of_assumed(scenario)
        for name in self._unknown_basins(scenario):
            caution(SITE_INPUT_ASSUMED, name=name, assumed=LEFT_TO_OPENQUAKE)

    def _unknown_basins(self, scenario: Scenario) -> list[str]:
        needed = [name for name in BASINS.values() if name in self.needs]
        unknown = [name for name in needed if np.isnan(getattr(scenario, name)).any()]
        for name in set(unknown) & vars(self)["_needs_given"]:
            raise InputError(
                f"{self.name} needs {name}, and has no estimate of its own to stand for "
                f"{UNKNOWN}; give it for every site"
            )
        return unknown

    def _caution_for_every_use(self) -> None:
        marks = [STATUS_IN_OPENQUAKE[mark] for mark in vars(self)["_status"]]
        status = Words("".join(m.english for m in marks), "".join(m.russian for m in marks))
        caution(MODEL_BRIDGED, model=self.name, status=status)

    def _evaluate_all(self, scenario: Scenario, imts: Measures) -> tuple[Floats, Floats]:
        self._unknown_basins(scenario)
        arrays = np.broadcast_arrays(*(getattr(scenario, name) for name in self.needs))
        rows = {name: values.ravel() for name, values in zip(self.needs, arrays, strict=True)}
        inputs = translated(rows, vars(self)["_trial"].names)
        mean, sigma = self._gsim.compute(inputs, imts, self.sign)
        mean = np.maximum(mean, _NO_MOTION)
        for index, row in np.argwhere(~(np.isfinite(mean + sigma) & (sigma >= 0)))[:1]:
            where = listed({name: values[row].item() for name, values in rows.items()})
            raise InputError(
                f"{self.name} gives no number for {imts[index]} at {where}; leave out such "
                "ruptures or sites, or choose another model"
            )
        shape = (len(imts), *arrays[0].shape)
        return mean.reshape(shape), sigma.reshape(shape)


def bridged_model(name: str, parameters: Mapping[str, Any], folder: Path) -> GroundMotionModel:
    """One of OpenQuake's models. A file that is not in ``folder`` must be the library's own."""
    paths = {text: folder / text.replace("\\", "/") for text in hazardlib.named_files(parameters)}
    files = tuple((text, path.read_bytes()) for text, path in paths.items() if path.is_file())
    try:
        written = json.dumps(parameters)
    except TypeError:
        raise InputError(f"a parameter of {name} is a date or a time; put it in quotes") from None
    model = BridgedModel(name, written, files, hazardlib.version())
    with Problems() as problems:
        for parameter in parameters:
            if not _is_heeded(model, parameter):
                problems.add(
                    f"OpenQuake's {name} would ignore the parameter {parameter}; remove it"
                )
    theirs = model._gsim.model
    if hasattr(theirs, "mixture_model") or (
        hasattr(theirs, "weights") and hasattr(theirs, "gsims")
    ):
        raise InputError(f"{name} mixes several models; write it out as AvgPoeGMPE")
    if shifts := getattr(theirs, "weights_signs", None):
        return Mixture(model.name, tuple((w, replace(model, sign=sign)) for w, sign in shifts))
    return model


def _is_heeded(model: BridgedModel, parameter: str) -> bool:
    """Many constructors take any keyword. One that they never name must at least have an effect."""
    if model._gsim.mentions(parameter):
        return True
    others = {key: value for key, value in json.loads(model.parameters).items() if key != parameter}
    trial: Trial = vars(model)["_trial"]
    with suppress(InputError):
        without = hazardlib.gsim(model.gsim_name, json.dumps(others), model.files)
        imts = [*trial.imts, *(IntensityMeasure("SA", period_s) for period_s in model.periods_s)]
        given, omitted = trial.swept(model._gsim, imts), trial.swept(without, imts)
        return not np.array_equal(given, omitted, equal_nan=True)
    return True
