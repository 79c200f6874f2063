"""The stage that makes one ensemble, by any method."""

from collections.abc import Sized
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from hazard._units import USUAL_DAMPING
from hazard.design import DesignSpectra
from hazard.design.guide import DAMPINGS
from hazard.formats.accelerograms.basis import header_notes
from hazard.motion import Accelerogram, pseudo_acceleration
from hazard.motion.intensity import summary
from hazard.motion.spectra import USUAL_PERIODS_S
from workflows.engine.frames import end_to_end
from workflows.engine.stage import Stage
from workflows.engine.work import Work
from workflows.stages.motions.ensemble_files import EnsembleFiles, padded, write_members
from workflows.stages.motions.levels import column_at, levels_table, spectra_table
from workflows.stages.motions.method import Members, MotionMethod, Request
from workflows.stages.motions.outputs import EnsembleOutput
from workflows.stages.motions.scenario import ScenarioChoice
from workflows.stages.motions.settings.shared import MotionsSettings
from workflows.stages.targets.outputs import TargetOutput
from workflows.storage.parts import Arrays
from workflows.storage.regions import PartRows, Region
from workflows.storage.results import Results

_MEMBERS_A_TASK = 5
_MEMBERS_A_WRITE = 20


@dataclass(frozen=True, kw_only=True)
class EnsembleStage(Stage):
    """Writes the dataset motions/NAME, AT2 files, and members_NAME, spectra_NAME, levels_NAME."""

    label: str
    settings: MotionsSettings  # only the keys that all methods share
    method: MotionMethod
    target: TargetOutput | None
    seed: int
    at2_folder: str
    family: str
    scenario_period_s: float  # one of those in the settings

    section = "motions"

    @classmethod
    def of(
        cls,
        label: str,
        settings: MotionsSettings,
        method: MotionMethod,
        target: TargetOutput | None,
        seed: int,
    ) -> "EnsembleStage":
        """The stage of a section [motions.NAME], or of the first of its scenarios."""
        shared = {key: getattr(settings, key) for key in MotionsSettings.model_fields}
        return cls(
            label=label,
            settings=MotionsSettings(**shared),
            method=method,
            target=target,
            seed=seed,
            at2_folder=f"motions/{label}",
            family=label,
            scenario_period_s=settings.scenario_period_s[0],
        )

    def sibling(self, scenario_period_s: float) -> "EnsembleStage":
        """The stage of another of the section's scenarios, with a label such as NAME-0p1s."""
        label = f"{self.family}-{scenario_period_s:g}s".replace(".", "p")
        return replace(
            self, label=label, at2_folder=f"motions/{label}", scenario_period_s=scenario_period_s
        )

    @property
    def output(self) -> EnsembleOutput:
        method, target = self.method, self.target
        basis = replace(
            target.basis if target and method.follows_target else method.basis,
            damping=target.basis.damping if target else USUAL_DAMPING,
            simulated=method.simulated,
        )
        return EnsembleOutput(
            label=self.label,
            basis=basis,
            components=method.components,
            target=target,
            file_grounds=method.file_grounds,
            family=self.family,
            duration_5_95_s=method.duration_5_95_s,
        )

    @property
    def name(self) -> str:
        return self.output.stage

    @property
    def needs(self) -> tuple[str, ...]:
        return (*([self.target.stage] if self.target else []), *self.method.needs)

    def size(self) -> str:
        return f"{self.method.count(self.settings.members)} sets ({self.settings.method})"

    def run(self, work: Work) -> None:
        request = self._request(work.results)
        members = self.method.prepare(work, request)
        count = len(members) if isinstance(members, Sized) else request.members
        jobs = [
            range(count)[first : first + _MEMBERS_A_TASK]
            for first in range(0, count, _MEMBERS_A_TASK)
        ]
        # A member does not depend on how many are asked for, so a larger ensemble reuses it.
        parts = work.map(_make, jobs, members, replace(request, members=0))
        (measures,) = work.reduce(_measures, [parts])
        measured = measures.load()
        files = self._files(work.results, request, int(measured["npts"].max()))
        regions = Region.covering("member", count, _MEMBERS_A_WRITE)
        work.write(write_members, (PartRows.of(parts, _MEMBERS_A_TASK, r) for r in regions), files)
        work.write_table(f"spectra_{self.label}", self._spectra(measured, request, work.results))
        work.write_table(f"levels_{self.label}", levels_table(measured, self.method.components))
        rows = pd.MultiIndex.from_product(
            [range(1, count + 1), self.method.components], names=["member", "component"]
        )
        columns = {name: values.ravel() for name, values in measured.items() if values.ndim == 2}
        work.write_table(f"members_{self.label}", pd.DataFrame(columns, rows).reset_index())

    def _request(self, results: Results) -> Request:
        choice = ScenarioChoice(
            section=f"motions.{self.family}",
            settings=self.settings,
            method=self.method,
            contributions=self.target.contributions(results) if self.target else [],
        )
        if self.label == self.family:
            choice.caution_of_coverage()
        return Request(
            name=self.label,
            members=self.method.count(self.settings.members),
            earthquake=choice.earthquake(self.scenario_period_s),
            target=self.target.spectra(results) if self.target else None,
            dt_s=self.settings.dt_s,
            seed=self.seed,
            controlled=choice.controlled(self.scenario_period_s),
        )

    def _files(self, results: Results, request: Request, length: int) -> EnsembleFiles:
        earthquake = self.method.earthquake_made(results, request).as_columns()
        origin = f"{'simulated' if self.method.simulated else 'recorded'} ({self.settings.method})"
        return EnsembleFiles(
            label=self.label,
            dataset=self.output.dataset,
            components=self.method.components,
            dt_s=request.dt_s,
            length=length,
            attributes={
                "method": self.settings.method,
                "target": self.settings.target or "",
                "family": self.family,
                "dt_s": request.dt_s,
                **self.output.basis.as_attributes(),
                **{name: value for name, value in earthquake.items() if not pd.isna(value)},
            },
            at2_folder=self.at2_folder if self.settings.at2 else None,
            history=(origin, *header_notes(replace(self.output.basis, simulated=False))),
        )

    def _spectra(self, measured: Arrays, request: Request, results: Results) -> pd.DataFrame:
        """At the ensemble's own damping, under None, and at each of the guide's."""
        psa_g = {damping: measured[column_at("psa_g", damping)] for damping in (None, *DAMPINGS)}
        family = self.target.by_damping(results) if self.target else {}
        targets: dict[float | None, DesignSpectra | None] = dict(family.items())
        targets[None] = targets[request.damping] = request.target
        return spectra_table(psa_g, targets, self.method.components)


def _make(indices: range, members: Members, request: Request) -> Arrays:
    made = [members.member(index, request.stream(index)) for index in indices]
    samples = padded(made, max(rows.shape[1] for rows in made))
    psa_g = {
        damping: pseudo_acceleration(samples, request.dt_s, USUAL_PERIODS_S, damping).astype("f4")
        for damping in {request.damping, *DAMPINGS}
    }
    summaries = [[summary(Accelerogram(row, request.dt_s)) for row in rows] for rows in made]
    return {
        "acceleration_g": samples,
        "psa_g": psa_g[request.damping],
        **{column_at("psa_g", damping): psa_g[damping] for damping in DAMPINGS},
        "npts": np.array([[row.size for row in rows] for rows in made]),
        **{
            name: np.array([[values[name] for values in member] for member in summaries])
            for name in summaries[0][0]
        },
    }


def _measures(results: list[Arrays]) -> Arrays:
    """All of some members but their samples."""
    return end_to_end([{n: each[n] for n in each if n != "acceleration_g"} for each in results])
