"""A user's own model: a subclass of `GroundMotionModel` in a Python file."""

import hashlib
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from types import ModuleType

import numpy as np

from hazard._errors import InputError, Problems, suggestion
from hazard._units import Floats
from hazard.gmm._measures import IntensityMeasure
from hazard.gmm._model import Component, GroundMotionModel
from hazard.gmm._scenario import INPUTS, Scenario

_KINDS = ("PGA", "PGV", "SA", "MSK")
_LOADING = threading.RLock()


@dataclass(frozen=True)
class UserModel(GroundMotionModel):
    """Carries the file's text, so that workers need no copy and an edit recomputes its results."""

    file_name: str
    source: str
    class_name: str = ""

    def __post_init__(self) -> None:
        model = self._model()
        vars(self).update(
            name=model.name or type(model).__name__,
            citation=model.citation,
            needs=tuple(model.needs),
            ranges=dict(model.ranges),
            component=Component(model.component),
            measures=tuple(model.measures),
            periods_s=tuple(sorted(model.periods_s)),
            remark=model.remark,
        )

    def _model(self) -> GroundMotionModel:
        with _LOADING:
            return _instance(self.file_name, self.source, self.class_name)

    def _evaluate_all(
        self, scenario: Scenario, imts: tuple[IntensityMeasure, ...]
    ) -> tuple[Floats, Floats]:
        model = self._model()
        with _blamed_on(self.file_name):
            mean, sigma = model._evaluate_all(scenario, imts)
        if not (np.isfinite(mean).all() and np.isfinite(sigma).all() and (sigma >= 0).all()):
            raise InputError(
                f"{self.file_name}: {self.name} gave a value that is not finite, or a negative "
                "sigma; check it at zero distance, and that `needs` lists all that it reads"
            )
        return mean, sigma


@cache
def _instance(file_name: str, source: str, class_name: str) -> GroundMotionModel:
    module = ModuleType(f"shelfquake_model_{hashlib.sha256(source.encode()).hexdigest()[:16]}")
    sys.modules[module.__name__] = module  # dataclasses look their module up there
    with _blamed_on(file_name):
        exec(compile(source, file_name, "exec"), vars(module))
    classes = {
        name: value
        for name, value in vars(module).items()
        if isinstance(value, type)
        and issubclass(value, GroundMotionModel)
        and value.__module__ == module.__name__
    }
    if not classes:
        raise InputError(
            f"{file_name}: no model; define a subclass of hazard.gmm.GroundMotionModel"
        )
    if not class_name and len(classes) > 1:
        raise InputError(f"{file_name} has several models; write {file_name}:{next(iter(classes))}")
    if class_name and class_name not in classes:
        raise InputError(f"{file_name}: no model {class_name}; {suggestion(class_name, classes)}")
    with _blamed_on(file_name):
        model = classes[class_name or next(iter(classes))]()
    _require_declarations(model, f"{file_name}, {type(model).__name__}")
    return model


def _require_declarations(model: GroundMotionModel, place: str) -> None:
    with Problems() as problems:
        for attribute, known in (("needs", INPUTS), ("measures", _KINDS), ("ranges", INPUTS)):
            names = getattr(model, attribute)
            if isinstance(names, str) or (not names and attribute != "ranges"):
                problems.add(f'{place}: set {attribute} to a tuple such as ("{known[0]}",)')
                continue
            for name in (name for name in names if name not in known):
                problems.add(f"{place}: {name!r} in {attribute}; {suggestion(str(name), known)}")
        if "SA" in model.measures and not len(model.periods_s):
            problems.add(f"{place}: it predicts SA, so set periods_s")
        if model.component not in tuple(Component):
            problems.add(f"{place}: set component to one of {', '.join(Component)}")
        if type(model).evaluate is GroundMotionModel.evaluate:
            problems.add(f"{place}: define evaluate(self, scenario, imt)")


@contextmanager
def _blamed_on(file_name: str) -> Iterator[None]:
    """Turn a failure of the user's code into bad input at its line."""
    try:
        yield
    except InputError:
        raise
    except SyntaxError as error:
        raise InputError(f"{file_name}, line {error.lineno}: {error.msg}") from error
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f", line {frame.lineno}" for frame in frames if frame.filename == file_name]
        place = file_name + "".join(lines[-1:])
        raise InputError(f"{place}: {type(error).__name__}: {error}") from error
