"""The stage of [accept]: ensembles, and what the soil makes of them, judged clause by clause."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain

import numpy as np

from hazard._cautions import caution
from hazard.design import DesignSpectra, Rules
from hazard.design.acceptance.evidence import target_dampings
from hazard.design.acceptance.rules import SCENARIO_FACTOR
from workflows.engine.stage import Stage
from workflows.engine.work import Work
from workflows.stages.accept.cautions import MEMBERS_LOST
from workflows.stages.accept.tables import caution_of_failures, caution_of_gaps
from workflows.stages.accept.tasks import Family, Measured, Measuring, judge, measure
from workflows.stages.accept.trial import Trial
from workflows.storage.parts import Part
from workflows.storage.results import Results
from workflows.study.phrases import likewise

_MEMBERS_A_TASK = 20


@dataclass(frozen=True)
class AcceptStage(Stage):
    """Writes the tables acceptance, acceptance_parts and acceptance_sets.

    A failed clause is a result and a warning, not an error.
    """

    trials: tuple[Trial, ...]
    scenario_factor: float = SCENARIO_FACTOR
    rules: Rules = field(default_factory=Rules)

    section = "accept"
    name = "accept"

    @property
    def needs(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(stage for trial in self.trials for stage in trial.needs))

    @property
    def families(self) -> list[list[Trial]]:
        """The trials that are judged together: those of one section's scenarios, at one place."""
        together: dict[tuple[str, str], list[Trial]] = {}
        for trial in self.trials:
            together.setdefault((trial.ensemble.family, trial.profile), []).append(trial)
        return list(together.values())

    def size(self) -> str:
        return f"{len(self.trials)} ensemble(s) by {', '.join(self.rules.codes)}"

    def run(self, work: Work) -> None:
        results = work.results
        targets = [family[0].spectra(results) for family in self.families]
        planned: dict[tuple[str, bool], list[Measuring]] = {}
        for trials, target in zip(self.families, targets, strict=True):
            for trial in trials:
                name = trial.motions.dataset
                planned[name, False] = _measurings(results, name, target, self.rules)
                if deep := trial.foundation:
                    planned[name, True] = _measurings(results, deep.dataset, target, Rules())
        finished = iter(work.map(measure, chain(*planned.values())))
        parts = {key: [next(finished) for _ in jobs] for key, jobs in planned.items()}
        families = {
            trials[0].motions.dataset: _family(results, trials, target, parts)
            for trials, target in zip(self.families, targets, strict=True)
        }
        answers = work.write(judge, families.values(), self.rules, self.scenario_factor)
        judged = dict(zip(families, answers, strict=True))
        caution_of_failures(judged)
        if thinned := [name for name, family in families.items() if family.lost]:
            name, *others = thinned
            lost, total = families[name].lost, families[name].sets + families[name].lost
            caution(MEMBERS_LOST, motions=name, lost=lost, total=total, others=likewise(others))
        caution_of_gaps({name: judged[name] for name in judged if name not in thinned})


def _measurings(
    results: Results, dataset: str, target: DesignSpectra | None, rules: Rules
) -> list[Measuring]:
    stored, dampings = results.stored_dataset(dataset), target_dampings(target)
    return [
        Measuring(
            stored=stored,
            rows=slice(first, first + _MEMBERS_A_TASK),
            dampings=dampings,
            rules=rules,
        )
        for first in range(0, stored.open().sizes["member"], _MEMBERS_A_TASK)
    ]


def _family(
    results: Results,
    trials: Sequence[Trial],
    target: DesignSpectra | None,
    parts: Mapping[tuple[str, bool], list[Part]],
) -> Family:
    """`parts` are by the dataset that is judged, and by whether they are of the foundation."""
    ensembles = []
    for trial in trials:
        magnitude = trial.ensemble.earthquake(results).magnitude
        ensembles.append(
            Measured(
                label=trial.ensemble.label,
                sets=parts[trial.motions.dataset, False],
                foundation=parts.get((trial.motions.dataset, True), ()),
                magnitude=magnitude if np.isfinite(magnitude) else None,
                duration_5_95_s=trial.ensemble.duration_5_95_s,
            )
        )
    made = sum(results.dataset(trial.ensemble.dataset).sizes["member"] for trial in trials)
    left = sum(results.dataset(trial.motions.dataset).sizes["member"] for trial in trials)
    return Family(
        ensembles=ensembles,
        profile=trials[0].profile,
        target=target,
        target_name=trials[0].target_name,
        sets=left,
        lost=made - left,
        simulated=any(trial.is_simulated(results) for trial in trials),
    )
