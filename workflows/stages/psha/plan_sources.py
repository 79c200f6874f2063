"""The source models of a study."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from typing import Any

from hazard import InputError
from hazard._cautions import caution, first_few
from hazard._errors import Problems, located, suggestion
from hazard.formats.geojson.features import Feature
from hazard.formats.geojson.properties import RECURRENCE, Properties
from hazard.formats.geojson.rates import with_rates
from hazard.formats.geojson.source_file import parted, source_features
from hazard.formats.geojson.sources import sources_of, varied
from hazard.psha import Alternative, SourceModel
from hazard.psha.sharing import Sharing, magnitude_limits, overlaps
from hazard.sources import AreaSource, FaultSource, GutenbergRichter
from hazard.sources.buffers import FaultBuffer
from hazard.sources.regional import AwaitedRecurrence
from hazard.sources.sources import Source, require_unit_sum
from workflows.stages.catalogue.outputs import RecurrenceOutput
from workflows.stages.psha.background import (
    BACKGROUND,
    is_linked,
    planned_background,
    zone_source_name,
)
from workflows.stages.psha.plan_faults import FaultSurvey
from workflows.stages.psha.settings import PshaSettings, SourceSet
from workflows.stages.psha.source_cautions import FITTED_DOMAIN_OVER_FAULT
from workflows.study.messages import KeyPath
from workflows.study.study import Study

_ON_KM = 0.1  # gives the projection of a vertical fault some breadth
_OF_MAPPED_FAULTS = "only written sources take branches; change others in [psha.faults.by_name]"
_GEOMETRIES = {
    "point": "Point",
    "points": "MultiPoint",
    "trace": "LineString",
    "edges": "MultiLineString",
    "polygon": "Polygon",
}


@dataclass(frozen=True)
class _Branch:
    place: str
    keys: dict[str, Any]


def source_models(
    study: Study, settings: PshaSettings, survey: FaultSurvey
) -> tuple[SourceModel, ...]:
    """One model or, if the study lists several, each of them joined with the common sources."""
    common = _model(study, settings, ("psha",), survey)
    models = []
    with Problems() as problems:
        for index, own in enumerate(settings.source_models):
            path = ("psha", "source_models", index)
            if own.background and settings.background:
                problems.add(f"{study.place(path)}: [psha] has a background too; keep one")
            with problems.caught():
                model = _joined(common, _model(study, own, path, survey))
                models.append(replace(model, name=own.name, weight=own.weight))
    models = models or [common]
    survey.review(models)
    for model in models:
        _caution_of_fitted_domains(model, sharing_of(study, settings, survey))
    return tuple(models)


def sharing_of(study: Study, settings: PshaSettings, survey: FaultSurvey) -> Sharing:
    """Which of the study's sources share their magnitudes."""
    fitted = []
    if any(each.background for each in (settings, *settings.source_models)):
        zones = [name for output in study.outputs(RecurrenceOutput) for name in output.zone_names]
        fitted = [BACKGROUND, *map(zone_source_name, zones)]
    return Sharing(
        mapped_faults=frozenset(fault.record.name for fault in survey.faults),
        fitted_backgrounds=frozenset(fitted),
        threshold_magnitude=settings.faults.threshold_magnitude,
        buffer_km=settings.faults.buffer_km,
    )


def _joined(*models: SourceModel) -> SourceModel:
    return SourceModel(
        tuple(source for model in models for source in model.sources),
        tuple(choice for model in models for choice in model.choices),
    )


def _caution_of_fitted_domains(model: SourceModel, sharing: Sharing) -> None:
    """A catalogue holds the earthquakes of faults too, and hand-written sources do not share."""
    sources = dict.fromkeys(model.versions())
    domains = [s for s in sources if type(s) is AreaSource and is_linked(s)]
    pairs = {
        f"{domain.name} + {fault.name}"
        for domain in domains
        for fault in sources
        if isinstance(fault, FaultSource)
        and fault.name not in sharing.mapped_faults
        and overlaps(
            domain, FaultBuffer(fault.surface, _ON_KM, *magnitude_limits(fault.recurrence))
        )
    }
    if pairs:
        caution(FITTED_DOMAIN_OVER_FAULT, names=first_few(sorted(pairs)))


def _model(study: Study, settings: SourceSet, path: KeyPath, survey: FaultSurvey) -> SourceModel:
    features, mapped, certain = _features(study, settings, path)
    parts = []
    with Problems() as problems:
        with problems.caught():
            parts.append(_written(study, settings, path, features, certain))
        with problems.caught():
            parts.append(survey.model(mapped))
        if settings.background:
            with problems.caught():
                place = study.place((*path, "background"))
                parts.append(planned_background(study, settings.background, place))
    names = Counter(name for part in parts for name in {s.name for s in part.versions()})
    for name in (name for name, count in names.items() if count > 1):
        raise InputError(f"{study.place(path)}: two sources are named {name!r}; rename your own")
    return _joined(*parts)


def _written(
    study: Study, settings: SourceSet, path: KeyPath, features: list[Feature], certain: list[Source]
) -> SourceModel:
    names = Counter(feature.name for feature in features)
    branches = defaultdict(list)
    choices = []
    with Problems() as problems:
        for index, keys in enumerate(settings.branches):
            place, name = study.place((*path, "branches", index)), str(keys.get("source", ""))
            if name not in names:
                fix = suggestion(name, names) if names else _OF_MAPPED_FAULTS
                problems.add(f"{place}: no source {name!r}; {fix}")
            branches[name].append(_Branch(place, keys))
        for feature in features:
            with problems.caught():
                if names[feature.name] > 1:
                    raise InputError(
                        f"{feature.place}: two sources are named {feature.name!r}; rename one"
                    )
                if feature.name in branches:
                    choices.append(_choice(study, feature, branches[feature.name]))
                elif feature.properties.get("catalogue") is True:
                    keys = {k: v for k, v in feature.properties.items() if k != "catalogue"}
                    certain += _linked(study, replace(feature, properties=keys), keys)
                else:
                    certain += sources_of(feature)
    return SourceModel(tuple(certain), tuple(choices))


def _features(
    study: Study, settings: SourceSet, path: KeyPath
) -> tuple[list[Feature], list[Feature], list[Source]]:
    """Written features, mapped faults, and the sources of NRML files, which need no more work."""
    features, inline, ready = [], [], []
    with Problems() as problems:
        for file in settings.source_files:
            with problems.caught():
                if file.suffix.lower() == ".xml":
                    from hazard.formats.nrml import read_source_model

                    ready += read_source_model(file, companions=settings.source_files)
                else:
                    features += source_features(file)
        for index, keys in enumerate(settings.sources):
            with problems.caught():
                inline.append(_inline(study.place((*path, "sources", index)), keys, index))
    every = features + inline
    every = with_rates(every, settings.rates_file) if settings.rates_file else every
    written, mapped = parted(every[: len(features)])
    return written + every[len(features) :], mapped, ready


def _inline(place: str, keys: dict[str, Any], index: int) -> Feature:
    shapes = [key for key in _GEOMETRIES if key in keys]
    if len(shapes) != 1:
        raise InputError(f"{place}: give its shape by one of {', '.join(_GEOMETRIES)}")
    properties = {"name": f"source {index + 1}", **keys}
    coordinates = properties.pop(shapes[0])
    rings = [coordinates] if shapes == ["polygon"] else coordinates
    return Feature.checked(place, _GEOMETRIES[shapes[0]], rings, properties)


def _choice(study: Study, feature: Feature, branches: list[_Branch]) -> tuple[Alternative, ...]:
    alternatives = []
    for number, branch in enumerate(branches, 1):
        keys = Properties(branch.keys)
        with located(branch.place):
            keys.value("source")
            weight, linked = keys.number("weight"), keys.switch("catalogue")
            label = keys.text("name", "catalogue" if linked else str(number))
        changes = {key: branch.keys[key] for key in keys.unread}
        placed = replace(feature, place=branch.place) if changes or linked else feature
        sources = _linked(study, placed, changes) if linked else sources_of(varied(placed, changes))
        alternatives.append(Alternative(f"{feature.name}: {label}", weight, tuple(sources)))
    with located(branches[0].place):
        require_unit_sum(
            (alternative.weight for alternative in alternatives),
            f"the branches of {feature.name!r}",
        )
    return tuple(alternatives)


def _linked(study: Study, feature: Feature, changes: dict[str, Any]) -> list[Source]:
    """A domain whose a and b are left for the catalogue to give."""
    limits = ("min_magnitude", "max_magnitude")
    with located(feature.place):
        if study.output(RecurrenceOutput) is None:
            raise InputError("catalogue = true needs the section [catalogue.recurrence]; add it")
        if not feature.kind.endswith("Polygon"):
            raise InputError(
                "the catalogue's rates are scaled by area, so the source must be a polygon"
            )
        for key in changes.keys() & (set(RECURRENCE) - set(limits)):
            raise InputError(f"{key} comes from the catalogue; drop it")
    law = {"recurrence": "gutenberg-richter", "annual_rate": 1, "b_value": 1}
    kept = {key: feature.properties[key] for key in limits if key in feature.properties}
    return [
        replace(source, recurrence=AwaitedRecurrence(**vars(source.recurrence)))
        for source in sources_of(varied(feature, law | kept | changes))
        if isinstance(source, AreaSource) and isinstance(source.recurrence, GutenbergRichter)
    ]
