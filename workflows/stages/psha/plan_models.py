"""From the keys of [psha] to its ground-motion models."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from hazard import InputError
from hazard._cautions import caution
from hazard._errors import Problems
from hazard.gmm import Component, GroundMotionModel, IntensityMeasure
from hazard.gmm.average_sa import with_average_sa
from hazard.gmm.cautions import COMPONENTS_CONVERTED
from hazard.gmm.components import are_mixed, converted
from hazard.gmm.lookup import model_of, parsed
from hazard.gmm.regional import FITTED
from hazard.psha import ModelBranch
from hazard.psha.logic_tree import EVERY_REGION
from hazard.sources.sources import require_unit_sum
from workflows.stages.model.outputs import ModelOutput
from workflows.stages.psha.settings import PshaSettings
from workflows.study.study import Study


def models_of(
    study: Study, settings: PshaSettings, imts: Sequence[IntensityMeasure]
) -> dict[str, tuple[ModelBranch, ...]]:
    """The models by tectonic region. If they mix unlike components, all are converted to one."""
    named = _named(study, settings)
    component = Component(settings.component) if settings.component else None
    if not component and are_mixed(each.model for region in named.values() for each in region):
        caution(COMPONENTS_CONVERTED)
        component = Component.GEOMETRIC_MEAN

    def ready(model: GroundMotionModel) -> GroundMotionModel:
        return with_average_sa(converted(model, component) if component else model, imts)

    return {
        region: tuple(replace(branch, model=ready(branch.model)) for branch in branches)
        for region, branches in named.items()
    }


def _named(study: Study, settings: PshaSettings) -> dict[str, tuple[ModelBranch, ...]]:
    if not settings.models and not settings.models_by_region:
        raise InputError(
            f"{study.place('psha')}: models is missing; add it, as in "
            "models = { AS08 = 0.5, CB08 = 0.5 }"
        )
    by_region = {EVERY_REGION: settings.models} if settings.models else {}
    branches: dict[str, tuple[ModelBranch, ...]] = {}
    with Problems() as problems:
        for region, weights in (by_region | settings.models_by_region).items():
            place = study.place(("psha", "models_by_region", region) if region else "psha.models")
            with problems.caught(place):
                require_unit_sum(weights.values(), "the ground-motion models")
            for reference, weight in weights.items():
                with problems.caught(place):
                    branch = ModelBranch(_model(study, reference), weight)
                    branches[region] = (*branches.get(region, ()), branch)
    return branches


def _model(study: Study, reference: str) -> GroundMotionModel:
    name, parameters = parsed(reference)
    own = {}
    if name == FITTED:
        fitted = study.output(ModelOutput)
        if fitted is None:
            raise InputError(f"the model {FITTED!r} is the result of [model]; add that section")
        own[FITTED] = fitted.stand_in
    return model_of(name, parameters, Path(study.location).parent, own)
