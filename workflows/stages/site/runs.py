"""The tasks of site response: profiles x motions x levels x realisations of the soil."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hazard._units import Floats
from hazard.site import Profile
from hazard.site.methods import METHODS, CountedRun, counted_runs, design_input, other_plans
from hazard.site.sets import SetResponse, Sets
from hazard.site.shaking import PEAKS, ShakingPlan, SoilRun
from hazard.site.statistics import log_moments, moments
from hazard.site.strength_checks import split_ratios
from hazard.site.surface import Amplitudes, Periods, bracketed_duration_s, fourier_amplitudes_cm_s
from workflows.engine.frames import as_arrays
from workflows.stages.site.inputs import RUNS_IN_A_TASK, Batch, EnsembleBatch, Loaded
from workflows.stages.site.strength import (
    PEAK_COLUMNS,
    largest_ratio,
    over_runs,
    statuses,
    sublayer_rows,
)
from workflows.storage.parts import Arrays

DIRECTIONS = ("horizontal", "vertical")
MEMBERS_COMPARED = 32  # enough for the ratio of two methods' means, which share their motions

# Before the names of a task's arrays, these say how `combine` treats them.
TOTAL, RATIOS = "total.", "ratios."
_ROWS = ("runs.", "compared_runs.", "kept")
_SUBLAYERS = "sublayers."


@dataclass(frozen=True)
class ResponseJob:
    """Some motions through some realisations of one profile, at every level."""

    profile: Profile
    batch: Batch
    realisations: range

    @property
    def is_logged(self) -> bool:
        """Whether it is of the profile as logged, and not of random realisations."""
        return 0 in self.realisations

    @property
    def is_compared(self) -> bool:
        """Whether the other methods repeat it: the first members, in the profile as logged."""
        first_member = self.batch.rows.start if isinstance(self.batch, EnsembleBatch) else 0
        return self.is_logged and first_member < MEMBERS_COMPARED


def jobs(profile: Profile, batches: Sequence[Batch], shaking: ShakingPlan) -> Iterator[ResponseJob]:
    """The profile as logged, and then its realisations in tasks of similar size."""
    for batch in batches:
        yield ResponseJob(profile, batch, range(1))
        step = max(1, RUNS_IN_A_TASK // (batch.runs * len(shaking.levels)))
        for first in range(1, shaking.realisations + 1, step):
            yield ResponseJob(
                profile, batch, range(first, min(first + step, shaking.realisations + 1))
            )


def summarise(job: ResponseJob, shaking: ShakingPlan, structure_s: Periods) -> dict[str, NDArray]:
    """A row for each run and the sums for statistics; for the logged profile, its motions too.

    Sums are indexed [moment, level, direction, ...]. Those of the first level alone, which are
    amplitudes, Fourier spectra and durations, have no axis of levels. Nor have the stress ratios.
    Statistics are over the random realisations if there are any, or else as logged. "compared" is
    the amplitudes of those runs that the other methods repeat.
    """
    loaded = job.batch.load()
    sums: dict[str, Floats] = {}
    rows, logged, sublayers, layer_ratios = [], [], [], []
    histories: dict[str, Floats] = {}
    input_sums: dict[str, Floats] = {}
    for runs in counted_runs(job.profile, loaded.sets, shaking, job.realisations):
        run = runs.counted
        rows.append(_rows(runs, job, loaded, shaking))
        for direction, chosen in enumerate([~loaded.sets.vertical, loaded.sets.vertical]):
            stood_in = {"stood_in": moments(runs.stand_in[:, chosen].ravel() != "")}
            for name, terms in (run.sums(chosen) | stood_in).items():
                shape = (3, len(shaking.levels), len(DIRECTIONS), *terms.shape[1:])
                sums.setdefault(name, np.zeros(shape))[:, run.level, direction] += terms
        if run.level == 0:
            layer_ratios.append(over_runs(_layer_ratios(runs, job, shaking)))
            for name, terms in _surface_sums(run, loaded.sets, shaking, structure_s).items():
                sums[name] = sums.get(name, 0) + terms
        if run.realisation == 0:
            level = float(shaking.levels[run.level])
            sublayers.append(sublayer_rows(run.response).assign(level=level))
            logged.append([run.input_psa_g, runs.own.psa_g[:, :, 0]])
            if run.level == 0:
                histories = _histories(runs.own.response)
                input_sums = _input_sums(run, loaded.sets, shaking, structure_s)
    spectra = {"spectra": np.swapaxes(logged, 0, 1)} if logged else {}
    is_counted = not (job.is_logged and shaking.realisations)
    totals = input_sums | (sums if is_counted else {})
    if job.is_compared:
        totals["compared"] = sums["amplitudes"]
    ratios = np.fmax.reduce(layer_ratios)
    return {
        **as_arrays(runs=pd.concat(rows)),
        **{TOTAL + name: terms for name, terms in totals.items()},
        **(as_arrays(sublayers=pd.concat(sublayers)) if sublayers else {}),
        RATIOS + shaking.analysis.method: ratios,
        RATIOS + "warned": ratios,
        **spectra,
        **histories,
    }


def compare(job: ResponseJob, shaking: ShakingPlan, structure_s: Periods) -> dict[str, NDArray]:
    """The horizontals at the first level by each other method: rows, and sums under its name.

    Each gives its stress ratios. Those "warned" of are the best one's, if that is not the study's.
    """
    loaded = job.batch.load().horizontals()
    at_surface = replace(
        shaking,
        analysis=replace(shaking.analysis, output_field="within"),
        levels=shaking.levels[:1],
        depths=(0.0,),
    )
    rows = []
    sums: dict[str, Floats] = {}
    for other in other_plans(job.profile, at_surface) if loaded.components else ():
        (runs,) = counted_runs(job.profile, loaded.sets, other)
        method = other.analysis.method
        rows.append(_rows(runs, job, loaded, other).assign(method=method))
        amplitudes = _surface_amplitudes(runs.counted, loaded.sets.dt_s, other, structure_s)
        sums[TOTAL + method] = moments(np.concatenate(amplitudes))
        ratios = sums[RATIOS + method] = over_runs(_layer_ratios(runs, job, other))
        if METHODS.index(method) < METHODS.index(shaking.analysis.method):
            sums.setdefault(RATIOS + "warned", ratios)
    return {**as_arrays(compared_runs=pd.concat(rows)), **sums} if rows else {}


def combine(results: list[Arrays]) -> Arrays:
    """Several results of `summarise` and `compare` as one, without motions and spectra."""
    combined = {}
    for name in dict.fromkeys(name for arrays in results for name in arrays):
        held = [arrays[name] for arrays in results if name in arrays]
        if name.startswith(_ROWS):
            combined[name] = np.concatenate(held)
        elif name.startswith(TOTAL):
            combined[name] = np.sum(held, axis=0)
        elif name.startswith(RATIOS) or name.removeprefix(_SUBLAYERS) in PEAK_COLUMNS:
            combined[name] = np.fmax.reduce(held)
        elif name.startswith(_SUBLAYERS):
            combined[name] = held[0]
    return combined


def amplify(job: ResponseJob, shaking: ShakingPlan) -> dict[str, NDArray]:
    """A row for each run, with its spectra [run, period] on rock and on soil, and its waveform."""
    loaded = job.batch.load()
    rows, rock, surface, layer_ratios = [], [], [], []
    for runs in counted_runs(job.profile, loaded.sets, shaking, job.realisations):
        rows.append(_rows(runs, job, loaded, shaking))
        rock.append(np.concatenate(runs.counted.input_psa_g))
        surface.append(np.concatenate(runs.counted.psa_g[:, :, 0]))
        layer_ratios.append(np.concatenate(_layer_ratios(runs, job, shaking)))
    return {
        "layer_ratios": np.concatenate(layer_ratios),
        **as_arrays(runs=pd.concat(rows)),
        "rock_g": np.concatenate(rock),
        "surface_g": np.concatenate(surface),
        "waveform": np.tile(loaded.sets.signatures().ravel(), len(rows)),
    }


def _layer_ratios(runs: CountedRun, job: ResponseJob, shaking: ShakingPlan) -> Floats:
    """[member, component, 2, layer], by the method that answered for each motion."""
    methods = np.where(runs.stand_in == "", shaking.analysis.method, runs.stand_in)
    ratios = runs.counted.response.layer_stress_ratio
    return split_ratios(job.profile, shaking.analysis.soil_model, methods, ratios)


def _rows(runs: CountedRun, job: ResponseJob, loaded: Loaded, shaking: ShakingPlan) -> pd.DataFrame:
    run, response = runs.own, runs.own.response
    durations_s = bracketed_duration_s(response.acceleration_g[:, :, 0], loaded.sets.dt_s)
    return pd.DataFrame(
        {
            "profile": job.profile.name,
            "motions": job.batch.motions,
            "record": np.repeat(loaded.records, len(loaded.components)),
            "component": np.tile(loaded.components, len(loaded.records)),
            "level": float(shaking.levels[run.level]),
            "realisation": run.realisation,
            "status": statuses(response).ravel(),
            "iterations": response.iterations.ravel(),
            "input_pga_g": run.input_peaks[..., 0].ravel(),
            **{name: run.peaks[:, :, 0, index].ravel() for index, name in enumerate(PEAKS)},
            "peak_strain": response.peak_strain.max(axis=-1, initial=0.0).ravel(),
            "stress_ratio": largest_ratio(response).ravel(),
            "duration_0p3_s": durations_s.ravel(),
            "stand_in": runs.stand_in.ravel(),
        }
    )


def _surface_amplitudes(
    run: SoilRun, dt_s: float, shaking: ShakingPlan, structure_s: Periods
) -> Floats:
    return Amplitudes.of(
        run.response.acceleration_g[:, :, 0],
        dt_s,
        peaks=run.peaks[:, :, 0],
        psa_g=run.psa_g[:, :, 0],
        structure_periods_s=structure_s,
        damping=shaking.damping,
    ).values


def _surface_sums(
    run: SoilRun, sets: Sets, shaking: ShakingPlan, structure_s: Periods
) -> dict[str, Floats]:
    surface_g = run.response.acceleration_g[:, :, 0]
    amplitudes = _surface_amplitudes(run, sets.dt_s, shaking, structure_s)
    return {
        "amplitudes": moments(_by_direction(amplitudes, sets)),
        "log_fourier": log_moments(
            _by_direction(fourier_amplitudes_cm_s(surface_g, sets.dt_s), sets)
        ),
        "log_duration": log_moments(
            _by_direction(bracketed_duration_s(surface_g, sets.dt_s), sets)
        ),
    }


def _input_sums(
    run: SoilRun, sets: Sets, shaking: ShakingPlan, structure_s: Periods
) -> dict[str, Floats]:
    input_g = design_input(sets, shaking).acceleration_g
    amplitudes = Amplitudes.of(
        input_g,
        sets.dt_s,
        peaks=run.input_peaks,
        psa_g=run.input_psa_g,
        structure_periods_s=structure_s,
        damping=shaking.damping,
    )
    fourier_cm_s = fourier_amplitudes_cm_s(input_g, sets.dt_s)
    return {
        "input_amplitudes": moments(_by_direction(amplitudes.values, sets)),
        "log_input_fourier": log_moments(_by_direction(fourier_cm_s, sets)),
    }


def _by_direction(values: Floats, sets: Sets) -> Floats:
    """From [member, component, ...] to [run, direction, ...], with NaN in the other direction."""
    is_vertical = np.tile(sets.vertical, len(values))
    spread = np.full((len(is_vertical), len(DIRECTIONS), *values.shape[2:]), np.nan)
    spread[np.arange(len(is_vertical)), is_vertical.astype(int)] = np.concatenate(values)
    return spread


def _histories(response: SetResponse) -> Arrays:
    """[member, component, depth, time]. The free surface has no strain or stress to keep.

    "kept" [member, depth] is false where a run has failed.
    """
    acceleration_g = response.acceleration_g.astype(np.float32)
    return {
        "acceleration_g": acceleration_g,
        "kept": np.asarray(np.isfinite(acceleration_g).all(axis=(1, 3))),
        "strain": response.strain[:, :, 1:],
        "stress_kpa": response.stress_kpa[:, :, 1:],
    }
