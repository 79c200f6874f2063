"""The stage "site": motions through the profiles, and their statistics."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from hazard._cautions import caution
from hazard.site import Profile
from workflows.report._content import Language, Section
from workflows.stages._frames import as_table
from workflows.stages._site._histories import write_histories
from workflows.stages._site._inputs import RECORDS, Batch, RecordFile, ensemble_batches
from workflows.stages._site._microzonation import write_map
from workflows.stages._site._runs import Shaking, jobs, summarise
from workflows.stages._site._tables import Case, spectra_rows
from workflows.stages._stage import Stage
from workflows.stages._work import Work
from workflows.storage._results import Results

_NAMES_SHOWN = 8
_STRAIN_LIMITS = {"linear": "0.1 %", "eql": "1 %", "nonlinear": "5 %"}


@dataclass(frozen=True)
class ResponseStage(Stage):
    """Every profile under every motion, at every level, in every realisation of its soil."""

    profiles: tuple[Profile, ...]
    ensembles: tuple[str, ...]
    files: tuple[RecordFile, ...]
    shaking: Shaking
    at2: bool = True
    zone_reach_km: float | None = None

    name = "site"

    @property
    def needs(self) -> tuple[str, ...]:
        return ("site-profiles", *(f"motions-{name}" for name in self.ensembles))

    def size(self) -> str:
        counts = {"ensemble(s)": len(self.ensembles), "file(s)": len(self.files)}
        motions = " and ".join(f"{count} {what}" for what, count in counts.items() if count)
        return (
            f"{len(self.profiles)} profile(s) x {motions} x {len(self.shaking.levels)} level(s) "
            f"x {self.shaking.realisations + 1} realisation(s), {self.shaking.analysis.method}"
        )

    def run(self, work: Work) -> None:
        cases = list(self._cases(work))
        runs = pd.concat(as_table(part.load(), "runs") for case in cases for part in case.parts)
        work.write_table("site_runs", runs)
        report_failures(runs, self.shaking, "site_runs")
        work.write_table("surface_spectra", (rows for case in cases for rows in spectra_rows(case)))
        work.write_table("site_statistics", (case.statistics() for case in cases))
        work.write_table("site_strains", (case.strains() for case in cases))
        zones = work.results.table("site_profiles").merge(
            pd.concat(case.peaks() for case in cases), on="profile"
        )
        work.write_table("microzonation", zones)
        write_map(work, zones, self.zone_reach_km)
        for case in cases:
            write_histories(work, case, self.at2)

    def report(self, results: Results, say: Language) -> Section:
        from workflows.report.sections._site import section

        return section(self, results, say)

    def _cases(self, work: Work) -> Iterator[Case]:
        batches: dict[str, list[Batch]] = {
            name: [*ensemble_batches(work, name)] for name in self.ensembles
        }
        if self.files:
            batches[RECORDS] = [*self.files]
        planned = [
            (profile, motions, list(jobs(profile, each, self.shaking)))
            for profile in self.profiles
            for motions, each in batches.items()
        ]
        every_job = [job for _, _, own in planned for job in own]
        parts = iter(work.map(summarise, every_job, self.shaking))
        for profile, motions, own in planned:
            yield Case(profile, motions, self.shaking, own, [next(parts) for _ in own])


def report_failures(runs: pd.DataFrame, shaking: Shaking, table: str) -> None:
    """Name the runs that failed, and those strained beyond what their method vouches for."""
    method = shaking.analysis.method
    complaints = {
        "diverged": "diverged, and are left out of all statistics and motions",
        "not_converged": "did not converge, and are left out of all statistics and motions",
        "large_strain": f"strain the soil beyond {_STRAIN_LIMITS[method]}, the range of the "
        f"{method} method",
    }
    for status, complaint in complaints.items():
        failed = runs[runs["status"] == status]
        shown = failed.head(2 if status == "large_strain" else _NAMES_SHOWN)
        names = [_run_name(row, shaking) for _, row in shown.iterrows()]
        if len(failed) > len(shown):
            names.append(f"the rest are in {table}.csv")
        if names:
            caution(f"{len(failed)} of {len(runs)} runs {complaint}: {'; '.join(names)}")


def _run_name(run: pd.Series, shaking: Shaking) -> str:
    motions = "" if run["motions"] == RECORDS else run["motions"]
    words = [" ".join(filter(None, [motions, run["record"], run["component"]]))]
    if shaking.to_pga or run["level"] != 1:
        words.append(f"at {run['level']:g} g" if shaking.to_pga else f"times {run['level']:g}")
    words.append(f"on {run['profile']}")
    if run["realisation"]:
        words.append(f"(realisation {run['realisation']})")
    return " ".join(words)
