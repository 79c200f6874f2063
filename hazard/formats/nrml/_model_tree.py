"""NRML's logic tree of ground-motion models."""

from pathlib import Path

from hazard._errors import Problems
from hazard.formats.nrml._logic_trees import read_branch_sets
from hazard.gmm import GroundMotionModel
from hazard.gmm.lookup import built_in_model
from hazard.psha import ModelBranch


def openquake_model(reference: str) -> GroundMotionModel:
    """A model by its name, bare or in brackets. One with parameters is not the same model."""
    return built_in_model(reference.strip().removeprefix("[").removesuffix("]"))


def read_model_tree(path: Path, regions: set[str]) -> dict[str, tuple[ModelBranch, ...]]:
    """The ground-motion models of these tectonic regions."""
    models = {}
    with Problems() as problems:
        for branch_set in read_branch_sets(path, ("gmpeModel",)):
            region = branch_set.element.attribute("applyToTectonicRegionType").replace("*", "")
            if region in models:
                raise branch_set.element.error(f"{region!r} has two branch sets; keep one")
            if region and region not in regions:
                continue
            branches = []
            for branch in branch_set.branches:
                with problems.caught(branch.value.place):
                    if branch.value.attributes:
                        raise branch.value.error("parameters of a model are not supported")
                    model = openquake_model(branch.value.text)
                    branches.append(ModelBranch(model, branch.weight, branch.weights_by_measure))
            models[region] = tuple(branches)
    return models
