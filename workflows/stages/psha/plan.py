"""From the keys of [psha] to a job, and from a job to its stages."""

import math
from collections.abc import Collection
from typing import Any

import numpy as np

from hazard import InputError
from hazard._errors import Problems, located, suggestion
from hazard._units import Floats
from hazard.formats.geojson.features import Feature, read_features
from hazard.formats.sites import read_sites, require_distinct
from hazard.gmm import IntensityMeasure
from hazard.gmm.scenario import CATEGORIES
from hazard.psha import Calculation, LogicTree, Reach, Scatter, Sites
from hazard.psha.calculation import default_levels
from hazard.psha.disaggregation import Bins, even_edges
from hazard.psha.job import DisaggregationRequest, Job, Statistics
from hazard.psha.sharing import Sharing
from hazard.psha.sites import GROUND, along_route, further_needs, grid_in, require_inputs
from hazard.sources import Discretisation
from workflows.engine.stage import Stage
from workflows.stages.catalogue.outputs import RecurrenceOutput
from workflows.stages.psha.curves import HazardStage
from workflows.stages.psha.deterministic import DeterministicStage
from workflows.stages.psha.disaggregation import DisaggregationStage
from workflows.stages.psha.plan_faults import FaultSurvey
from workflows.stages.psha.plan_models import models_of
from workflows.stages.psha.plan_sources import sharing_of, source_models
from workflows.stages.psha.settings import DisaggregationSettings, Layout, PshaSettings
from workflows.stages.psha.source_model import SourceModelStage
from workflows.study.study import Study


def plan(study: Study) -> list[Stage]:
    """The stages of a study's [psha]."""
    job, chainage_km, survey = _job(study)
    sharing = sharing_of(study, survey.settings, survey)
    stages = stages_of(job, study.heading.illustrative, chainage_km, sharing)
    if not (survey.faults or survey.left_out or survey.out_of_reach or sharing.fitted_backgrounds):
        return stages
    account = SourceModelStage(
        calculation=job.calculation,
        sites=job.sites,
        illustrative=study.heading.illustrative,
        sharing=sharing,
        faults=tuple(survey.faults),
        left_out=tuple(survey.left_out),
        out_of_reach=survey.out_of_reach,
        has_catalogue=study.output(RecurrenceOutput) is not None,
    )
    return [account, *stages]


def stages_of(
    job: Job,
    illustrative: bool = False,
    chainage_km: Floats | None = None,
    sharing: Sharing | None = None,
) -> list[Stage]:
    """The stages of a job. Sites along a route come with their distances from its start."""
    shared: dict[str, Any] = {
        "calculation": job.calculation,
        "sites": job.sites,
        "illustrative": illustrative,
        "sharing": sharing or Sharing(),
    }
    stages: list[Stage] = [
        HazardStage(
            **shared,
            return_periods_yr=job.return_periods_yr,
            statistics=job.statistics,
            chainage_km=chainage_km,
        )
    ]
    if job.disaggregation:
        stages.append(DisaggregationStage(**shared, request=job.disaggregation))
    if job.deterministic:
        stages.append(DeterministicStage(**shared))
    return stages


def _job(study: Study) -> tuple[Job, Floats | None, FaultSurvey]:
    """The job, the distance of each site along any route, and what became of mapped faults."""
    settings = study.settings("psha", PshaSettings)
    survey = FaultSurvey(study, settings)
    with Problems() as problems:
        levels, models = {}, {}
        with problems.caught():
            levels = _levels(study, settings)
        with problems.caught():
            models = models_of(study, settings, tuple(levels))
        with problems.caught():
            needs = further_needs(each.model for branches in models.values() for each in branches)
            sites, chainage_km = _sites(study, settings, needs)
            survey.sites = sites
        with problems.caught():
            sources = source_models(study, settings, survey)
    with located(study.place("psha")):
        calculation = Calculation(
            tree=LogicTree(sources, models),
            imts=tuple(levels),
            levels=tuple(levels.values()),
            scatter=Scatter(
                settings.truncation, settings.truncated_tails == "both", settings.sigma
            ),
            reach=Reach((settings.max_distance_km,)),
            steps=Discretisation(**dict(settings.discretisation)),
            investigation_time_yr=settings.investigation_time_yr,
        )
        require_inputs(sites, calculation.tree.used_models)
    years = set(settings.return_periods_yr)
    request = None
    if settings.disaggregation:
        with located(study.place("psha.disaggregation")):
            request = _request(settings.disaggregation, calculation, sites, tuple(sorted(years)))
        years.update(request.return_periods_yr)
    statistics = Statistics(settings.quantiles, each_branch=settings.each_branch, seed=study.seed)
    with located(study.place("psha")):
        job = Job(
            calculation, sites, tuple(sorted(years)), statistics, request, settings.deterministic
        )
    return job, chainage_km, survey


def _sites(
    study: Study, settings: PshaSettings, needs: Collection[str]
) -> tuple[Sites, Floats | None]:
    ways = ("sites", "sites_file", "grid", "route")
    given = [way for way in ways if getattr(settings, way)]
    if len(given) != 1:
        raise InputError(f"{study.place('psha')}: give the sites by one of {', '.join(ways)}")
    keys = (*GROUND, *CATEGORIES)
    ground: dict[str, Any] = {name: _first_given(getattr(settings, name)) for name in keys}
    if settings.sites_file:
        return read_sites(settings.sites_file, ground, needs), None
    with located(study.place(f"psha.{given[0]}")):
        if settings.grid:
            polygons = _outline(settings.grid, "Polygon").polygons()
            places = np.concatenate(
                [grid_in(polygon, settings.grid.spacing_km) for polygon in polygons]
            )
            return Sites.at(places, **ground), None
        if settings.route:
            line = _outline(settings.route, "LineString").line()
            places, chainage_km = along_route(line, settings.route.spacing_km)
            return Sites.at(places, **ground), chainage_km
        names = [site.name or str(number) for number, site in enumerate(settings.sites, 1)]
        require_distinct(names)
        for name in keys:
            ground[name] = [
                _first_given(getattr(site, name), ground[name]) for site in settings.sites
            ]
        listed = [(site.longitude, site.latitude) for site in settings.sites]
        return Sites.at(listed, names=names, **ground), None


def _first_given(*values: float | None) -> float:
    return next((float(value) for value in values if value is not None), math.nan)


def _outline(layout: Layout, kind: str) -> Feature:
    if bool(layout.points) == bool(layout.file):
        raise InputError("give either points or file")
    if not layout.file:
        return Feature.checked(
            "", kind, [layout.points] if kind == "Polygon" else layout.points, {}
        )
    features = [shape for shape in read_features(layout.file) if shape.kind.endswith(kind)]
    if len(features) != 1:
        raise InputError(f"{layout.file} holds {len(features)} of the kind {kind}; keep one")
    return features[0]


def _levels(study: Study, settings: PshaSettings) -> dict[IntensityMeasure, tuple[float, ...]]:
    """The measures and their levels. Levels under SA serve every period that has none."""
    with located(study.place("psha.imts")):
        names = [*settings.imts, *(f"SA({period_s})" for period_s in settings.periods_s)]
        imts = dict.fromkeys(map(IntensityMeasure.parse, names or ["PGA"]))
    with located(study.place("psha.levels")):
        given = {
            "SA" if name.upper() == "SA" else str(IntensityMeasure.parse(name)): levels
            for name, levels in settings.levels.items()
        }
        for name in given.keys() - {word for imt in imts for word in (str(imt), imt.kind)}:
            raise InputError(f"{name} is not computed; add it to imts or periods_s")
    return {imt: given.get(str(imt), given.get(imt.kind, default_levels(imt))) for imt in imts}


def _request(
    settings: DisaggregationSettings,
    calculation: Calculation,
    sites: Sites,
    years: tuple[float, ...],
) -> DisaggregationRequest:
    imts = tuple(dict.fromkeys(map(IntensityMeasure.parse, settings.imts))) or calculation.imts
    for imt in set(imts) - set(calculation.imts):
        raise InputError(f"{imt} is not computed; add it to imts or periods_s of [psha]")
    if settings.levels and settings.return_periods_yr:
        raise InputError("give either levels or return_periods_yr")
    names = sites.names.astype(str).tolist() if settings.sites else []
    for name in set(settings.sites) - set(names):
        raise InputError(f"no site {name!r}; {suggestion(name, names[:50])}")
    reach_km = max(calculation.reach.distances_km)
    place_count = 2 * math.ceil(reach_km / settings.location_bin_km - 0.5) + 1
    bins = Bins(
        magnitude_edges=even_edges(*calculation.magnitude_range, settings.magnitude_bin),
        distance_edges_km=even_edges(0, reach_km, settings.distance_bin_km),
        epsilon_edges=(-math.inf, *settings.epsilon_edges, math.inf),
        place_count=place_count,
        place_span_km=place_count * settings.location_bin_km,
        epsilon_star=settings.epsilon_star,
    )
    chosen = tuple(dict.fromkeys(map(names.index, settings.sites)))
    if settings.levels:
        return DisaggregationRequest(bins, imts, (), (settings.levels,) * len(imts), chosen)
    wanted = tuple(sorted(set(settings.return_periods_yr))) or years
    return DisaggregationRequest(bins, imts, wanted, sites=chosen)
