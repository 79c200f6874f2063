"""The stage of [accept]: ensembles, and what the soil makes of them, judged clause by clause."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, astuple, dataclass, fields, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from hazard._cautions import caution
from hazard._errors import InputError, located, suggestion
from hazard.design import DesignSpectra, Verdict
from hazard.design._acceptance import SCENARIO_FACTOR, Evidence, verdicts
from hazard.motion import MotionSet
from workflows.stages._stage import Stage
from workflows.stages._targets import lineage, stored_target, surface_hazard_spectrum
from workflows.stages._work import Work
from workflows.storage._results import Results, StoredDataset
from workflows.study._accept import AcceptSettings
from workflows.study._study import Study
from workflows.study._targets import UniformHazard

if TYPE_CHECKING:
    from workflows.report._content import Language, Section

_MEMBERS_A_TASK = 25


@dataclass(frozen=True)
class Trial:
    """One dataset of motions, and what it is judged against."""

    ensemble: str
    dataset: str
    target: str | None
    foundation: str | None = None  # the dataset at foundation depth
    surface_hazard_yr: float | None = None  # the horizontal target is then the profile's own


def plan(study: Study) -> list[Stage]:
    settings = study.settings("accept", AcceptSettings)
    ensembles = study.content.get("motions")
    if not isinstance(ensembles, dict) or not ensembles:
        raise InputError(f"{study.place('accept')}: no motions to judge; add [motions.NAME]")
    targets = {
        name: keys.get("target") for name, keys in ensembles.items() if isinstance(keys, dict)
    }
    names = dict.fromkeys(settings.motions or targets)
    for name in names.keys() - targets.keys():
        fix = suggestion(name, targets)
        raise InputError(f"{study.place('accept.motions')}: no ensemble {name!r}; {fix}")
    if settings.surface_target:
        with located(study.place("accept.surface_target")):
            lineage(study, settings.surface_target)
    trials = [Trial(name, f"motions/{name}", targets[name]) for name in names]
    on_soil = [*_surface_trials(study, settings, trials)] if settings.surface else []
    for key in ("surface_target", "foundation_depth_m"):
        if getattr(settings, key) and not on_soil:
            place = study.place(f"accept.{key}")
            raise InputError(f"{place}: no surface motions are judged; add [site], or drop the key")
    return [AcceptStage((*trials, *on_soil), settings.scenario_factor)]


def _surface_trials(
    study: Study, settings: AcceptSettings, inputs: Sequence[Trial]
) -> Iterator[Trial]:
    if not study.has("site"):
        return
    from workflows.stages._site import motion_datasets

    datasets, depth_m = motion_datasets(study), settings.foundation_depth_m
    for source in inputs:
        years = None if settings.surface_target else _surface_hazard_yr(study, source.target)
        for dataset in datasets:
            level, profile, ensemble = dataset.split("/")
            if (level, ensemble) == ("surface", source.ensemble):
                foundation = f"depth-{depth_m:g}m/{profile}/{ensemble}" if depth_m else None
                if foundation and foundation not in datasets:
                    raise InputError(
                        f"{study.place('accept.foundation_depth_m')}: [site] keeps no motions at "
                        f"{depth_m:g} m; add that to its depths_m"
                    )
                target = source.target if years else settings.surface_target
                yield Trial(ensemble, dataset, target, foundation, years)


def _surface_hazard_yr(study: Study, target: object) -> float | None:
    """The return period of a uniform hazard target, if [site] carries that to the surface."""
    if "hazard" not in study.content["site"] or not isinstance(target, str):
        return None
    if target not in study.content.get("targets", {}):  # [motions.NAME] reports that
        return None
    settings = lineage(study, target)[0]
    is_plain = isinstance(settings, UniformHazard) and settings.scale == 1
    return settings.return_period_yr if is_plain else None  # type: ignore[attr-defined]


@dataclass(frozen=True)
class AcceptStage(Stage):
    """Writes the table acceptance. A failed clause is a result and a warning, not an error."""

    trials: tuple[Trial, ...]
    scenario_factor: float = SCENARIO_FACTOR

    name = "accept"

    @property
    def needs(self) -> tuple[str, ...]:
        stages = [f"motions-{trial.ensemble}" for trial in self.trials]
        stages += [f"target-{trial.target}" for trial in self.trials if trial.target]
        stages += ["site" for trial in self.trials if trial.dataset.startswith("surface/")]
        stages += ["site-hazard" for trial in self.trials if trial.surface_hazard_yr]
        return tuple(dict.fromkeys(stages))

    def size(self) -> str:
        return f"7 clauses for {len(self.trials)} ensemble(s)"

    def run(self, work: Work) -> None:
        tables = [self._judged(work, trial) for trial in self.trials]
        work.write_table("acceptance", pd.concat(tables, ignore_index=True))

    def report(self, results: Results, say: "Language") -> "Section":
        from workflows.report.sections._acceptance import section

        return section(self, results, say)

    def _judged(self, work: Work, trial: Trial) -> pd.DataFrame:
        facts = work.results.dataset(trial.dataset).attrs
        target = stored_target(work.results, trial.target) if trial.target else None
        named = trial.target or ""
        if target and trial.surface_hazard_yr:
            at_surface = surface_hazard_spectrum(
                work.results, facts["profile"], trial.surface_hazard_yr
            )
            target, named = replace(target, horizontal=at_surface), f"{named} at the surface"
        sets = _evidence(work, trial.dataset, target)
        at_depth = _evidence(work, trial.foundation, target) if trial.foundation else []
        rules = (target, facts.get("magnitude"))
        table = verdict_table(verdicts(sets, *rules, at_depth, self.scenario_factor))
        depth_of_each = [[each] for each in at_depth] or [[]] * len(sets)
        alone = [
            [each.passed is True for each in verdicts([one], *rules, own, self.scenario_factor)]
            for one, own in zip(sets, depth_of_each, strict=False)
        ]
        if failed := table["clause"][table["verdict"] == "failed"].tolist():
            caution(f"{trial.dataset} fails RB-006-98 in clause {', '.join(failed)}")
        return table.assign(
            ensemble=trial.ensemble,
            profile=facts.get("profile", ""),
            target=named,
            sets=len(sets),
            sets_passing_alone=np.sum(alone, axis=0),
        )


def verdict_table(found: Sequence[Verdict]) -> pd.DataFrame:
    """A row for each clause; `passed` is empty for one that was not checked."""
    table = pd.DataFrame(map(asdict, found))
    words = {True: "passed", False: "failed", None: "not checked"}
    table.insert(4, "verdict", [words[each.passed] for each in found])
    return table.astype({"passed": object, "value": float, "limit": float})


def _evidence(work: Work, dataset: str, target: DesignSpectra | None) -> list[Evidence]:
    count = work.results.dataset(dataset).sizes["member"]
    jobs = [slice(first, first + _MEMBERS_A_TASK) for first in range(0, count, _MEMBERS_A_TASK)]
    damping = float(target.horizontal.damping) if target else 0.05
    parts = work.map(_measure, jobs, work.stored_dataset(dataset), damping)
    columns = (
        [part[field.name] for field in fields(Evidence)] for part in (p.load() for p in parts)
    )
    return [Evidence(*row) for each in columns for row in zip(*each, strict=True)]


def _measure(members: slice, stored: StoredDataset, damping: float) -> dict[str, Any]:
    motions = stored.open()
    labels, dt_s = motions["component"].to_numpy().tolist(), motions.attrs["dt_s"]
    found = [
        astuple(Evidence.of(MotionSet.from_array(rows, dt_s, labels), damping))
        for rows in motions["acceleration_g"][members].to_numpy()
    ]
    return {field.name: [row[n] for row in found] for n, field in enumerate(fields(Evidence))}
