"""Finding a model by its name or its file, with its parameters and modifiers."""

import re
import tomllib
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from difflib import ndiff
from functools import partial
from pathlib import Path
from typing import Any

from hazard._errors import InputError, located
from hazard.formats.tables import read_text
from hazard.gmm import _hazardlib as hazardlib
from hazard.gmm._model import GroundMotionModel
from hazard.gmm._modifiers import WRAPPERS, with_modifiers, without_modifiers
from hazard.gmm._parameters import with_parameters
from hazard.gmm._user import UserModel
from hazard.gmm.built_in import ALIASES, BUILT_IN_MODELS
from hazard.gmm.regional import read_regional_model

_BY_NAME = {
    name: model for model in BUILT_IN_MODELS for name in (model.name, model.openquake_name) if name
} | dict(ALIASES)
_BY_LOWER_CASE = {name.lower(): model for name, model in _BY_NAME.items()}

_PYTHON_FILE = re.compile(r"(.+\.py)(?::(\w+))?", re.IGNORECASE)
_WITH_PARAMETERS = re.compile(r"([^=]+?)\s*\((\s*[\w\"'][^=()]*(?:=.*)?|\s*)\)", re.DOTALL)
_BARE_VALUE = re.compile(r"""("[^"]*"|'[^']*')|(?<==)\s*([^\s"'\[{,}][^,}]*)""")
# OpenQuake's reader of TOML lets a table be declared empty, and then be filled.
_EMPTY_THEN_FILLED = re.compile(
    r"^\s*([\w.]+)\s*=\s*\{\s*\}(?=.*^\s*\1\.)", re.DOTALL | re.MULTILINE
)
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")
_SHORTEST_MISTYPED = 9  # among shorter names, another letter is another author


def load_model(reference: str, folder: str | Path | None = None) -> GroundMotionModel:
    """A model by name or from a file, whose path counts from ``folder``.

    The reference is our name or OpenQuake's, in any letter case; the table of a fitted model; or a
    Python file, as ``mine.py`` or ``mine.py:ClassName``, which is run. Parameters and modifiers
    may follow, as in ``MSK64(g=3.2, c=2.9)`` or ``BSSA14(median_factor=1.2)``. It may also be the
    TOML of an OpenQuake logic tree. A model that is not built in is taken from
    ``openquake.hazardlib``, if that is installed.

    Returns
    -------
    GroundMotionModel
        Ready for its ``predict``. `BUILT_IN_MODELS` holds all that have a name.

    Examples
    --------
    >>> load_model("BooreAtkinson2008").name, load_model("MSK64(sigma=0.5)").sigma
    ('BA08', 0.5)
    """
    name, parameters = parsed(str(reference))
    return model_of(name, parameters, Path(folder or ""))


def parsed(reference: str) -> tuple[str, dict[str, Any]]:
    r"""The name and the parameters in a reference.

    >>> parsed("[A]\n b.c = 1"), parsed("A(region=JPN, b={PGA=.5})")
    (('A', {'b': {'c': 1}}), ('A', {'region': 'JPN', 'b': {'PGA': 0.5}}))
    """
    text = reference.strip()
    if text.startswith("[") and not _is_file(text):
        tables = _toml(_EMPTY_THEN_FILLED.sub("", text))
        if len(tables) != 1 or not isinstance(next(iter(tables.values())), dict):
            raise InputError(f"one model is expected, and these are named: {', '.join(tables)}")
        return next(iter(tables.items()))
    call = _WITH_PARAMETERS.fullmatch(text)
    if not call:
        return text, {}
    with located(text):
        return call[1], _toml(f"all = {{{_BARE_VALUE.sub(_as_toml, call[2])}}}")["all"]


def model_of(
    name: str,
    parameters: Mapping[str, Any],
    folder: Path,
    at_hand: Mapping[str, GroundMotionModel] | None = None,
) -> GroundMotionModel:
    """A model with its parameters and modifiers: one at hand, ours, or else OpenQuake's."""
    if name in WRAPPERS:  # their own parameters have the names of some of our modifiers
        own = {key: value for key, value in parameters.items() if key != "mixture_model"}
    else:
        own = without_modifiers(parameters)
    modifiers = {key: value for key, value in parameters.items() if key not in own}
    if at_hand and name in at_hand:
        return with_modifiers(_as_it_is(at_hand[name], own), modifiers)
    return with_modifiers(_unmodified(name, own, folder), modifiers)


def _unmodified(name: str, parameters: Mapping[str, Any], folder: Path) -> GroundMotionModel:
    if python := _PYTHON_FILE.fullmatch(name):
        path = folder / python[1]
        own = UserModel(path.name, read_text(path), python[2] or "", path.resolve().parent)
        return _as_it_is(own, parameters)
    if _is_file(name):
        return _as_it_is(read_regional_model(folder / name), parameters)
    if name in WRAPPERS:
        return _ours_first(
            lambda: WRAPPERS[name](parameters, partial(model_of, folder=folder)),
            name,
            parameters,
            folder,
        )
    if model := _BY_LOWER_CASE.get(name.lower()):
        theirs = model.openquake_name if name.lower() == model.name.lower() else name
        return _ours_first(lambda: with_parameters(model, parameters), theirs, parameters, folder)
    if not hazardlib.is_installed():
        fix = _mistyped(name, _BY_NAME) or (
            "`shelfquake gmm` lists the built-in ones; for any other of OpenQuake's, "
            + hazardlib.HOW_TO_INSTALL
        )
    elif spelt := {each.lower(): each for each in hazardlib.registry()}.get(name.lower()):
        return _bridged(name if name in hazardlib.registry() else spelt, parameters, folder)
    else:
        fix = _mistyped(name, [*_BY_NAME, *hazardlib.registry()])
        fix = fix or f"it is neither built in nor in OpenQuake {hazardlib.version()}"
    raise InputError(f"unknown ground-motion model {name!r}; {fix}")


def _ours_first(
    ours: Callable[[], GroundMotionModel], name: str, parameters: Mapping[str, Any], folder: Path
) -> GroundMotionModel:
    """OpenQuake's model may have a parameter or a form that ours lacks."""
    try:
        return ours()
    except InputError as refusal:
        if not name:
            raise
        if not hazardlib.is_installed():
            hint = f"to try OpenQuake's own, {hazardlib.HOW_TO_INSTALL}"
            raise InputError(*(f"{name}: {text} ({hint})" for text in refusal.problems)) from None
        if name not in hazardlib.registry():
            raise
        try:
            return _bridged(name, parameters, folder)
        except InputError as theirs:
            raise InputError(*refusal.problems, *theirs.problems) from None


def _bridged(name: str, parameters: Mapping[str, Any], folder: Path) -> GroundMotionModel:
    from hazard.gmm._bridge import bridged_model

    return bridged_model(name, parameters, folder)


def _as_it_is(model: GroundMotionModel, parameters: Mapping[str, Any]) -> GroundMotionModel:
    if parameters:
        raise InputError(f"{model.name} takes no parameters; remove {', '.join(parameters)}")
    return model


def _is_file(name: str) -> bool:
    return bool(_PYTHON_FILE.fullmatch(name)) or name.lower().endswith(_TABLE_SUFFIXES)


def _toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"write each parameter as name = value, in TOML: {error}") from None


def _as_toml(match: re.Match[str]) -> str:
    """A value as people write it in brackets: a word needs no quotes, and .5 is a number."""
    if match[1]:
        return match[1]
    word = match[2].strip()
    for kind in (int, float):
        with suppress(ValueError):
            return repr(kind(word))
    return word.lower() if word.lower() in ("true", "false") else f"'{word}'"


def _mistyped(name: str, known: Iterable[str]) -> str:
    """A question, if a slip of the hand explains a name. A like name is as a rule another model."""
    wanted = name.lower()
    for candidate in known:
        other = candidate.lower()
        if abs(len(other) - len(wanted)) > 1 or len(set(other) ^ set(wanted)) > 2:
            continue
        swaps = (
            other[:i] + other[i + 1] + other[i] + other[i + 2 :] for i in range(len(other) - 1)
        )
        slips = [line for line in ndiff(wanted, other) if line[0] in "+-"]
        is_one_letter = len({line[0] for line in slips}) == len(slips) and all(
            line[-1].isalpha() for line in slips
        )
        if wanted in swaps or (is_one_letter and len(wanted) >= _SHORTEST_MISTYPED):
            return f"did you mean {candidate!r}?"
    return ""
