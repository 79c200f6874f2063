"""An OpenQuake job of classical hazard or of disaggregation."""

import math
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from hazard._checks import require_between, require_positive
from hazard._errors import InputError, Problems, located
from hazard.formats.nrml._ini import Ini, as_number
from hazard.formats.nrml._logic_trees import read_source_tree
from hazard.formats.nrml._model_tree import openquake_model, read_model_tree
from hazard.formats.nrml._sites import sites_of
from hazard.formats.nrml._sources import read_source_model
from hazard.geodesy import KM_PER_DEGREE
from hazard.gmm import IntensityMeasure
from hazard.psha import Calculation, LogicTree, ModelBranch, Reach, Scatter, SourceModel
from hazard.psha.disaggregation import Bins, even_edges
from hazard.psha.job import DisaggregationRequest, Job, Statistics
from hazard.psha.logic_tree import EVERY_REGION
from hazard.sources import AreaSource, Discretisation, FaultSource, GutenbergRichter
from hazard.sources.sources import Source, recurrences_of
from hazard.sources.surfaces import Planes

_MODES = ("classical", "disaggregation")
_DISAGGREGATION = (
    "mag_bin_width", "distance_bin_width", "coordinate_bin_width", "num_epsilon_bins",
    "epsilon_star", "disagg_bin_edges",
)  # fmt: skip


def read_job(path: str | Path) -> Job:
    """A job.ini and its files. What might change the answer and is not supported is refused.

    Parameters
    ----------
    path
        A job of classical hazard or of disaggregation. The files that it names count from its
        folder.

    Returns
    -------
    Job
        Its ``calculation`` and ``sites`` are the arguments of `hazard.psha.hazard_curves`, and
        follow OpenQuake's conventions of discretisation.
    """
    ini = Ini(path)
    mode = ini.text("calculation_mode")
    if mode not in _MODES:
        raise InputError(
            f"{ini.place('calculation_mode')}: {mode} is not supported; use {' or '.join(_MODES)}"
        )
    with Problems() as problems:
        with problems.caught():
            sites = sites_of(ini)
        calculation = _calculation(ini)
    years = _return_periods_yr(ini, "poes", calculation)
    years = years or _return_periods_yr(ini, "poes_disagg", calculation)
    request = _request(ini, calculation, years) if mode == "disaggregation" else None
    for key in _DISAGGREGATION:
        ini.text(key, "")
    quantiles = ini.numbers("quantiles") + ini.numbers("quantile_hazard_curves")
    with ini.at("quantiles"):
        require_between(0, 1, quantile=quantiles)
    statistics = Statistics(
        quantiles=quantiles,
        std=ini.switch("std"),
        maximum=ini.switch("max"),
        each_branch=ini.switch("individual_rlzs") | ini.switch("individual_curves"),
        seed=abs(round(ini.number("random_seed", 0))),
    )
    title = ini.text("description", "")
    if unsupported := list(ini.unsupported()):
        raise InputError(*unsupported)
    with located(str(path)):
        return Job(
            calculation,
            sites,
            return_periods_yr=years,
            statistics=statistics,
            disaggregation=request,
            title=title,
        )


def _calculation(ini: Ini) -> Calculation:
    tree = _tree(ini)
    sources = [source for source, _ in tree.sources()]
    levels = _levels(ini)
    reaches = {region: _reach(ini, region) for region in dict.fromkeys(s.region for s in sources)}
    truncation, time_yr = ini.number("truncation_level"), ini.number("investigation_time")
    steps, averages_rates = _steps(ini, sources), ini.switch("use_rates")
    with located(str(ini.path)):
        return Calculation(
            tree=tree,
            imts=tuple(levels),
            levels=tuple(levels.values()),
            scatter=Scatter(truncation),
            reach=max(reaches.values(), key=lambda reach: max(reach.distances_km)),
            reach_by_region=reaches,
            steps=steps,
            investigation_time_yr=time_yr,
            averages_rates=averages_rates,
        )


def _tree(ini: Ini) -> LogicTree:
    magnitude_step = ini.number("width_of_mfd_bin", math.inf)
    wanted = set(ini.text("source_id", "").split())
    discarded = {region.strip() for region in ini.text("discard_trts", "").split(",")} - {""}

    @cache
    def read(path: Path) -> list[Source]:
        return read_source_model(path, magnitude_step)

    def kept(sources: tuple[Source, ...]) -> tuple[Source, ...]:
        return tuple(
            source
            for source in sources
            if source.region not in discarded and (not wanted or source.name in wanted)
        )

    def pruned(model: SourceModel) -> SourceModel:
        choices = [
            tuple(replace(version, sources=kept(version.sources)) for version in choice)
            for choice in model.choices
        ]
        in_use = tuple(choice for choice in choices if choice[0].sources)
        return replace(model, sources=kept(model.sources), choices=in_use)

    if "source_model_file" in ini and "source_model_logic_tree_file" not in ini:
        whole: tuple[SourceModel, ...] = (SourceModel(tuple(read(ini.file("source_model_file")))),)
    else:
        whole = read_source_tree(ini.file("source_model_logic_tree_file"), read)
    source_models = tuple(map(pruned, whole))
    sources = [s for m in source_models for choice in m.all_choices for s in choice[0].sources]
    for name in wanted - {source.name for source in sources}:
        raise InputError(f"{ini.place('source_id')}: there is no source {name!r}")
    models: dict[str, tuple[ModelBranch, ...]]
    if "gsim" in ini and "gsim_logic_tree_file" not in ini:
        with ini.at("gsim"):
            models = {EVERY_REGION: (ModelBranch(openquake_model(ini.text("gsim"))),)}
    else:
        models = read_model_tree(ini.file("gsim_logic_tree_file"), {s.region for s in sources})
    with located(str(ini.path)):
        return LogicTree(source_models, models)


def _levels(ini: Ini) -> dict[IntensityMeasure, tuple[float, ...]]:
    key = "iml_disagg" if "iml_disagg" in ini else "intensity_measure_types_and_levels"
    given = ini.literal(key)
    with ini.at(key):
        if not isinstance(given, dict) or not given:
            raise InputError('write it as {"PGA": [0.1, 0.2]}')
        return {
            IntensityMeasure.parse(name): tuple(map(as_number, _as_list(levels)))
            for name, levels in given.items()
        }


def _as_list(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def _for_region(ini: Ini, key: str, region: str) -> Any:
    value = ini.literal(key)
    if not isinstance(value, dict):
        return value
    if region not in value and "default" not in value:
        raise InputError(f"{ini.place(key)}: there is no value for {region!r}; add one")
    return value.get(region, value.get("default"))


def _reach(ini: Ini, region: str) -> Reach:
    least = _for_region(ini, "minimum_magnitude", region) if "minimum_magnitude" in ini else 0
    distance = _for_region(ini, "maximum_distance", region)
    with ini.at("minimum_magnitude"):
        least = as_number(least)
    with ini.at("maximum_distance"):
        if not isinstance(distance, list | tuple):
            return Reach((as_number(distance),), (), least)
        if not distance or any(len(_as_list(pair)) != 2 for pair in distance):
            raise InputError("write a distance, or pairs as in [(5, 100), (8, 300)]")
        magnitudes, distances_km = (tuple(map(as_number, c)) for c in zip(*distance, strict=True))
        return Reach(distances_km, magnitudes, least)


def _steps(ini: Ini, sources: list[Source]) -> Discretisation:
    """Each step must be given if some source needs it."""
    laws = any(isinstance(law, GutenbergRichter) for s in sources for law in recurrences_of(s))
    faults = any(isinstance(s, FaultSource) and not isinstance(s.surface, Planes) for s in sources)
    areas = any(isinstance(s, AreaSource) and s.grid_km is None for s in sources)
    needed = {
        "width_of_mfd_bin": laws,
        "rupture_mesh_spacing": faults,
        "area_source_discretization": areas,
    }
    steps = {key: ini.number(key, None if is_needed else 1) for key, is_needed in needed.items()}
    complex_key = "complex_fault_mesh_spacing"
    steps[complex_key] = ini.number(complex_key, steps["rupture_mesh_spacing"])
    with located(str(ini.path)):
        require_positive(**steps)
    return Discretisation(
        magnitude_step=steps["width_of_mfd_bin"],
        fault_step_km=steps["rupture_mesh_spacing"],
        area_step_km=steps["area_source_discretization"],
        complex_fault_step_km=steps[complex_key],
        openquake=True,
    )


def _return_periods_yr(ini: Ini, key: str, calculation: Calculation) -> tuple[float, ...]:
    poes = set(ini.numbers(key))
    if not all(0 < poe < 1 for poe in poes):
        raise InputError(f"{ini.place(key)}: probabilities must lie between 0 and 1")
    return tuple(sorted(-calculation.investigation_time_yr / math.log1p(-poe) for poe in poes))


def _request(ini: Ini, calculation: Calculation, years: tuple[float, ...]) -> DisaggregationRequest:
    if ini.number("num_rlzs_disagg", 0):
        raise InputError(
            f"{ini.place('num_rlzs_disagg')}: only the mean hazard is disaggregated; set it to 0"
        )
    given = ini.literal("disagg_bin_edges") if "disagg_bin_edges" in ini else {}
    if not isinstance(given, dict) or given.keys() - {"mag", "dist", "eps"}:
        raise InputError(f"{ini.place('disagg_bin_edges')}: only mag, dist and eps are supported")

    def edges(name: str, key: str, low: float, high: float) -> tuple[float, ...]:
        if name in given:
            with ini.at("disagg_bin_edges"):
                return tuple(map(as_number, _as_list(given[name])))
        value = ini.number(key, 1 if name == "eps" else None)
        with ini.at(key):
            require_between(1e-3, 1000, **{key: value})
            if name == "eps":
                return tuple(np.linspace(low, high, round(value) + 1).tolist())
            return even_edges(low, high, value)

    reach_km = max(calculation.reach.distances_km)
    place_deg = ini.number("coordinate_bin_width", 360)
    with ini.at("coordinate_bin_width"):
        require_positive(coordinate_bin_width=place_deg)
    magnitude_edges = edges("mag", "mag_bin_width", *calculation.magnitude_range)
    distance_edges_km = edges("dist", "distance_bin_width", 0, reach_km)
    epsilon_edges = edges("eps", "num_epsilon_bins", *calculation.scatter.epsilon_range)
    places = math.ceil(reach_km / KM_PER_DEGREE / place_deg)
    epsilon_star = ini.switch("epsilon_star")
    with located(str(ini.path)):
        bins = Bins(
            magnitude_edges=magnitude_edges,
            distance_edges_km=distance_edges_km,
            epsilon_edges=epsilon_edges,
            place_count=places,
            place_span_km=2 * reach_km,
            epsilon_star=epsilon_star,
        )
    if "iml_disagg" in ini:
        if len(set(map(len, calculation.levels))) > 1:
            raise InputError(f"{ini.place('iml_disagg')}: give each measure as many levels")
        return DisaggregationRequest(bins, calculation.imts, levels=calculation.levels)
    wanted = _return_periods_yr(ini, "poes_disagg", calculation) or years
    if not wanted or not set(wanted) <= set(years):
        raise InputError(f"{ini.path}: disaggregation needs poes_disagg among poes, or iml_disagg")
    return DisaggregationRequest(bins, calculation.imts, wanted)
