"""Finding a model by its name or its file."""

from pathlib import Path

from hazard._errors import InputError, suggestion
from hazard.gmm._abrahamson_silva_2008 import AbrahamsonSilva2008
from hazard.gmm._campbell_bozorgnia_2008 import CampbellBozorgnia2008
from hazard.gmm._model import GroundMotionModel
from hazard.gmm._sadigh_1997 import Sadigh1997

BUILT_IN_MODELS: tuple[GroundMotionModel, ...] = (
    AbrahamsonSilva2008(),
    CampbellBozorgnia2008(),
    Sadigh1997(),
)


def load_model(reference: str, folder: str | Path | None = None) -> GroundMotionModel:
    """A built-in model by our name or OpenQuake's, in any letter case."""
    names = {
        name: model
        for model in BUILT_IN_MODELS
        for name in (model.name, model.openquake_name)
        if name
    }
    for name, model in names.items():
        if name.lower() == reference.strip().lower():
            return model
    raise InputError(f"unknown ground-motion model {reference!r}; {suggestion(reference, names)}")
