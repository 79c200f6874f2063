"""The values of a job.ini, which remembers the keys that have been read."""

import ast
import configparser
import math
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import numpy as np

from hazard._errors import InputError, located
from hazard.formats.tables import read_text
from hazard.psha.calculation import MAX_LEVELS

_OFF = ("", "0", "0.0", "false", "none", "{}", "[]")
_ON = ("1", "true")
_MAX_VALUE_LENGTH = 1_000_000


class Ini:
    """A job's settings. Sections do not matter, and an empty value counts as absent."""

    def __init__(self, path: str | Path) -> None:
        self.path = Path(path)
        self._lines = read_text(path).split("\n")
        parser = configparser.ConfigParser(interpolation=None)
        try:
            parser.read_file(self._lines, str(path))
        except configparser.Error as error:
            reason = " ".join(str(error).split())
            raise InputError(f"{path}: not a valid job.ini: {reason}") from None
        self._values: dict[str, str] = {}
        for key, value in (item for name in parser.sections() for item in parser.items(name)):
            if key in self._values and self._values[key] != value.strip():
                raise InputError(f"{self.place(key)}: given twice; keep one")
            self._values[key] = value.strip()
        self.asked: set[str] = set()  # the keys that a reader has looked for

    def __contains__(self, key: str) -> bool:
        self.asked.add(key)
        return bool(self._values.get(key))

    def place(self, key: str) -> str:
        """The file, line and key."""
        for number, line in enumerate(self._lines, 1):
            if line.replace(":", "=").partition("=")[0].strip().lower() == key:
                return f"{self.path}, line {number}, {key}"
        return f"{self.path}, {key}"

    def at(self, key: str) -> AbstractContextManager[None]:
        """Puts the key's place before the problems of a block."""
        return located(self.place(key))

    def text(self, key: str, default: str | None = None) -> str:
        """A value as it is written."""
        if key in self:
            return self._values[key]
        if default is None:
            raise InputError(f"{self.path}: {key} is missing; add it")
        return default

    def file(self, key: str) -> Path:
        """A path, counted from the job's folder."""
        return self.path.parent / self.text(key).replace("\\", "/")

    def switch(self, key: str) -> bool:
        """A value of true or false, which is false if absent."""
        word = self.text(key, "").lower()
        if word not in (*_ON, *_OFF):
            raise InputError(f"{self.place(key)}: write true or false, not {word!r}")
        return word in _ON

    def numbers(self, key: str) -> tuple[float, ...]:
        """Numbers with spaces or commas between them."""
        words = self.text(key, "").strip("[]").replace(",", " ").split()
        with self.at(key):
            return tuple(map(as_number, words))

    def number(self, key: str, default: float | None = None) -> float:
        """One number."""
        if default is not None and key not in self:
            return default
        word = self.text(key)
        with self.at(key):
            return as_number(word)

    def literal(self, key: str) -> Any:
        """A number, list or dictionary as Python writes it. Nothing in it is run."""
        text = self.text(key)
        with self.at(key):
            if len(text) > _MAX_VALUE_LENGTH:
                raise InputError(f"over the limit of {_MAX_VALUE_LENGTH} characters; shorten it")
            try:
                return _value(ast.parse(f"({text}\n)", mode="eval").body)
            except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
                raise InputError("expected numbers, lists or a dictionary; check it") from None

    def unread(self) -> list[str]:
        """The keys that are switched on, and that no reader has taken."""
        return [
            key
            for key, value in self._values.items()
            if key not in self.asked and value.lower() not in _OFF
        ]


def as_number(word: Any) -> float:
    """A finite number from text or from a literal."""
    try:
        value = float(word)
    except (TypeError, ValueError):
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"{word!r} is not a number")
    return value


def as_list(value: Any) -> list[Any]:
    """The members of a literal list, or a list of one value."""
    return list(value) if isinstance(value, list | tuple) else [value]


def _value(node: ast.expr | None) -> Any:
    match node:
        case ast.Dict(keys=keys, values=values):
            return dict(zip(map(_value, keys), map(_value, values), strict=True))
        case ast.Call(func=ast.Name(id="logscale" | "linscale" as scale), args=arguments):
            low, high, count = map(ast.literal_eval, arguments)
            if not (0 < low < high and 1 < count <= MAX_LEVELS):
                raise ValueError(scale)
            return (np.geomspace if scale == "logscale" else np.linspace)(low, high, count).tolist()
        case None:
            raise ValueError(node)
    return ast.literal_eval(node)
