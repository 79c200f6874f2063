"""The stages of [motions.NAME]: one ensemble each, and the comparison of them all."""

from importlib import import_module
from typing import Any

from hazard._errors import InputError, Problems, located, suggestion
from workflows.stages._motions._comparison import ComparisonStage
from workflows.stages._motions._ensemble import EnsembleStage
from workflows.stages._motions._method import METHODS, MotionMethod
from workflows.stages._stage import Stage
from workflows.stages._targets import gives_scenario, target_settings
from workflows.study._motions import MotionsSettings
from workflows.study._settings import Name
from workflows.study._study import Study


def plan(study: Study) -> list[Stage]:
    ensembles = []
    with Problems() as problems:
        for label, keys in _sections(study).items():
            with problems.caught():
                ensembles.append(_ensemble(study, label, keys))
    if len(ensembles) < 2:
        return [*ensembles]
    approaches = {stage.label: stage.method.approach for stage in ensembles}
    return [*ensembles, ComparisonStage(tuple(approaches.items()))]


def _sections(study: Study) -> dict[str, dict[str, Any]]:
    content = study.content["motions"]
    if isinstance(content, dict) and isinstance(content.get("method"), str):
        raise InputError(f"{study.place('motions')}: name the ensemble, as in [motions.design]")
    return study.settings("motions", dict[Name, dict[str, Any]])


def _ensemble(study: Study, label: str, keys: dict[str, Any]) -> EnsembleStage:
    section, name = f"motions.{label}", keys.get("method")
    if not isinstance(name, str) or name not in METHODS:
        fault = "is missing" if name is None else f"{name!r} is not known"
        place = study.place(f"{section}.method")
        raise InputError(f"{place}: {fault}; {suggestion(str(name), METHODS)}")
    module = import_module(f"{__name__}.{METHODS[name]}")
    settings = study.settings(section, module.SETTINGS)
    method = module.plan(settings, study)
    target_settings(study)  # its errors are reported under their own keys
    with located(study.place(section)):
        _require_settled(study, settings, method)
    return EnsembleStage.of(label, settings, method, study.seed)


def _require_settled(study: Study, settings: MotionsSettings, method: MotionMethod) -> None:
    from_target = gives_scenario(study, settings.target) if settings.target else set()
    for key in method.requires:
        if getattr(settings, key) is None and key not in from_target:
            where = "" if key == "target" else " here or to the target"
            if where and settings.target and "psha" in study.content:
                where += ", or add disaggregation = {} to [psha]"
            raise InputError(f"the method {settings.method} needs {key}; add it{where}")
