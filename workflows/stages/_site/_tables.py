"""The tables of site response, from the sums that its tasks stored."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hazard._units import Floats
from hazard.site import Profile
from hazard.site._increments import amplitude_increment
from hazard.site._statistics import deviation, mean, median
from workflows.stages._frames import as_table
from workflows.stages._site._runs import DIRECTIONS, PEAKS, Job, Shaking, strain_depths_m
from workflows.storage._parts import Part

_AMPLITUDES = ("acceleration", "velocity", "displacement")


@dataclass(frozen=True)
class Case:
    """The finished tasks of one profile under one ensemble, or under the user's files."""

    profile: Profile
    motions: str
    shaking: Shaking
    jobs: Sequence[Job]
    parts: Sequence[Part]

    def logged(self) -> Iterator[tuple[Job, Part]]:
        """The tasks of the profile as it was logged."""
        pairs = zip(self.jobs, self.parts, strict=True)
        return ((job, part) for job, part in pairs if 0 in job.realisations)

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
        )
        return table[table["input_median_psa_g"].notna()]

    def strains(self) -> pd.DataFrame:
        """Peak shear strain by level and depth."""
        sums = self._sums("log_strain")["log_strain"][:, :, 0]
        return self._table(
            {"depth_m": strain_depths_m(self.profile.depth_m).tolist()},
            median_peak_strain=median(sums),
            sigma_ln_strain=deviation(sums),
        )

    def peaks(self) -> pd.DataFrame:
        """Horizontal peaks at the surface by level, and the intensity that their gain adds."""
        sums = self._sums("log_peaks", "log_peak_gain")
        peaks, gains = (median(each[:, :, 0]).T for each in sums.values())
        analysis = self.shaking.analysis
        if analysis.input_depth_m is not None or analysis.input_field != "outcrop":
            gains = np.full_like(gains, np.nan)  # the input is no reference ground
        increments = {
            f"increment_{name}": amplitude_increment(gain, name)
            for name, gain in zip(_AMPLITUDES, gains, strict=True)
        }
        runs = sums["log_peaks"][0, :, 0, 0].astype(int)
        return self._table({}, runs=runs, **dict(zip(PEAKS, peaks, strict=True)), **increments)

    def _sums(self, *names: str) -> dict[str, Floats]:
        """Over the random realisations if there are any, and otherwise the profile as logged."""
        totals: dict[str, Floats] = {}
        for job, part in zip(self.jobs, self.parts, strict=True):
            if 0 not in job.realisations or not self.shaking.realisations:
                arrays = part.load()
                totals = {name: totals.get(name, 0) + arrays[name] for name in names}
        return totals

    def _table(self, axes: dict[str, Sequence], **columns: np.ndarray) -> pd.DataFrame:
        keys = {"profile": [self.profile.name], "motions": [self.motions]}
        every = {**keys, "level": [float(level) for level in self.shaking.levels], **axes}
        index = pd.MultiIndex.from_product(list(every.values()), names=list(every))
        return index.to_frame(index=False).assign(
            **{name: values.ravel() for name, values in columns.items()}
        )


def spectra_rows(case: Case) -> Iterator[pd.DataFrame]:
    """The surface spectrum of each run of the profile as logged."""
    periods_s = case.shaking.periods_s
    for _, part in case.logged():
        arrays = part.load()
        runs = as_table(arrays, "runs")
        rows = runs.loc[runs.index.repeat(len(periods_s))]
        given_g, surface_g = arrays["spectra"]
        table = rows[["record"]].assign(
            period_s=np.tile(np.array(periods_s, float), len(runs)),
            psa_g=surface_g.ravel(),
            input_psa_g=given_g.ravel(),
        )
        names = ("profile", "motions", "component", "level", "status")
        yield table.assign(**{name: rows[name].to_numpy() for name in names})
