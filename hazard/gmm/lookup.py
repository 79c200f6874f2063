"""Finding a model by its name or its file."""

import re
from pathlib import Path

from hazard._errors import InputError, located, suggestion
from hazard.formats.tables import read_text
from hazard.gmm._model import GroundMotionModel
from hazard.gmm._parameters import parameters_of, with_parameters
from hazard.gmm._user import UserModel
from hazard.gmm.built_in import ALIASES, BUILT_IN_MODELS
from hazard.gmm.regional import read_regional_model

_BY_NAME = {
    name: model for model in BUILT_IN_MODELS for name in (model.name, model.openquake_name) if name
} | dict(ALIASES)

_PYTHON_FILE = re.compile(r"(.+\.py)(?::(\w+))?", re.IGNORECASE)
_WITH_PARAMETERS = re.compile(r"(\w+)\s*\((.*)\)")
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")


def load_model(reference: str, folder: str | Path | None = None) -> GroundMotionModel:
    """A model by name or from a file, whose path counts from ``folder``.

    The reference is our name or OpenQuake's, in any letter case; a name with parameters, as in
    ``MSK64(g=3.2, c=2.9)``; the table of a fitted model; or a Python file, as ``mine.py`` or
    ``mine.py:ClassName``, which is run.

    Returns
    -------
    GroundMotionModel
        Ready for its ``predict``. `BUILT_IN_MODELS` holds all that have a name.

    Examples
    --------
    >>> load_model("BooreAtkinson2008").name, load_model("MSK64(sigma=0.5)").sigma
    ('BA08', 0.5)
    """
    text = str(reference).strip()
    if python := _PYTHON_FILE.fullmatch(text):
        path = Path(folder or "", python[1])
        return UserModel(path.name, read_text(path), python[2] or "", path.resolve().parent)
    if text.lower().endswith(_TABLE_SUFFIXES):
        return read_regional_model(Path(folder or "", text))
    if call := _WITH_PARAMETERS.fullmatch(text):
        with located(text):
            return _with_parameters(built_in_model(call[1]), call[2])
    return built_in_model(text)


def built_in_model(wanted: str) -> GroundMotionModel:
    """A model by our name or OpenQuake's."""
    for name, model in _BY_NAME.items():
        if name.lower() == wanted.lower():
            return model
    raise InputError(f"unknown ground-motion model {wanted!r}; {suggestion(wanted, _BY_NAME)}")


def _with_parameters(model: GroundMotionModel, assignments: str) -> GroundMotionModel:
    if not parameters_of(model):
        raise InputError(f"{model.name} takes no parameters; give its name alone")
    pairs = (assignment.partition("=") for assignment in assignments.split(","))
    return with_parameters(model, {name.strip(): text.strip(" '\"") for name, _, text in pairs})
