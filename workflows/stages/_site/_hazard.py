"""The stage "site-hazard": hazard curves and uniform hazard spectra at the soil surface."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from hazard._cautions import caution
from hazard._errors import InputError, suggestion
from hazard._units import Floats
from hazard.site import Profile
from hazard.site._convolution import Amplification, level_at_rate, surface_rates
from workflows.report._content import Language, Section
from workflows.stages._frames import as_table
from workflows.stages._site._inputs import RECORDS, Batch, RecordFile, ensemble_batches
from workflows.stages._site._response import report_failures
from workflows.stages._site._runs import Shaking, amplify, jobs
from workflows.stages._stage import Stage
from workflows.stages._work import Work
from workflows.storage._results import Results

if TYPE_CHECKING:
    import xarray as xr

_SURFACE_LEVELS = 100
_BASE_MISMATCH = 1.25


@dataclass(frozen=True)
class SurfaceHazardStage(Stage):
    """Shakes each profile from weak to strong, and convolves that with the hazard on rock."""

    profiles: tuple[Profile, ...]
    motions: str
    files: tuple[RecordFile, ...]
    members: int | None
    shaking: Shaking
    site: str | None

    name = "site-hazard"

    @property
    def needs(self) -> tuple[str, ...]:
        ensemble = [] if self.motions == RECORDS else [f"motions-{self.motions}"]
        return ("site-profiles", "psha", *ensemble)

    def size(self) -> str:
        return f"{len(self.profiles)} profile(s) x {len(self.shaking.levels)} levels"

    def run(self, work: Work) -> None:
        rock = self._rock_curves(work.results)
        self._check_bases(work.results, float(rock["vs30_m_s"]))
        shaking = replace(self.shaking, periods_s=tuple(rock["period_s"].to_numpy().tolist()))
        batches: list[Batch] = [*self.files]
        if self.motions != RECORDS:
            batches = [*ensemble_batches(work, self.motions, True, self.members)]
        planned = [
            [
                job
                for job in jobs(each, batches, shaking)
                if job.realisations[0] or not shaking.scatter
            ]
            for each in self.profiles
        ]
        parts = iter(work.map(amplify, [job for own in planned for job in own], shaking))
        returns_yr = np.unique(work.results.table("uniform_hazard_spectra")["return_period_yr"])
        runs, fits, curves, spectra = [], [], [], []
        for profile, own in zip(self.profiles, planned, strict=True):
            loaded = [next(parts).load() for _ in own]
            runs += [as_table(arrays, "runs") for arrays in loaded]
            rock_g, surface_g = (
                np.concatenate([arrays[name] for arrays in loaded])
                for name in ("rock_g", "surface_g")
            )
            for fit, curve, spectrum in _convolved(profile, rock, rock_g, surface_g, returns_yr):
                fits.append(fit)
                curves.append(curve)
                spectra.append(spectrum)
        work.write_table("surface_hazard_runs", pd.concat(runs))
        report_failures(pd.concat(runs), shaking, "surface_hazard_runs")
        work.write_table("surface_amplification", fits)
        work.write_table("surface_hazard_curves", curves)
        order = ["profile", "return_period_yr", "period_s"]
        work.write_table("surface_uniform_hazard_spectra", pd.concat(spectra).sort_values(order))

    def report(self, results: Results, say: Language) -> Section:
        from workflows.report.sections._site_hazard import section

        return section(self, results, say)

    def _rock_curves(self, results: Results) -> "xr.Dataset":
        curves = results.dataset("psha/curves")
        sites = [str(site) for site in curves["site"].to_numpy()]
        if self.site is None and len(sites) > 1:
            raise InputError("site.hazard.site: [psha] has several sites; name one of them")
        if self.site is not None and self.site not in sites:
            fix = suggestion(self.site, sites[:50])
            raise InputError(f"site.hazard.site: [psha] has no site {self.site!r}; {fix}")
        spectral = np.isfinite(curves["period_s"].to_numpy())
        if not spectral.any():
            raise InputError("site.hazard: [psha] has no PGA or spectral acceleration; add one")
        return curves.isel(site=sites.index(self.site or sites[0]), imt=spectral).load()

    def _check_bases(self, results: Results, vs30_m_s: float) -> None:
        bases = results.table("site_profiles").set_index("profile")["base_vs_m_s"]
        unlike = bases[np.abs(np.log(bases / vs30_m_s)) > np.log(_BASE_MISMATCH)]
        if len(unlike):
            caution(
                f"the hazard is for a Vs30 of {vs30_m_s:g} m/s, but the half-space of "
                f"{unlike.index[0]} has {unlike.iloc[0]:.0f} m/s; compute it for that ground"
            )


def _convolved(
    profile: Profile, rock: "xr.Dataset", rock_g: Floats, surface_g: Floats, returns_yr: Floats
) -> Iterator[tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]]:
    """For each period: the fitted amplification, the surface curve, and its design levels."""
    usable = (surface_g > 0).all(axis=1)
    if not usable.any():
        raise InputError(f"site.hazard: every run of {profile.name} failed; lower its pga_g")
    for index, period_s in enumerate(rock["period_s"].to_numpy()):
        levels_g, rates = rock["intensity"].to_numpy()[index], rock["annual_rate"].to_numpy()[index]
        levels_g, rates = levels_g[np.isfinite(levels_g)], rates[np.isfinite(levels_g)]
        gain = Amplification.fitted(rock_g[usable, index], surface_g[usable, index])
        lowest_g = levels_g[0] * gain.median(levels_g[0])
        highest_g = np.max(levels_g * gain.median(levels_g))
        wanted_g = np.geomspace(lowest_g, highest_g, _SURFACE_LEVELS)
        surface = surface_rates(levels_g, rates, gain, wanted_g)
        on_rock_g = level_at_rate(levels_g, rates, 1 / returns_yr)
        on_soil_g = level_at_rate(wanted_g, surface, 1 / returns_yr)
        if (on_rock_g > gain.high_g).any():
            caution(
                "the hazard on rock goes beyond the strongest usable run, and the amplification is "
                "held from there; add a higher level to site.hazard.pga_g"
            )
        if np.isnan(on_soil_g).any():
            caution("some surface levels lie beyond the hazard curves; widen the levels of [psha]")
        keys = {"profile": profile.name, "period_s": period_s}
        fit = {f"c{power}": value for power, value in enumerate(gain.coefficients)}
        span = {"sigma_ln": gain.sigma, "low_g": gain.low_g, "high_g": gain.high_g}
        design = {"return_period_yr": returns_yr, "psa_g": on_soil_g, "rock_psa_g": on_rock_g}
        yield (
            pd.DataFrame([keys | fit | span | {"runs": usable.sum()}]),
            pd.DataFrame(keys | {"level_g": wanted_g, "annual_rate": surface}),
            pd.DataFrame(keys | design),
        )
