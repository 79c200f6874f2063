"""The tasks of site response: profiles x motions x levels x realisations of the soil."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from hazard._random import random_stream
from hazard._units import GRAVITY_CM_S2, Floats
from hazard.motion import pseudo_acceleration
from hazard.motion._accelerogram import integrate
from hazard.site import Analysis, Profile
from hazard.site._response import LARGE_STRAIN, STATUSES
from hazard.site._sets import Ground, SetResponse, Sets, deconvolved
from hazard.site._statistics import log_moments, moments
from hazard.site._variation import Scatter
from workflows.stages._frames import as_arrays
from workflows.stages._site._inputs import Batch, Loaded

DIRECTIONS = ("horizontal", "vertical")
PEAKS = ("pga_g", "pgv_cm_s", "pgd_cm")
STRAIN_POINTS = 60  # evenly through the soil, so that realisations of any thickness line up

_RUNS_IN_A_TASK = 200

Depth = float | Literal["bedrock"]


@dataclass(frozen=True)
class Shaking:
    """What all runs share. ``levels`` are peak accelerations if ``to_pga``, or else factors."""

    analysis: Analysis
    periods_s: tuple[float, ...]
    damping: float = 0.05
    levels: tuple[float, ...] = (1.0,)
    to_pga: bool = False
    depths: tuple[Depth, ...] = (0.0,)
    recorded_on: Profile | None = None
    scatter: Scatter | None = None
    realisations: int = 0
    seed: int = 0

    def depths_m(self, profile: Profile) -> list[float]:
        """The depths of output in one profile."""
        return [profile.depth_m if depth == "bedrock" else float(depth) for depth in self.depths]

    def ground(self, profile: Profile, realisation: int) -> tuple[Profile, Ground]:
        """A realisation of a profile. Number 0 is the profile as logged."""
        if realisation and self.scatter:
            rng = random_stream(self.seed, "site", profile.name, realisation)
            profile = self.scatter.draw(profile, rng)
        return profile, Ground(profile, self.analysis, self.depths_m(profile))


@dataclass(frozen=True)
class Job:
    """Some motions through some realisations of one profile, at every level."""

    profile: Profile
    batch: Batch
    realisations: range


@dataclass(frozen=True)
class Run:
    """One batch through one realisation at one level. Arrays start [member, component]."""

    level: int
    realisation: int
    soil_depth_m: float
    response: SetResponse
    input_psa_g: Floats
    input_peaks: Floats
    psa_g: Floats
    peaks: Floats


def jobs(profile: Profile, batches: Sequence[Batch], shaking: Shaking) -> Iterator[Job]:
    """The profile as logged, and then its realisations in tasks of similar size."""
    for batch in batches:
        yield Job(profile, batch, range(1))
        step = max(1, _RUNS_IN_A_TASK // (batch.runs * len(shaking.levels)))
        for first in range(1, shaking.realisations + 1, step):
            yield Job(profile, batch, range(first, min(first + step, shaking.realisations + 1)))


def summarise(job: Job, shaking: Shaking) -> dict[str, Any]:
    """A row for each run and the sums for statistics; for the logged profile, its motions too.

    Sums are indexed [moment, level, direction, ...].
    """
    loaded = job.batch.load()
    sums: dict[str, Floats] = {}
    rows, logged = [], []
    kept: dict[str, Any] = {}
    for run in runs(job, loaded, shaking):
        rows.append(_rows(run, job, loaded, shaking))
        for direction, chosen in enumerate([~loaded.sets.vertical, loaded.sets.vertical]):
            for name, each in _sums(run, chosen).items():
                shape = (3, len(shaking.levels), len(DIRECTIONS), *each.shape[1:])
                sums.setdefault(name, np.zeros(shape))[:, run.level, direction] += each
        if run.realisation == 0:
            logged.append([run.input_psa_g, run.psa_g[:, :, 0]])
            if run.level == 0:
                kept = _histories(run.response)
    spectra = {"spectra": np.swapaxes(logged, 0, 1)} if logged else {}
    return {**as_arrays(runs=pd.concat(rows)), **sums, **spectra, **kept}


def amplify(job: Job, shaking: Shaking) -> dict[str, Any]:
    """A row for each run, with its spectra [run, period] on rock and at the surface."""
    loaded = job.batch.load()
    rows, rock, surface = [], [], []
    for run in runs(job, loaded, shaking):
        rows.append(_rows(run, job, loaded, shaking))
        rock.append(np.concatenate(run.input_psa_g))
        surface.append(np.concatenate(run.psa_g[:, :, 0]))
    spectra = {"rock_g": np.concatenate(rock), "surface_g": np.concatenate(surface)}
    return {**as_arrays(runs=pd.concat(rows)), **spectra}


def runs(job: Job, loaded: Loaded, shaking: Shaking) -> Iterator[Run]:
    """Do a job's runs, level by level."""
    grounds = {index: shaking.ground(job.profile, index) for index in job.realisations[:1]}
    for level, value in enumerate(shaking.levels):
        sets = loaded.sets.at_pga(value) if shaking.to_pga else loaded.sets.scaled(value)
        earlier = np.zeros(sets.acceleration_g.shape[:2], int)
        if shaking.recorded_on:
            sets, earlier = deconvolved(sets, shaking.recorded_on, shaking.analysis)
        given = _measured(sets.acceleration_g, sets, shaking)
        for index in job.realisations:
            profile, ground = grounds.get(index) or shaking.ground(job.profile, index)
            response = ground.shake(sets)
            response = replace(response, outcome=np.maximum(response.outcome, earlier))
            response.acceleration_g[response.outcome > LARGE_STRAIN] = np.nan
            found = _measured(response.acceleration_g, sets, shaking)
            yield Run(level, index, profile.depth_m, response, *given, *found)


def _measured(acceleration_g: Floats, sets: Sets, shaking: Shaking) -> tuple[Floats, Floats]:
    """Spectra, and the peaks of acceleration, velocity and displacement. NaN stays NaN."""
    failed = np.isnan(acceleration_g[..., 0])
    sound_g = np.where(failed[..., None], 0.0, acceleration_g)
    spectra = pseudo_acceleration(sound_g, sets.dt_s, shaking.periods_s, shaking.damping)
    velocity = integrate(sound_g * GRAVITY_CM_S2, sets.dt_s)
    histories = sound_g, velocity, integrate(velocity, sets.dt_s)
    peaks = np.stack([np.abs(each).max(axis=-1) for each in histories], axis=-1)
    spectra[failed] = peaks[failed] = np.nan
    return spectra, peaks


def _rows(run: Run, job: Job, loaded: Loaded, shaking: Shaking) -> pd.DataFrame:
    response = run.response
    return pd.DataFrame(
        {
            "profile": job.profile.name,
            "motions": job.batch.motions,
            "record": np.repeat(loaded.records, len(loaded.components)),
            "component": np.tile(loaded.components, len(loaded.records)),
            "level": float(shaking.levels[run.level]),
            "realisation": run.realisation,
            "status": np.take(STATUSES, response.outcome.ravel()),
            "iterations": response.iterations.ravel(),
            "input_pga_g": run.input_peaks[..., 0].ravel(),
            **{name: run.peaks[:, :, 0, index].ravel() for index, name in enumerate(PEAKS)},
            "peak_strain": response.peak_strain.max(axis=-1, initial=0.0).ravel(),
        }
    )


def _sums(run: Run, chosen: np.ndarray) -> dict[str, Floats]:
    def pooled(values: Floats) -> Floats:
        return values[:, chosen].reshape(len(values) * chosen.sum(), *values.shape[2:])

    response = run.response
    strain = np.full((*response.outcome.shape, STRAIN_POINTS), np.nan)
    if response.sublayer_depths_m.size:
        wanted_m = strain_depths_m(run.soil_depth_m)
        for index in zip(*np.nonzero(response.outcome <= LARGE_STRAIN), strict=True):
            peaks = response.peak_strain[index]
            strain[index] = np.interp(wanted_m, response.sublayer_depths_m, peaks)
    with np.errstate(divide="ignore", invalid="ignore"):  # a silent component has no gain
        return {
            "psa": moments(pooled(run.psa_g)),
            "log_psa": log_moments(pooled(run.psa_g)),
            "log_input_psa": log_moments(pooled(run.input_psa_g)),
            "log_gain": log_moments(pooled(run.psa_g / run.input_psa_g[:, :, None])),
            "log_peaks": log_moments(pooled(run.peaks[:, :, 0])),
            "log_peak_gain": log_moments(pooled(run.peaks[:, :, 0] / run.input_peaks)),
            "log_strain": log_moments(pooled(strain)),
        }


def strain_depths_m(soil_depth_m: float) -> Floats:
    """Where the statistics of peak strain are taken."""
    return (np.arange(STRAIN_POINTS) + 0.5) / STRAIN_POINTS * soil_depth_m


def _histories(response: SetResponse) -> dict[str, Floats]:
    """[member, component, depth, time]. The free surface has no strain or stress to keep."""
    return {
        "acceleration_g": response.acceleration_g.astype(np.float32),
        "strain": response.strain[:, :, 1:],
        "stress_kpa": response.stress_kpa[:, :, 1:],
    }
