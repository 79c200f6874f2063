"""The tables of site response, from the sums that its tasks stored."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from hazard._units import Floats
from hazard.site import Profile
from hazard.site.increments import amplitude_increment
from hazard.site.microzonation import PEAK_MEASURES
from hazard.site.shaking import PEAKS, STRAIN_POINTS, ShakingPlan, strain_depths_m
from hazard.site.statistics import deviation, mean, median
from hazard.site.surface import FOURIER, band_above_hz, spectral_peak
from workflows.engine.frames import as_table
from workflows.stages.site.failures import FAILED
from workflows.stages.site.inputs import RECORDS
from workflows.stages.site.runs import DIRECTIONS, RATIOS, TOTAL
from workflows.storage.label import labelled
from workflows.storage.parts import Arrays, Part

BAND_SHARES = {"band_0p7": 0.7, "band_0p5": 0.5}  # of the Fourier spectrum's peak


@dataclass(frozen=True, kw_only=True)
class Case:
    """The finished tasks of one profile under one ensemble, or under the user's files."""

    profile: Profile
    motions: str
    family: str  # what a design value is for: the ensembles of one [motions.NAME] share it
    shaking: ShakingPlan
    combined: Part  # of all its tasks, those of the other methods too
    outcrop_vs30_m_s: Sequence[float | None]  # at each depth of output; None within the soil
    simulated: bool

    @cached_property
    def arrays(self) -> Arrays:
        """What `combine` has made of its tasks."""
        return self.combined.load()

    @cached_property
    def runs(self) -> pd.DataFrame:
        """A row for each run."""
        return self.rows("runs", by=["realisation", "level"])

    def rows(self, name: str, by: list[str]) -> pd.DataFrame:
        """A table of runs: file by file, or an ensemble's in groups, however its tasks were cut."""
        table = as_table(self.arrays, name)
        return table if table.empty or self.motions == RECORDS else grouped_by(table, by)

    @cached_property
    def totals(self) -> dict[str, Floats]:
        """The sums of `summarise`, and under each other method's name those of `compare`."""
        names = (name for name in self.arrays if name.startswith(TOTAL))
        return {name.removeprefix(TOTAL): self.arrays[name] for name in names}

    def statistics(self) -> pd.DataFrame:
        """Spectra and amplification by level, direction, depth and period."""
        sums = self._sums("psa", "log_psa", "log_input_psa", "log_gain")
        given = np.broadcast_to(median(sums["log_input_psa"])[:, :, None], sums["psa"][0].shape)
        table = self._table(
            {
                "direction": DIRECTIONS,
                "depth_m": self.shaking.depths_m(self.profile),
                "period_s": self.shaking.periods_s,
            },
            runs=sums["psa"][0].astype(int),
            input_median_psa_g=given,
            mean_psa_g=mean(sums["psa"]),
            median_psa_g=median(sums["log_psa"]),
            sigma_ln_psa=deviation(sums["log_psa"]),
            median_amplification=median(sums["log_gain"]),
            sigma_ln_amplification=deviation(sums["log_gain"]),
            **{
                name: np.broadcast_to(counts[:, :, None, None], given.shape)
                for name, counts in self._failures().items()
            },
        )
        return table[table["input_median_psa_g"].notna()]

    def strains(self) -> pd.DataFrame:
        """Peak shear strain and stress by level and depth."""
        sums = self.totals["log_strain"][:, :, 0]
        stresses = {
            "median_peak_stress_kpa": "log_stress",
            "median_strength_kpa": "log_strength",
            "median_implied_strength_kpa": "log_implied_strength",
            "median_stress_ratio": "log_stress_ratio",
        }
        return self._table(
            {"depth_m": strain_depths_m(self.profile.depth_m).tolist()},
            median_peak_strain=median(sums),
            sigma_ln_strain=deviation(sums),
            **{column: median(self.totals[name][:, :, 0]) for column, name in stresses.items()},
            **{
                name: np.repeat(counts[:, 0], STRAIN_POINTS)
                for name, counts in self._failures().items()
            },
        )

    def stresses(self) -> pd.DataFrame:
        """By level and sublayer of the profile as logged: strength, and the largest stress."""
        sublayers = as_table(self.arrays, "sublayers")
        levels = sublayers.pop("level")
        keys = {"profile": self.profile.name, "motions": self.motions, "level": levels}
        logged = self.runs[self.runs["realisation"] == 0]
        failed = logged["status"].isin(FAILED).groupby(logged["level"]).sum()
        table = pd.DataFrame(keys).join(sublayers).assign(runs_failed=levels.map(failed))
        return labelled(table, self.simulated)

    def layer_ratios(self) -> Floats:
        """The largest `split_ratios` [2, layer] of the own and the best method, at level one."""
        return self.arrays[RATIOS + "warned"]

    def method_ratios(self, method: str) -> Floats:
        """The largest of one method's `split_ratios` [2], at the first level."""
        return np.fmax.reduce(self.arrays[RATIOS + method], axis=1, initial=0.0)

    def peaks(self) -> pd.DataFrame:
        """Peaks at the surface by level, and the intensity that the horizontals' gain adds."""
        sums = self._sums("log_peaks", "log_peak_gain")
        peaks, gains = (median(terms[:, :, 0]).T for terms in sums.values())
        if not self.shaking.analysis.input_is_base_outcrop:
            gains = np.full_like(gains, np.nan)  # the input is no reference ground
        increments = {
            f"increment_{name}": amplitude_increment(gain, name)
            for name, gain in zip(PEAK_MEASURES, gains, strict=True)
        }
        runs = sums["log_peaks"][0, :, 0, 0].astype(int)
        verticals = median(sums["log_peaks"][:, :, 1]).T
        return self._table(
            {},
            runs=runs,
            **dict(zip(PEAKS, peaks, strict=True)),
            **increments,
            **{name: counts[:, 0] for name, counts in self._failures().items()},
            **{f"vertical_{name}": peak for name, peak in zip(PEAKS, verticals, strict=True)},
        )

    def fourier_spectra(self) -> pd.DataFrame:
        """Median Fourier amplitudes at the first level, by direction and frequency."""
        sums = self._sums("log_fourier")["log_fourier"]
        table = self._table(
            self._first_level
            | {"direction": DIRECTIONS, "frequency_hz": FOURIER.frequencies_hz.tolist()},
            amplitude_cm_s=median(sums),
            sigma_ln=deviation(sums),
            input_amplitude_cm_s=median(self.totals["log_input_fourier"]),
            **{
                name: np.repeat(counts[0], sums.shape[-1])
                for name, counts in self._failures().items()
            },
        )
        return table[table["input_amplitude_cm_s"].notna()]

    def measures(self) -> pd.DataFrame:
        """At the first level, by direction: peaks, the duration, and the Fourier peak and bands."""
        sums = self._sums("log_peaks", "log_duration", "log_fourier")
        spectra, frequencies_hz = median(sums["log_fourier"]), FOURIER.frequencies_hz
        peak_hz, peak_cm_s = np.transpose([spectral_peak(frequencies_hz, row) for row in spectra])
        bands: dict[str, Floats] = {}
        for name, share in BAND_SHARES.items():
            ends_hz = np.transpose([band_above_hz(frequencies_hz, row, share) for row in spectra])
            bands |= {f"{name}_from_hz": ends_hz[0], f"{name}_to_hz": ends_hz[1]}
        table = self._table(
            self._first_level | {"direction": DIRECTIONS},
            runs=sums["log_peaks"][0, 0, :, 0].astype(int),
            **dict(zip(PEAKS, median(sums["log_peaks"][:, 0]).T, strict=True)),
            duration_0p3_s=median(sums["log_duration"]),
            fourier_peak_cm_s=peak_cm_s,
            fourier_peak_hz=peak_hz,
            **bands,
            **{name: counts[0] for name, counts in self._failures().items()},
        )
        return table[table["runs"] + table["runs_failed"] > 0]

    def _sums(self, *names: str) -> dict[str, Floats]:
        return {name: self.totals[name] for name in names}

    @property
    def _first_level(self) -> dict[str, Sequence]:
        return {"level": [float(self.shaking.levels[0])]}

    def _table(self, axes: dict[str, Sequence], **columns: np.ndarray) -> pd.DataFrame:
        keys = {"profile": [self.profile.name], "motions": [self.motions]}
        every = {**keys, "level": [float(level) for level in self.shaking.levels], **axes}
        index = pd.MultiIndex.from_product(list(every.values()), names=list(every))
        flat = {name: values.ravel() for name, values in columns.items()}
        return labelled(index.to_frame(index=False).assign(**flat), self.simulated)

    def _failures(self) -> dict[str, np.ndarray]:
        """By level and direction: the runs that failed, and those of them with no stand-in."""
        left_out, stood_in = (
            terms[1].astype(int) for terms in self._sums("failed", "stood_in").values()
        )
        return {"runs_left_out": left_out, "runs_failed": left_out + stood_in}


def grouped_by(table: pd.DataFrame, columns: str | list[str]) -> pd.DataFrame:
    """The rows with those that agree in some columns together, in the order of their first."""
    groups = table.groupby(columns, sort=False).ngroup().to_numpy()
    return table.iloc[np.argsort(groups, kind="stable")].reset_index(drop=True)


def spectra_rows(case: Case, arrays: Arrays) -> pd.DataFrame:
    """The surface spectrum of each run of a task of the profile as logged."""
    periods_s, runs = case.shaking.periods_s, as_table(arrays, "runs")
    rows = runs.loc[runs.index.repeat(len(periods_s))]
    given_g, surface_g = arrays["spectra"]
    table = rows[["record"]].assign(
        period_s=np.tile(np.array(periods_s, float), len(runs)),
        psa_g=surface_g.ravel(),
        input_psa_g=given_g.ravel(),
    )
    names = ("profile", "motions", "component", "level", "status")
    return labelled(table.assign(**{name: rows[name].to_numpy() for name in names}), case.simulated)
