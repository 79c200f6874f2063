"""The stage "site-hazard": hazard curves and uniform hazard spectra at the soil surface."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hazard._errors import InputError
from hazard.site import Profile
from hazard.site.convolution import Amplification, surface_hazard
from hazard.site.shaking import ShakingPlan
from workflows.engine.frames import as_table
from workflows.engine.stage import Stage
from workflows.engine.work import Work
from workflows.stages.motions.outputs import EnsembleOutput
from workflows.stages.psha.outputs import SiteHazard, SpectralCurve
from workflows.stages.site.failures import FAILED, report_failures
from workflows.stages.site.inputs import Batch, RecordFile, ensemble_batches
from workflows.stages.site.outputs import SURFACE_CURVES, SURFACE_SPECTRA, SurfaceHazardOutput
from workflows.stages.site.profiles import ProfilesStage
from workflows.stages.site.runs import amplify, jobs
from workflows.stages.site.strength import report_strength
from workflows.storage.label import labelled


class _PeriodRows(NamedTuple):
    """What one period of one profile adds to each table."""

    fit: pd.DataFrame
    curve: pd.DataFrame
    spectrum: pd.DataFrame


@dataclass(frozen=True, eq=False, kw_only=True)
class _Sweep:
    """One ensemble through one profile at every level. Spectra are [counted run, period]."""

    runs: pd.DataFrame
    rock_g: NDArray
    surface_g: NDArray
    layer_ratios: NDArray  # `split_ratios` [counted run, 2, layer]
    motions: int  # different waveforms

    @classmethod
    def of(cls, loaded: Sequence[Mapping[str, NDArray]]) -> "_Sweep":
        rock_g, surface_g, layer_ratios, waveforms = (
            np.concatenate([arrays[name] for arrays in loaded])
            for name in ("rock_g", "surface_g", "layer_ratios", "waveform")
        )
        counted = (surface_g > 0).all(axis=1)
        return cls(
            runs=pd.concat(as_table(arrays, "runs") for arrays in loaded),
            rock_g=rock_g[counted],
            surface_g=surface_g[counted],
            layer_ratios=layer_ratios[counted],
            motions=len(np.unique(waveforms[counted])),
        )

    @property
    def runs_failed(self) -> int:
        return int(self.runs["status"].isin(FAILED).sum())

    def fit(self, gain: Amplification) -> dict[str, object]:
        """The row of an amplification that was fitted to these runs."""
        return {
            **{f"c{power}": value for power, value in enumerate(gain.coefficients)},
            "sigma_ln": gain.sigma,
            "low_g": gain.low_g,
            "high_g": gain.high_g,
            "runs": len(self.rock_g),
            "runs_left_out": self.runs_failed - int((self.runs["stand_in"] != "").sum()),
            "runs_failed": self.runs_failed,
            "motions": self.motions,
            "sigma_assumed": gain.sigma_assumed,
            "ensemble": self.runs["motions"].iloc[0],
        }


@dataclass(frozen=True, kw_only=True)
class SurfaceHazardStage(Stage):
    """Shakes each profile from weak to strong, and convolves that with the hazard on rock.

    The motions are the first ``members`` of each of the ``ensembles``, or else the ``files``. Each
    ensemble has an amplification of its own, and the surface hazard is the envelope of theirs.
    """

    profiles: tuple[Profile, ...]
    vs30_m_s: Mapping[str, float]  # by profile
    rock: SiteHazard
    ensembles: tuple[EnsembleOutput, ...]
    members: int | None
    files: tuple[RecordFile, ...]
    shaking: ShakingPlan

    section = "site"
    name = SurfaceHazardOutput.stage

    @property
    def needs(self) -> tuple[str, ...]:
        return (ProfilesStage.name, self.rock.stage, *(each.stage for each in self.ensembles))

    @property
    def output(self) -> SurfaceHazardOutput:
        bases = [*(each.basis for each in self.ensembles), *(file.basis for file in self.files)]
        simulated = any(basis.simulated for basis in (self.rock.basis, *bases))
        return SurfaceHazardOutput(rock=self.rock, vs30_m_s=self.vs30_m_s, simulated=simulated)

    def size(self) -> str:
        return f"{len(self.profiles)} profile(s) x {len(self.shaking.levels)} levels"

    def run(self, work: Work) -> None:
        curves = self.rock.curves(work.results)
        shaking = replace(self.shaking, periods_s=tuple(curve.period_s for curve in curves))
        runs: list[pd.DataFrame] = []
        periods: list[_PeriodRows] = []
        layer_ratios = {}
        for profile, sweeps in zip(self.profiles, self._sweeps(work, shaking), strict=True):
            runs += [sweep.runs for sweep in sweeps]
            convolved = list(self._convolved(profile, curves, sweeps))
            periods += convolved
            design_g = np.array([rows.spectrum["rock_psa_g"].max() for rows in convolved])
            layer_ratios[profile.name] = np.concatenate(
                [sweep.layer_ratios[(sweep.rock_g <= design_g).any(axis=1)] for sweep in sweeps]
            )
        report_strength(self.profiles, shaking.analysis.soil_model, layer_ratios)
        report_failures(pd.concat(runs), shaking, "surface_hazard_runs")
        spectra = pd.concat(rows.spectrum for rows in periods)
        tables = {
            "surface_hazard_runs": pd.concat(runs),
            "surface_amplification": pd.concat(rows.fit for rows in periods),
            SURFACE_CURVES: pd.concat(rows.curve for rows in periods),
            SURFACE_SPECTRA: spectra.sort_values(["profile", "return_period_yr", "period_s"]),
        }
        for name, table in tables.items():
            work.write_table(name, labelled(table, self.output.simulated))

    def _sweeps(self, work: Work, shaking: ShakingPlan) -> Iterator[list[_Sweep]]:
        """For each profile, the runs of each ensemble."""
        groups: list[Sequence[Batch]] = [
            ensemble_batches(
                work, ensemble, levels=len(shaking.levels), horizontals_only=True, most=self.members
            )
            for ensemble in self.ensembles
        ]
        planned = [
            [
                [
                    job
                    for job in jobs(profile, batches, shaking)
                    if job.realisations[0] or not shaking.scatter
                ]
                for batches in groups or [self.files]
            ]
            for profile in self.profiles
        ]
        every_job = [job for of_profile in planned for group in of_profile for job in group]
        parts = iter(work.map(amplify, every_job, shaking))
        for of_profile in planned:
            yield [_Sweep.of([next(parts).load() for _ in group]) for group in of_profile]

    def _convolved(
        self, profile: Profile, curves: Sequence[SpectralCurve], sweeps: Sequence[_Sweep]
    ) -> Iterator[_PeriodRows]:
        """For each period: the fitted amplifications, the surface curve, and its design levels."""
        if not all(len(sweep.rock_g) for sweep in sweeps):
            raise InputError(f"site.hazard: every run of {profile.name} failed; lower its pga_g")
        returns_yr = np.unique(np.array(self.rock.return_periods_yr, dtype=float))
        basis = self.output.basis(profile.name)
        runs_failed = sum(sweep.runs_failed for sweep in sweeps)
        for index, rock in enumerate(curves):
            gains = [
                Amplification.fitted(
                    sweep.rock_g[:, index], sweep.surface_g[:, index], motions=sweep.motions
                )
                for sweep in sweeps
            ]
            surface = surface_hazard(rock.levels_g, rock.annual_rate, gains, returns_yr)
            keys = {"profile": profile.name, "period_s": rock.period_s}
            fits = [keys | sweep.fit(gain) for sweep, gain in zip(sweeps, gains, strict=True)]
            curve = {
                "level_g": surface.levels_g,
                "annual_rate": surface.annual_rates,
                "runs_failed": runs_failed,
            }
            spectrum = {
                "return_period_yr": returns_yr,
                "psa_g": surface.design_g,
                "rock_psa_g": surface.rock_design_g,
                "runs_failed": runs_failed,
                **basis.as_columns(),
            }
            yield _PeriodRows(
                fit=pd.DataFrame(fits),
                curve=pd.DataFrame(keys | curve),
                spectrum=pd.DataFrame(keys | spectrum),
            )
