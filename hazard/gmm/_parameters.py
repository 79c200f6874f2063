"""The parameters of a model: the fields of its dataclass that hold a number, a switch or a word."""

import math
import zlib
from collections.abc import Mapping
from dataclasses import Field, fields, is_dataclass, replace
from typing import Any, get_args

from hazard._errors import InputError, Problems, suggestion
from hazard.gmm._measures import IntensityMeasure
from hazard.gmm._model import GroundMotionModel
from hazard.gmm.coefficients import CoefficientTable

_TYPES = (bool, float, int, str, CoefficientTable)
_LONGEST_TABLE = 80  # characters
_SWITCHES = {"true": True, "1": True, "false": False, "0": False}


def parameters_of(model: GroundMotionModel) -> dict[str, type]:
    """The type of each parameter, by its name."""
    declared: tuple[Field[Any], ...] = fields(model) if is_dataclass(model) else ()
    return {
        field.name: kind
        for field in declared
        for kind in _TYPES
        if field.init and field.name not in GroundMotionModel.__annotations__
        if field.type is kind or set(get_args(field.type)) == {kind, type(None)}
    }


def with_parameters(model: GroundMotionModel, given: Mapping[str, Any]) -> GroundMotionModel:
    """The model with these values, which may be texts, under a name that lists them."""
    if not given:
        return model
    known = parameters_of(model)
    values: dict[str, Any] = {}
    with Problems() as problems:
        for name, value in given.items():
            with problems.caught():
                if name not in known:
                    fix = suggestion(name, known) if known else f"{model.name} takes none"
                    raise InputError(f"no parameter {name!r}; {fix}")
                values[name] = _typed(name, value, known[name])
    original: Any = model
    label = f"{model.name}({listed(values)})"
    if any(field.name == "name" and field.init for field in fields(original)):
        values["name"] = label
    changed: GroundMotionModel = replace(original, **values)
    vars(changed)["name"] = label
    return changed


def listed(values: Mapping[str, Any]) -> str:
    """Parameters as they are written after a model's name. A long table stands by its hash.

    >>> listed({"region": "JPN", "factor": {"PGA": 1.0}, "periods": [0.5, 1]})
    'region=JPN, factor={PGA=1}, periods=[0.5, 1]'
    """
    return ", ".join(f"{name}={_written(value)}" for name, value in values.items())


def _written(value: Any) -> str:
    if isinstance(value, CoefficientTable):
        value = {str(imt): row[0] for imt, row in zip(value.imts, value.rows, strict=True)}
    if isinstance(value, Mapping):
        text = listed(value)
        if len(text) > _LONGEST_TABLE:
            text = f"{len(value)} entries, {zlib.crc32(text.encode()):08x}"
        return f"{{{text}}}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_written, value))}]"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def _typed(name: str, value: Any, kind: type) -> Any:
    if kind is CoefficientTable:
        if not isinstance(value, Mapping) or not value:
            raise InputError(f"{name} needs a number for each measure, as in {{PGA = 0.1}}")
        rows = tuple((_typed(name, number, float),) for number in value.values())
        return CoefficientTable(tuple(map(IntensityMeasure.parse, value)), (name,), rows)
    if isinstance(value, Mapping | list):
        raise InputError(f"{name} takes one value")
    text = str(value).strip()
    if kind is str:
        return text
    if kind is bool:
        if text.lower() not in _SWITCHES:
            raise InputError(f"{name} is true or false, not {text}")
        return _SWITCHES[text.lower()]
    try:
        number = float(text)
    except ValueError:
        raise InputError(f"{name} needs a number, as in {name}={kind(0.5)}") from None
    if not math.isfinite(number) or number != kind(number):
        raise InputError(f"{name} must be a {'whole' if kind is int else 'finite'} number")
    return kind(number)
