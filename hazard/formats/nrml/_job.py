"""An OpenQuake job of classical hazard or of disaggregation."""

from pathlib import Path
from typing import Any

from hazard._cautions import caution
from hazard._checks import require_between, require_positive
from hazard._errors import InputError, Problems, located
from hazard.formats.nrml._cautions import DEFAULT_TAKEN
from hazard.formats.nrml._equivalent_distances import with_equivalent_distances
from hazard.formats.nrml._ini import Ini, as_list, as_number
from hazard.formats.nrml._keys import caution_of_unused_keys, unsupported_keys
from hazard.formats.nrml._model_tree import Models, models_of
from hazard.formats.nrml._requests import (
    DISAGGREGATION_KEYS,
    disaggregation_request,
    return_periods_yr,
)
from hazard.formats.nrml._sites import sites_of
from hazard.formats.nrml._source_files import SourceFiles
from hazard.formats.nrml._xml import each_once
from hazard.gmm import IntensityMeasure
from hazard.psha import Calculation, LogicTree, Reach, Scatter, SourceModel
from hazard.psha.calculation import require_weighted_measures
from hazard.psha.job import Job, Statistics
from hazard.sources import AreaSource, Discretisation
from hazard.sources.recurrence import Density
from hazard.sources.sources import Source, has_mesh, members_of, recurrences_of

_MODES = ("classical", "disaggregation")
_RUPTURE_MESH_KM = 5.0  # OpenQuake's default
_LEAST_LEVEL = 1e-10  # OpenQuake puts it in the place of a level of 0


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
    try:
        job = _job(ini)
    except InputError as error:
        problems = (*error.problems, *unsupported_keys(ini, all_read=False))
        raise InputError(*each_once(problems)) from None
    if unsupported := list(unsupported_keys(ini, all_read=True)):
        raise InputError(*unsupported)
    caution_of_unused_keys(ini)
    return job


def _job(ini: Ini) -> Job:
    mode = ini.text("calculation_mode")
    with Problems() as problems:
        if mode not in _MODES:
            problems.add(
                f"{ini.place('calculation_mode')}: {mode} is not supported; "
                f"use {' or '.join(_MODES)}"
            )
        with problems.caught():
            statistics = _statistics(ini)
        models: Models = {}
        try:
            calculation = _calculation(ini, models)
            models = {region: models[region] for region in calculation.tree.regions}
        finally:  # the sites are read for the models, and their faults are named in any case
            with problems.caught():
                sites = sites_of(ini, [each.model for held in models.values() for each in held])
        years = return_periods_yr(ini, "poes", calculation)
        years = years or return_periods_yr(ini, "poes_disagg", calculation)
        request = None
        if mode == "disaggregation":
            request = disaggregation_request(ini, calculation, years)
    ini.asked.update(DISAGGREGATION_KEYS)
    if "sites" in ini or "sites_csv" in ini:  # the sites then come before any grid or assets
        ini.asked.update(("region_grid_spacing", "exposure_file"))
    with located(str(ini.path)):
        return Job(
            calculation,
            sites,
            return_periods_yr=years,
            statistics=statistics,
            disaggregation=request,
            title=ini.text("description", ""),
        )


def _statistics(ini: Ini) -> Statistics:
    quantiles = ini.numbers("quantiles") + ini.numbers("quantile_hazard_curves")
    with ini.at("quantiles"):
        require_between(0, 1, quantile=quantiles)
    return Statistics(
        quantiles=quantiles,
        std=ini.switch("std"),
        maximum=ini.switch("max") | ini.switch("max_hazard_curves"),
        each_branch=ini.switch("individual_rlzs") | ini.switch("individual_curves"),
        seed=abs(round(ini.number("random_seed", 0))),
    )


def _calculation(ini: Ini, models: Models) -> Calculation:
    """Each part is read even if another has failed, so that a refusal names all that is lacking.

    The `models` that could be read are filled in, whether or not the rest fails.
    """
    files = SourceFiles(ini)
    source_models: tuple[SourceModel, ...] = ()
    levels: dict[IntensityMeasure, tuple[float, ...]] = {}
    with Problems() as problems:
        with problems.caught():
            source_models = with_equivalent_distances(files.source_models(), ini)
        sources = [source for model in source_models for source in model.versions()]
        regions = list(dict.fromkeys(source.region for source in sources)) or files.regions()
        with problems.caught():
            models |= models_of(ini, set(regions), problems)
        with problems.caught():
            levels = _levels(ini)
        for branch in (branch for branches in models.values() for branch in branches):
            with problems.caught(str(ini.path)):
                require_weighted_measures(branch, levels)
        reaches = {}
        for region in regions:
            with problems.caught():
                reaches[region] = _reach(ini, region)
        with problems.caught():
            steps = _steps(ini, sources)
        with problems.caught():
            truncation = ini.number("truncation_level")
        time_yr, averages_rates = ini.number("investigation_time"), ini.switch("use_rates")
        min_distance_km = ini.number("minimum_distance", 0)
    with located(str(ini.path)):
        return Calculation(
            tree=LogicTree(source_models, models),
            imts=tuple(levels),
            levels=tuple(levels.values()),
            scatter=Scatter(truncation),
            reach=max(reaches.values(), key=lambda reach: max(reach.distances_km)),
            reach_by_region=reaches,
            steps=steps,
            investigation_time_yr=time_yr,
            averages_rates=averages_rates,
            min_distance_km=min_distance_km,
        )


def _levels(ini: Ini) -> dict[IntensityMeasure, tuple[float, ...]]:
    key = "iml_disagg" if "iml_disagg" in ini else "intensity_measure_types_and_levels"
    given = ini.literal(key)
    with ini.at(key):
        if not isinstance(given, dict) or not given:
            raise InputError('write it as {"PGA": [0.1, 0.2]}')
        return {
            IntensityMeasure.parse(name): tuple(
                as_number(level) or _LEAST_LEVEL for level in as_list(levels)
            )
            for name, levels in given.items()
        }


def _for_region(ini: Ini, key: str, region: str) -> Any:
    value = ini.literal(key)
    if not isinstance(value, dict):
        return value
    if region in value or "default" in value:
        return value.get(region, value.get("default"))
    if not value or not all(isinstance(each, int | float) for each in value.values()):
        raise InputError(f"{ini.place(key)}: there is no value for {region!r}; add one")
    widest = max(value.values()) if key == "maximum_distance" else min(value.values())
    caution(DEFAULT_TAKEN, file=ini.path.name, key=f"{key} ({region})", value=widest)
    return widest


def _reach(ini: Ini, region: str) -> Reach:
    least = _for_region(ini, "minimum_magnitude", region) if "minimum_magnitude" in ini else 0
    distance = _for_region(ini, "maximum_distance", region)
    with ini.at("minimum_magnitude"):
        least = as_number(least)
    with ini.at("maximum_distance"):
        if not isinstance(distance, list | tuple):
            return Reach((as_number(distance),), (), least)
        if not distance or any(len(as_list(pair)) != 2 for pair in distance):
            raise InputError("write a distance, or pairs as in [(5, 100), (8, 300)]")
        magnitudes, distances_km = (tuple(map(as_number, c)) for c in zip(*distance, strict=True))
        return Reach(distances_km, magnitudes, least)


def _steps(ini: Ini, sources: list[Source]) -> Discretisation:
    """Each step must be given if some source needs it."""
    sources = [member for source in sources for member in members_of(source)]
    laws = any(isinstance(law, Density) for s in sources for law in recurrences_of(s))
    faults = any(map(has_mesh, sources))
    areas = any(isinstance(s, AreaSource) and s.grid_km is None for s in sources)
    needed = {"width_of_mfd_bin": laws, "area_source_discretization": areas}
    steps = {key: ini.number(key, None if is_needed else 1) for key, is_needed in needed.items()}
    mesh_key = "rupture_mesh_spacing"
    if faults and mesh_key not in ini:
        caution(DEFAULT_TAKEN, file=ini.path.name, key=mesh_key, value=_RUPTURE_MESH_KM)
    steps[mesh_key] = ini.number(mesh_key, _RUPTURE_MESH_KM)
    complex_key = "complex_fault_mesh_spacing"
    steps[complex_key] = ini.number(complex_key, steps[mesh_key])
    with located(str(ini.path)):
        require_positive(**steps)
    return Discretisation(
        magnitude_step=steps["width_of_mfd_bin"],
        fault_step_km=steps["rupture_mesh_spacing"],
        area_step_km=steps["area_source_discretization"],
        complex_fault_step_km=steps[complex_key],
        openquake=True,
    )
