"""A user's own model: a subclass of `GroundMotionModel` in a Python file."""

import hashlib
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

import numpy as np

from hazard._cautions import Caution, Weight, Words, caution, collected_cautions
from hazard._errors import InputError, Problems, suggestion
from hazard._units import Floats
from hazard.gmm._measures import KINDS, IntensityMeasure
from hazard.gmm._model import Component, GroundMotionModel
from hazard.gmm._user_inputs import file_checksum, forget_modules, importable, imports_of, opened_by
from hazard.gmm.scenario import INPUTS, Scenario, is_further

_LOADING = threading.RLock()
# An ordinary earthquake and site. Every other input is a distance or a depth.
_TRIAL = {"magnitude": 6.0, "rake_deg": 0.0, "dip_deg": 90.0, "vs30_m_s": 760.0, "vs30_measured": 1}
_TRIAL |= {"backarc": 0, "region": 0}
_TRIAL_KM = 10.0

UNTRACKED_FILES = Caution(
    kind="user-model-untracked-files",
    weight=Weight.DESIGN,
    message=Words(
        "{model} reads {files} only for some earthquakes or sites, so a change there is not "
        "noticed by a rerun",
        "{model} читает {files} лишь для некоторых землетрясений или площадок, поэтому повторный "
        "расчёт не заметит изменений в них",
    ),
    remedy=Words(
        "read every table at the top of the model's file",
        "читайте все таблицы в начале файла модели",
    ),
)


class _Loaded(NamedTuple):
    model: GroundMotionModel
    code_files: frozenset[str]  # as tracebacks name them
    files: frozenset[Path]  # all that it is known to read
    inputs: tuple[tuple[str, str], ...]
    our_names: frozenset[str]


_loaded: dict["UserModel", _Loaded] = {}


@dataclass(frozen=True)
class UserModel(GroundMotionModel):
    """Carries the file's text, so that workers need no copy and an edit recomputes its results.

    So does an edit of a module that it imports, or of a table that it reads. Those do not travel.
    """

    file_name: str
    source: str
    class_name: str = ""
    folder: Path = field(default=Path(), compare=False)
    inputs: tuple[tuple[str, str], ...] = field(init=False)  # each a name and a hash or version

    def __post_init__(self) -> None:
        with _LOADING:
            loaded = _load(self)
            vars(self).update(inputs=loaded.inputs, __code_names__=loaded.our_names)
            _loaded[self] = loaded
        model = loaded.model
        vars(self).update(
            name=model.name or type(model).__name__,
            citation=model.citation,
            needs=tuple(model.needs),
            ranges=dict(model.ranges),
            component=Component(model.component),
            measures=tuple(model.measures),
            periods_s=tuple(sorted(model.periods_s)),
            remark=model.remark,
            is_smooth=model.is_smooth,
        )

    def _loaded_here(self) -> _Loaded:
        """A worker runs the file anew, and must find the tables that the key was made of."""
        with _LOADING:
            if self not in _loaded:
                loaded = _load(self)
                expected = dict(self.inputs)
                differing = set(loaded.inputs) - set(self.inputs)
                if names := sorted(name for name, _ in differing if name in expected):
                    raise InputError(
                        f"{self.file_name}: a worker has another version of {', '.join(names)}; "
                        "give every machine the same, and do not edit it during a run"
                    )
                _loaded[self] = loaded
            return _loaded[self]

    def _evaluate_all(
        self, scenario: Scenario, imts: tuple[IntensityMeasure, ...]
    ) -> tuple[Floats, Floats]:
        loaded = self._loaded_here()
        with _blamed_on(self.file_name), opened_by(loaded.code_files) as opened:
            mean, sigma = loaded.model._evaluate_all(scenario, imts)
        if untracked := sorted(path.name for path in opened.read - loaded.files):
            caution(UNTRACKED_FILES, model=self.file_name, files=", ".join(untracked))
        if not (np.isfinite(mean).all() and np.isfinite(sigma).all() and (sigma >= 0).all()):
            raise InputError(
                f"{self.file_name}: {self.name} gave a value that is not finite, or a negative "
                "sigma; check it at zero distance, and that `needs` lists all that it reads"
            )
        return mean, sigma


def _load(user: UserModel) -> _Loaded:
    """Run the file, and try its model once, to see all that it reads."""
    with importable(user.folder):
        imports = imports_of(user.source, user.folder)
        forget_modules(imports)
        code_files = frozenset({user.file_name, *map(str, imports.files)})
        with opened_by(code_files) as opened:
            model = _instance(user.file_name, user.source, user.class_name, user.folder)
            _try_every_measure(model)
    files = (imports.files | opened.read) - opened.written
    inputs = [(path.name, file_checksum(path)) for path in files]
    for library in imports.libraries:
        if version := getattr(sys.modules.get(library), "__version__", None):
            inputs.append((library, str(version)))
    return _Loaded(
        model=model,
        code_files=code_files,
        files=frozenset(files | opened.written),
        inputs=tuple(sorted(inputs)),
        our_names=frozenset(imports.our_names),
    )


def _try_every_measure(model: GroundMotionModel) -> None:
    """A model may read a table only when it is asked for that period."""
    scenario = Scenario.of({name: np.array([_TRIAL.get(name, _TRIAL_KM)]) for name in model.needs})
    periods_s = model.periods_s if "SA" in model.measures else ()
    names = [*(kind for kind in model.measures if kind != "SA"), *(f"SA({s})" for s in periods_s)]
    for name in names:
        # A fault that matters shows in the real work, with its line.
        with suppress(Exception), collected_cautions(), np.errstate(all="ignore"):
            model.evaluate(scenario, IntensityMeasure.parse(name))


def _instance(file_name: str, source: str, class_name: str, folder: Path) -> GroundMotionModel:
    module = ModuleType(f"shelfquake_model_{hashlib.sha256(source.encode()).hexdigest()[:16]}")
    module.__file__ = str(folder / file_name)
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
        for attribute, known in (("needs", INPUTS), ("measures", KINDS), ("ranges", INPUTS)):
            names = getattr(model, attribute)
            if isinstance(names, str) or (not names and attribute != "ranges"):
                problems.add(f'{place}: set {attribute} to a tuple such as ("{known[0]}",)')
                continue
            further = set(filter(is_further, map(str, names))) if attribute == "needs" else ()
            for name in (name for name in names if name not in (*known, *further)):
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
        text = "; ".join([str(error), *getattr(error, "__notes__", ())])
        raise InputError(f"{place}: {type(error).__name__}: {text}") from error
