"""The stages of [model]: a region's parameters, and its ground-motion model."""

from pathlib import Path

import numpy as np

from hazard._cautions import caution
from hazard._errors import InputError, Problems, located
from hazard.gmm import GroundMotionModel, load_model
from hazard.gmm._flatfile import read_flatfile
from hazard.gmm._regression import require_enough
from workflows.stages._model._estimation import EstimationStage
from workflows.stages._model._fit import ModelStage, model_of
from workflows.stages._model._motions import Method, Recorded, Simulated
from workflows.stages._model._region import plan_earthquakes, plan_region
from workflows.stages._stage import Stage
from workflows.stages._weak_records import read_weak_records
from workflows.storage._results import Results
from workflows.study._model import ModelSettings
from workflows.study._study import Study

# Simulations with fixed parameters scatter far less than earthquakes, so Baikal's sigma is used.
_SIGMA_OF_SIMULATIONS = 0.55
_MOST_PEAKS = 20_000_000
_FEWEST_REALISATIONS = 20


def plan(study: Study) -> list[Stage]:
    settings = study.settings("model", ModelSettings)
    stage = _model_stage(study, settings)
    if not (settings.estimate and isinstance(stage.motions, Simulated)):
        return [stage]
    keys, region = settings.estimate, stage.motions.region.known
    estimation = EstimationStage(read_weak_records(keys), region, keys.band_hz, keys.fit_magnitudes)
    return [estimation, stage]


def planned_model(study: Study) -> GroundMotionModel:
    """Before the run: a stand-in with the inputs, measures and ranges of the study's own model."""
    return _model_stage(study, study.settings("model", ModelSettings)).stand_in()


def fitted_model(results: Results) -> GroundMotionModel:
    """The model that the stage "model" has fitted."""
    return model_of(results.table("gmm"))


def _model_stage(study: Study, settings: ModelSettings) -> ModelStage:
    compared, observations = [], None
    with Problems() as problems:
        with problems.caught():
            motions = _recorded(settings) if settings.flatfile else _simulated(study, settings)
        for name in settings.compare:
            with problems.caught(study.place("model.compare")):
                compared.append(load_model(name, Path(study.location).parent))
        if settings.observations:
            with problems.caught():
                observations = Recorded(*read_flatfile(settings.observations, settings.distance))
    sigma = settings.sigma or (None if settings.flatfile else _SIGMA_OF_SIMULATIONS)
    return ModelStage(
        motions,
        settings.distance,
        settings.component,
        settings.hinge_magnitude,
        sigma,
        tuple(compared),
        observations,
    )


def _recorded(settings: ModelSettings) -> Recorded:
    assert settings.flatfile is not None
    records, motions = read_flatfile(settings.flatfile, settings.distance, settings.site_term)
    for imt, values in motions.items():
        with located(f"{settings.flatfile}, {imt}"):
            require_enough(records.where(np.isfinite(values)))
    return Recorded(records, motions)


def _simulated(study: Study, settings: ModelSettings) -> Simulated:
    region = plan_region(settings.region, study, "model", settings.estimate is not None)
    earthquakes = plan_earthquakes(settings, settings.depth_km)
    receivers = tuple(
        receiver
        for magnitude in sorted(set(settings.magnitudes))
        for distance_km in sorted(set(settings.distances_km))
        for receiver in earthquakes.receivers(magnitude, distance_km)
    )
    imts = ("PGA", "PGV", *(f"SA({period_s})" for period_s in sorted(set(settings.periods_s))))
    realisations = settings.realisations if settings.method == "time-domain" else 0
    larger = settings.component == "larger horizontal"
    method = Method(realisations, larger, settings.oscillator_duration, study.seed)
    grid = Simulated(region, earthquakes, receivers, imts, settings.distance, method)
    with located(study.place("model")):
        if len(receivers) * max(realisations, 100) * len(imts) > _MOST_PEAKS:
            raise InputError(
                "the grid is over the limit; use fewer points, periods or realisations"
            )
        if not receivers:
            raise InputError("magnitudes and distances_km must not be empty")
        require_enough(grid.records)
    if 0 < realisations < _FEWEST_REALISATIONS:
        caution(f"a mean peak needs {_FEWEST_REALISATIONS} realisations or more")
    return grid
