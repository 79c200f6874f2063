"""The ground-motion models of a job: one in its job.ini, or a logic tree of them in NRML."""

import ast
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from hazard._cautions import caution
from hazard._errors import InputError, Problems
from hazard.formats.nrml._cautions import NO_SET_TO_COLLAPSE
from hazard.formats.nrml._ini import Ini
from hazard.formats.nrml._logic_trees import sound_branch_sets
from hazard.gmm import Component, GroundMotionModel
from hazard.gmm.components import converted
from hazard.gmm.derived import Mixture
from hazard.gmm.lookup import model_of, parsed
from hazard.psha import ModelBranch
from hazard.psha.logic_tree import EVERY_REGION

Models = dict[str, tuple[ModelBranch, ...]]


def models_of(ini: Ini, regions: set[str], problems: Problems) -> Models:
    """The sound models of these tectonic regions. What is wrong with the others is noted.

    They are for the geometric mean, if the job asks for that.
    """
    converts = ini.switch("horiz_comp_to_geom_mean")
    collapsed = ini.text("collapse_gsim_logic_tree", "").replace(",", " ").split()
    if "gsim" in ini and "gsim_logic_tree_file" not in ini:
        with ini.at("gsim"):
            only = ModelBranch(_model(ini.text("gsim"), {}, ini.path.parent))
        models: Models = {EVERY_REGION: (only,)}
    else:
        models = _model_tree(ini.file("gsim_logic_tree_file"), regions, collapsed, problems)
    if not converts:
        return models
    return {
        region: tuple(
            replace(each, model=converted(each.model, Component.GEOMETRIC_MEAN, as_openquake=True))
            for each in branches
        )
        for region, branches in models.items()
    }


def _model_tree(
    path: Path, regions: set[str], collapsed: Collection[str], problems: Problems
) -> Models:
    """The branch sets whose ids are `collapsed` each become one branch, a mixture."""
    models = {}
    branch_sets = list(sound_branch_sets(path, ("gmpeModel",), problems))
    names = {each.element.attributes.get("branchSetID") for each in branch_sets}
    for name in (name for name in collapsed if name not in names):
        caution(NO_SET_TO_COLLAPSE, file=path.name, name=name)
    for branch_set in branch_sets:
        with problems.caught():
            region = branch_set.element.attribute("applyToTectonicRegionType").replace("*", "")
            if region in models:
                raise branch_set.element.error(f"{region!r} has two branch sets; keep one")
            if region and region not in regions:
                continue
            branches = []
            for branch in branch_set.branches:
                with problems.caught(branch.value.place):
                    model = _model(branch.value.text, branch.value.attributes, path.parent)
                    branches.append(ModelBranch(model, branch.weight, branch.weights_by_measure))
            models[region] = tuple(branches)
            is_whole = len(branches) == len(branch_set.branches) > 1
            if is_whole and branch_set.element.attributes.get("branchSetID") in collapsed:
                with problems.caught(branch_set.element.place):
                    models[region] = (_collapsed(branches),)
    return models


def _collapsed(branches: list[ModelBranch]) -> ModelBranch:
    if any(branch.weights_by_measure for branch in branches):
        raise InputError(
            "weights by imt cannot be collapsed; take it out of collapse_gsim_logic_tree"
        )
    total = sum(branch.weight for branch in branches)
    return ModelBranch(Mixture.of([(branch.weight / total, branch.model) for branch in branches]))


def _model(text: str, attributes: Mapping[str, str], folder: Path) -> GroundMotionModel:
    """Parameters stand in the text, as TOML, or in the attributes of its element."""
    name, parameters = parsed(text)
    for key in attributes.keys() & parameters.keys():
        raise InputError(f"{key} is given twice; keep one")
    return model_of(name, parameters | {key: _value(v) for key, v in attributes.items()}, folder)


def _value(text: str) -> Any:
    if text in ("true", "false"):
        return text == "true"
    with suppress(SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
        return ast.literal_eval(text)
    return text
