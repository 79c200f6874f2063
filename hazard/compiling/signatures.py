"""A kernel and the types of its arguments, as a line of text.

    hazard.motion._kernels:block_peaks(float64[::1], float64[:, ::1], float64[:, ::1], int64)

Numbers and arrays are written as numba writes them, and tuples as Python does. The rest are
`readonly(ARRAY)`, `omitted(DEFAULT)`, `named("module:Class", FIELDS...)` for a named tuple, and
`record("NAME")` for a dtype of the kernel's file.
"""

import pkgutil
from collections.abc import Iterable
from types import FunctionType
from typing import Any, NamedTuple, Self

import numpy as np
from numba import from_dtype, types


class Signature(NamedTuple):
    """One way in which Python calls a kernel."""

    module: str
    name: str
    arguments: str

    @classmethod
    def of(cls, function: FunctionType, argument_types: Iterable[types.Type]) -> Self:
        """The signature of a call."""
        arguments = ", ".join(_text(each, function.__globals__) for each in argument_types)
        return cls(function.__module__, function.__name__, arguments)

    @classmethod
    def parse(cls, line: str) -> Self:
        """The reverse of `str`."""
        kernel, _, arguments = line.removesuffix(")").partition("(")
        module, _, name = kernel.partition(":")
        return cls(module, name, arguments)

    def __str__(self) -> str:
        return f"{self.module}:{self.name}({self.arguments})"

    def kernel(self) -> Any:
        """The kernel itself."""
        return pkgutil.resolve_name(f"{self.module}:{self.name}")

    def argument_types(self) -> tuple[types.Type, ...]:
        """The arguments as numba's types."""
        words = {
            **vars(types),
            "readonly": lambda array: array.copy(readonly=True),
            "omitted": types.Omitted,
            "named": lambda name, *fields: _tuple_type(fields, pkgutil.resolve_name(name)),
            "record": lambda name: from_dtype(pkgutil.resolve_name(f"{self.module}:{name}")),
        }
        return tuple(map(_as_type, eval(f"[{self.arguments}]", words)))


def _as_type(value: Any) -> types.Type:
    return _tuple_type(value, tuple) if isinstance(value, tuple) else value


def _tuple_type(fields: Iterable[Any], kind: type) -> types.Type:
    return types.BaseTuple.from_types([_as_type(field) for field in fields], kind)


def _text(type_: Any, names: dict[str, Any]) -> str:
    match type_:
        case types.Array():
            axes = [":"] * type_.ndim
            if type_.layout != "A":
                axes[-1 if type_.layout == "C" else 0] = "::1"
            array = f"{_text(type_.dtype, names)}[{', '.join(axes)}]"
            return array if type_.mutable else f"readonly({array})"
        case types.BaseNamedTuple():
            kind = f"{type_.instance_class.__module__}:{type_.instance_class.__qualname__}"
            return f'named("{kind}", {", ".join(_text(field, names) for field in type_)})'
        case types.BaseTuple():
            fields = ", ".join(_text(field, names) for field in type_)
            return f"({fields},)" if len(type_) == 1 else f"({fields})"
        case types.Record():
            dtypes = {name: value for name, value in names.items() if isinstance(value, np.dtype)}
            name = next((name for name, dtype in dtypes.items() if from_dtype(dtype) == type_), "")
            return f'record("{name}")'
        case types.Omitted():
            return f"omitted({type_.value!r})"
        case types.Boolean():
            return "boolean"
        case _:
            return str(type_)
