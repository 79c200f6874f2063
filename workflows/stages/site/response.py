"""The stage "site": motions through the profiles, and their statistics."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, groupby

import numpy as np
import pandas as pd

from hazard.site import Profile
from hazard.site.shaking import ShakingPlan
from workflows.engine.stage import Stage
from workflows.engine.work import Work
from workflows.stages.site.design import report_comparison, report_doubts
from workflows.stages.site.failures import report_failures
from workflows.stages.site.findings import Findings, write_design
from workflows.stages.site.histories import LoggedRuns, member_shares, write_members, write_runs
from workflows.stages.site.inputs import Motions
from workflows.stages.site.microzonation import (
    INTENSITY,
    Zoning,
    compare_input_with_base,
    with_intensities,
    write_map,
)
from workflows.stages.site.outputs import ResponseOutput, SoilMotions, on_ground
from workflows.stages.site.profiles import ProfilesStage
from workflows.stages.site.runs import ResponseJob, combine, compare, jobs, summarise
from workflows.stages.site.strength import report_other_levels, report_strength
from workflows.stages.site.tables import Case
from workflows.storage.label import SIMULATED


@dataclass(frozen=True, kw_only=True)
class ResponseStage(Stage):
    """Every profile under every motion, at every level, in every realisation of its soil."""

    profiles: tuple[Profile, ...]
    outcrop_vs30_m_s: Mapping[str, tuple[float | None, ...]]  # by profile, at each output depth
    motions: Motions
    shaking: ShakingPlan
    at2: bool
    compare_methods: bool
    zoning: Zoning

    section = "site"
    name = ResponseOutput.stage

    @property
    def needs(self) -> tuple[str, ...]:
        return (ProfilesStage.name, *self.motions.stages)

    @property
    def output(self) -> ResponseOutput:
        return ResponseOutput(
            tuple(
                SoilMotions(
                    ensemble=ensemble,
                    profile=profile,
                    depth=depth,
                    basis=on_ground(ensemble.basis, vs30_m_s),
                )
                for profile, grounds in self.outcrop_vs30_m_s.items()
                for depth, vs30_m_s in zip(self.shaking.depths, grounds, strict=True)
                for ensemble in self.motions.ensembles
            )
        )

    def size(self) -> str:
        return (
            f"{len(self.profiles)} profile(s) x {self.motions.size} x "
            f"{len(self.shaking.levels)} level(s) x {self.shaking.realisations + 1} "
            f"realisation(s), {self.shaking.analysis.method}"
        )

    def run(self, work: Work) -> None:
        profiles = work.results.table("site_profiles")
        rows = {row["profile"]: row for row in profiles.to_dict("records")}
        logged = list(self._logged_runs(work))
        designs: dict[tuple[str, str], list[Case]] = defaultdict(list)
        for case, _, _ in logged:
            designs[case.profile.name, case.family].append(case)
        design_jobs = [(tuple(cases), rows[name]) for (name, _), cases in designs.items()]
        findings = work.write(write_design, design_jobs, self.zoning)
        self._report(work, findings)
        self._write_zones(work, profiles, findings)

        work.write(write_runs, chain(*(runs.in_shares() for runs in logged)), self.at2)
        kept = {(each.profile, name): own for each in findings for name, own in each.kept.items()}
        shares = (member_shares(r, kept[r.case.profile.name, r.case.motions]) for r in logged)
        work.write(write_members, chain(*shares))

    def _report(self, work: Work, findings: Sequence[Findings]) -> None:
        report_failures(pd.concat(each.runs for each in findings), self.shaking, "site_runs")
        stresses = pd.concat(each.stresses for each in findings)
        report_other_levels(stresses[stresses["level"] != self.shaking.levels[0]])
        layer_ratios = {
            name: np.concatenate([each.layer_ratios for each in of_profile])
            for name, of_profile in groupby(findings, key=lambda each: each.profile)
        }
        report_strength(self.profiles, self.shaking.analysis.soil_model, layer_ratios)
        report_doubts(
            pd.concat(each.summary for each in findings),
            pd.concat(each.spectra for each in findings),
            self.shaking.analysis.method,
        )
        if len(runs := pd.concat(each.compared_runs for each in findings)):
            labels = {SIMULATED: runs["motions"].map(self.motions.simulated)}
            work.write_table("site_comparison_runs", runs.assign(**labels))
            report_comparison(runs)
        inputs_g = {each.family: each.reference_pga_g for each in findings}
        compare_input_with_base(inputs_g, self.zoning.base_intensity)

    def _write_zones(
        self, work: Work, profiles: pd.DataFrame, findings: Sequence[Findings]
    ) -> None:
        """The map is of the first family, and takes its medians from the strongest ensemble."""
        rated = pd.DataFrame(each.intensity for each in findings)
        work.write_table(INTENSITY, rated)
        keys = ["profile", "family", "level"]
        peaks = pd.concat(each.peaks for each in findings)
        summary = pd.concat(each.summary for each in findings)
        design_peaks = summary.rename(columns={"motions": "family"}).filter(
            regex="^(profile|family|level|design_.*)$"
        )
        zones = with_intensities(
            profiles.merge(peaks, on="profile").merge(design_peaks, on=keys, how="left"),
            rated.rename(columns={"motions": "family"}),
            keys,
        )
        work.write_table("microzonation", zones)
        is_mapped = (zones["family"] == findings[0].family) & (
            zones["level"] == self.shaking.levels[0]
        )
        strongest = zones[is_mapped].sort_values("pga_g", ascending=False, kind="stable")
        write_map(work, strongest.drop_duplicates("profile").sort_index(), self.zoning)

    def _logged_runs(self, work: Work) -> Iterator[LoggedRuns]:
        """Do all runs. For each case, this gives the tasks of its profile as logged."""
        batches = self.motions.batches(work, levels=len(self.shaking.levels))
        planned = [
            (profile, motions, list(jobs(profile, group, self.shaking)))
            for profile in self.profiles
            for motions, group in batches.items()
        ]
        every_job = [job for _, _, case_jobs in planned for job in case_jobs]
        common = self.shaking, self.zoning.averaged_periods_s
        parts = iter(work.map(summarise, every_job, *common))
        comparisons = iter(work.map(compare, filter(self._compares, every_job), *common))
        groups = [
            [next(parts) for _ in case_jobs]
            + [next(comparisons) for job in case_jobs if self._compares(job)]
            for _, _, case_jobs in planned
        ]
        for (profile, motions, case_jobs), group, combined in zip(
            planned, groups, work.reduce(combine, groups), strict=True
        ):
            case = Case(
                profile=profile,
                motions=motions,
                family=self.motions.families[motions],
                shaking=self.shaking,
                combined=combined,
                outcrop_vs30_m_s=self.outcrop_vs30_m_s[profile.name],
                simulated=self.motions.simulated[motions],
            )
            logged = [own for job, own in zip(case_jobs, group, strict=False) if job.is_logged]
            yield LoggedRuns(case, batches[motions], logged)

    def _compares(self, job: ResponseJob) -> bool:
        return self.compare_methods and job.is_compared
