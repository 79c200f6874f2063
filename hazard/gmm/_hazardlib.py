"""All that Shelfquake asks of an installed ``openquake.hazardlib``: to make a model and to run it.

The library is optional, and is imported only when a model is wanted that is not built in.
"""

import importlib
import importlib.util
import inspect
import json
import threading
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path, PureWindowsPath
from tempfile import TemporaryDirectory
from typing import Any, cast

import numpy as np

from hazard._errors import InputError
from hazard._units import Floats
from hazard.gmm._measures import IntensityMeasure

Files = tuple[tuple[str, bytes], ...]

# A plain `pip install` would put an older numba in the place of ours.
HOW_TO_INSTALL = "install openquake.hazardlib as docs/other-models.md says"
_FILE_ENDINGS = ("_file", "_table")  # of the parameters that name a file
_MAGNITUDE_DECIMALS = 3  # OpenQuake rounds them so
_LOADING = threading.RLock()


def is_installed() -> bool:
    """Whether the library can be found. This does not import it, which takes seconds."""
    try:
        return importlib.util.find_spec("openquake.hazardlib") is not None
    except (ImportError, ValueError):
        return False


def _module(name: str) -> Any:
    with _LOADING, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return importlib.import_module(f"openquake.{name}")
        except Exception as error:
            raise InputError(
                f"openquake.hazardlib cannot be imported ({type(error).__name__}: {error}); "
                f"{HOW_TO_INSTALL}, on every machine of the run"
            ) from None


def version() -> str:
    """That of the installed library."""
    return str(_module("baselib").__version__)


def registry() -> Mapping[str, Any]:
    """What makes each model, by its name."""
    _module("hazardlib.gsim")  # which imports every model
    return cast("Mapping[str, Any]", _module("hazardlib.gsim.base").registry)


def named_files(parameters: Mapping[str, Any]) -> Iterator[str]:
    """The files that some parameters name, at any depth."""
    for key, value in parameters.items():
        if isinstance(value, Mapping):
            yield from named_files(value)
        elif key.endswith(_FILE_ENDINGS) and isinstance(value, str):
            yield value


@contextmanager
def _blamed(name: str) -> Iterator[None]:
    try:
        with np.errstate(all="ignore"):
            yield
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        raise InputError(f"OpenQuake's {name}: {type(error).__name__}: {error}") from error


def _required(make: Any) -> list[str]:
    """The parameters of a model that have no default."""
    if not inspect.isclass(make):
        return []
    _, *parameters = inspect.signature(make.__init__).parameters.values()
    return [
        each.name
        for each in parameters
        if each.default is each.empty and each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
    ]


class Gsim:
    """One of the library's models, in this process. Its files lie in a folder of its own."""

    def __init__(self, name: str, parameters: Mapping[str, Any], files: Files) -> None:
        self.name = name
        self._lock = threading.Lock()  # some models keep what they last computed
        self._folder = TemporaryDirectory(prefix="shelfquake-") if files else None
        self._paths = {}
        for number, (written, content) in enumerate(files):
            assert self._folder
            path = Path(self._folder.name, str(number), PureWindowsPath(written).name)
            path.parent.mkdir()
            path.write_bytes(content)
            self._paths[written] = str(path)
        make = registry()[name]
        if parameters and not inspect.isclass(make):
            raise InputError(
                f"in OpenQuake {name} stands for a model with fixed parameters, and takes no "
                f"{', '.join(parameters)}; name that model itself"
            )
        if missing := [key for key in _required(make) if key not in parameters]:
            raise InputError(f"OpenQuake's {name} needs the parameter {', '.join(missing)}; add it")
        with _LOADING, _blamed(name), warnings.catch_warnings():
            warnings.simplefilter("ignore")  # the bridge gives its own caution of a model's status
            self.model = make(**self._with_paths(parameters))
        if getattr(self.model, "conditional", False):
            raise InputError(
                f"OpenQuake's {name} predicts from the motion of another model; name it as the "
                "conditional_gmpe of a ModifiableGMPE"
            )
        self._site_types = _module("hazardlib.site").site_param_dt
        self._measure = _module("hazardlib.imt").from_string

    def _with_paths(self, parameters: Mapping[str, Any]) -> dict[str, Any]:
        return {
            key: self._with_paths(value)
            if isinstance(value, Mapping)
            else self._paths.get(value, value)
            if isinstance(value, str) and key.endswith(_FILE_ENDINGS)
            else value
            for key, value in parameters.items()
        }

    def is_of_site(self, name: str) -> bool:
        """Whether the library knows an input as one of the site."""
        return name in self._site_types

    def is_text(self, name: str) -> bool:
        """Whether an input is a word, such as a class of ground."""
        return np.dtype(self._site_types.get(name, float)).kind == "S"

    def mentions(self, parameter: str) -> bool:
        """Whether a constructor of the model, or of one that it wraps, names a parameter.

        ModifiableGMPE names each modifier as a function of its module, and one may be neutral.
        """
        beside = getattr(inspect.getmodule(type(self.model)), parameter, None)
        if inspect.isfunction(beside) and self.name == "ModifiableGMPE":
            return True
        wrapped = [value for value in vars(self.model).values() if hasattr(value, "compute")]
        classes = [kind for model in (self.model, *wrapped) for kind in type(model).__mro__]
        codes = [getattr(vars(kind).get("__init__"), "__code__", None) for kind in classes]
        return any(parameter in (*code.co_varnames, *code.co_consts) for code in codes if code)

    def compute(
        self, inputs: Mapping[str, Floats], imts: Sequence[IntensityMeasure], sign: float = 0.0
    ) -> tuple[Floats, Floats]:
        """The mean and total sigma as ``[measure, row]``, for inputs under the library's names.

        Each call holds one magnitude, as in OpenQuake; its tables depend on that. ``sign`` times
        the epistemic shift that some models return is added to the mean. The model gets a copy of
        the inputs; if it changes them, each measure is computed from a copy of its own.
        """
        magnitudes = np.round(inputs["mag"], _MAGNITUDE_DECIMALS)
        columns: dict[str, Any] = {**inputs, "mag": magnitudes, "sids": np.arange(len(magnitudes))}
        order = np.argsort(magnitudes, kind="stable")
        context = np.rec.fromarrays(
            [self._typed(name, values)[order] for name, values in columns.items()],
            names=list(columns),  # type: ignore[call-overload]
        )
        given = context.tobytes()
        starts = [0, *(np.flatnonzero(np.diff(magnitudes[order])) + 1), len(order)]
        mean, sigma = np.empty((2, len(imts), len(order)))
        with self._lock, _blamed(self.name):
            measures = [self._measure(str(imt)) for imt in imts]
            for start, end in zip(starts, starts[1:], strict=False):  # noqa: RUF007
                results = np.zeros((4, len(imts), end - start))
                shift = self.model.compute(context[start:end], measures, *results)
                rows = order[start:end]
                mean[:, rows] = results[0] + sign * shift if sign else results[0]
                sigma[:, rows] = results[1]
        if len(imts) > 1 and context.tobytes() != given:
            mean, sigma = np.concatenate([self.compute(inputs, [i], sign) for i in imts], axis=1)
        return mean, sigma

    def _typed(self, name: str, values: Floats) -> Any:
        kind = np.dtype(self._site_types.get(name, float))
        if kind.kind == "S":
            words = values if values.dtype.kind in "US" else np.char.mod("%g", values)
            return np.char.encode(words.astype(str))
        if values.dtype.kind in "US":
            raise InputError(f"{self.name} needs numbers in the site's {name}, not {values[0]}")
        typed = values.astype(kind)
        if kind.kind != "f" and (typed != values).any():
            wanted = "1 or 0" if kind.kind == "b" else "whole numbers"
            raise InputError(f"{self.name} needs {wanted} in the site's {name}")
        return typed


@cache
def _gsim(name: str, parameters: str, files: Files) -> Gsim:
    return Gsim(name, json.loads(parameters), files)


def gsim(name: str, parameters: str, files: Files) -> Gsim:
    """The model of a name and of parameters in JSON. Each process makes it once."""
    with _LOADING:
        return _gsim(name, parameters, files)
