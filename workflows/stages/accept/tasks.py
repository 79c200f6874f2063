"""The two tasks of acceptance: measuring some sets, and judging a family by all its measures."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hazard.design import DesignSpectra, Rules, Verdict
from hazard.design.acceptance.case import Case, Group
from hazard.design.acceptance.evidence import Evidence, target_dampings
from hazard.design.acceptance.judgement import verdicts, verdicts_of_nothing
from hazard.motion import MotionSet
from workflows.stages.accept.tables import parts_table, sets_table, verdict_table
from workflows.storage.label import labelled
from workflows.storage.parts import Arrays, Part
from workflows.storage.results import StoredDataset
from workflows.storage.shares import ShareWriter


@dataclass(frozen=True, kw_only=True)
class Measuring:
    """Some members of a dataset of motions."""

    stored: StoredDataset
    rows: slice
    dampings: tuple[float, float]
    rules: Rules


@dataclass(frozen=True, kw_only=True)
class Measured:
    """The finished tasks of one ensemble. If all its sets were lost, there are none."""

    label: str
    sets: Sequence[Part]
    foundation: Sequence[Part]
    magnitude: float | None
    duration_5_95_s: float | None

    def group(self) -> Group:
        sets = _evidence(self.sets)
        deep = _evidence(self.foundation) if self.foundation else None
        return Group(
            sets=sets,
            name=self.label,
            magnitude=self.magnitude,
            duration_5_95_s=self.duration_5_95_s,
            foundation=_of_the_same_sets(deep, sets),
        )


@dataclass(frozen=True, kw_only=True)
class Family:
    """The ensembles that are judged together, at one place."""

    ensembles: Sequence[Measured]
    profile: str
    target: DesignSpectra | None
    target_name: str
    sets: int
    lost: int
    simulated: bool


def measure(job: Measuring) -> Arrays:
    """The `Evidence` of some sets."""
    motions = job.stored.open().isel(member=job.rows)
    labels, dt_s = motions["component"].to_numpy().tolist(), motions.attrs["dt_s"]
    sets = [
        MotionSet.from_array(samples_g, dt_s, labels)
        for samples_g in motions["acceleration_g"].to_numpy()
    ]
    return vars(Evidence.of(sets, job.dampings, job.rules, motions["member"].to_numpy()))


def judge(
    writer: ShareWriter, family: Family, rules: Rules, scenario_factor: float
) -> list[Verdict]:
    """A family's verdicts, and its rows of the three tables."""
    case = Case(
        groups=tuple(ensemble.group() for ensemble in family.ensembles if ensemble.sets),
        target=family.target,
        rules=rules,
        scenario_factor=scenario_factor,
        lost=family.lost,
    )
    judged = verdicts(case) if family.sets else verdicts_of_nothing(rules)
    first, *others = (ensemble.label for ensemble in family.ensembles)
    place = {"ensemble": first, "profile": family.profile}
    clauses = verdict_table(judged).assign(
        **place,
        target=family.target_name,
        sets=family.sets,
        sets_passing_alone=_passing_alone(case, judged),
        sets_lost=family.lost,
        damping=target_dampings(family.target)[0],
        judged_with=", ".join(others),
    )
    clauses = labelled(clauses, family.simulated)
    writer.append_rows("acceptance", clauses.assign(rules=clauses.pop("rules")))
    parts = parts_table(judged).assign(**place)
    writer.append_rows("acceptance_parts", labelled(parts, family.simulated))
    for group in case.groups:
        rows = sets_table(group.sets, family.target).assign(**place | {"ensemble": group.name})
        writer.append_rows("acceptance_sets", labelled(rows, family.simulated))
    return judged


def _evidence(parts: Sequence[Part]) -> Evidence:
    return Evidence.joined([Evidence(**part.load()) for part in parts])


def _of_the_same_sets(evidence: Evidence | None, sets: Evidence) -> Evidence | None:
    return evidence[np.isin(evidence.numbers, sets.numbers)] if evidence else None


def _passing_alone(case: Case, judged: Sequence[Verdict]) -> list[int]:
    """For each clause, how many sets would meet it if each were the only one."""
    passing: Counter[str] = Counter()
    for group in case.groups:
        for one in group.sets:
            lone = replace(group, sets=one, foundation=_of_the_same_sets(group.foundation, one))
            alone = verdicts(replace(case, groups=(lone,), lost=0))
            passing.update(v.clause for v in alone if v.outcome in ("passed", "incomplete"))
    return [passing[verdict.clause] for verdict in judged]
