"""The tasks, tables and warnings of liquefaction."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hazard._cautions import caution
from hazard._errors import InputError
from hazard.ground.liquefaction import MAGNITUDE_RANGE
from hazard.ground.settlement import NOTABLE_M, Liquefaction
from hazard.ground.shaken import design_analyses, peak_stress_over_overburden, with_stand_ins
from hazard.site import Profile
from hazard.site.methods import design_input
from hazard.site.shaking import ShakingPlan
from hazard.site.sounding import Sounding, few_of_a_kind
from workflows.engine.work import Work
from workflows.stages.site.inputs import Batch, Motions
from workflows.stages.site.soundings import liquefaction_columns
from workflows.stages.site.terrain.cautions import (
    LIQUEFIES,
    MAGNITUDE_UNUSED,
    caution_failed_runs,
    run_status,
)
from workflows.storage.label import SIMULATED, labelled
from workflows.storage.parts import Part
from workflows.storage.shares import ShareWriter
from workflows.study.phrases import listed

SUMMARY, READINGS = "liquefaction", "liquefaction_readings"

_MEASURES = ("least_factor_of_safety", "least_at_m", "liquefied_m", "settlement_m", "unassessed_m")


@dataclass(frozen=True, kw_only=True)
class ConeCase:
    """A cone test under one ensemble, or under the user's files, with its finished tasks."""

    sounding: Sounding
    keys: dict[str, str]
    magnitude: float
    simulated: bool
    parts: tuple[Part, ...]


def magnitudes(work: Work, motions: Motions, given: float | None) -> dict[str, float]:
    """By ensemble: that of its own earthquake, or else the one given."""
    own = {each.label: each.earthquake(work.results).magnitude for each in motions.ensembles}
    unknown = [label for label in motions.families if math.isnan(own.get(label, math.nan))]
    if unknown and given is None:
        raise InputError(
            f"the motions {listed(unknown).english} have no magnitude, which liquefaction needs; "
            "add magnitude to [site.liquefaction]"
        )
    if given is not None:
        own |= dict.fromkeys(unknown, given)
        if not unknown:
            caution(MAGNITUDE_UNUSED, magnitude=given)
    return {label: float(np.clip(magnitude, *MAGNITUDE_RANGE)) for label, magnitude in own.items()}


def assess(
    work: Work,
    cone_tests: Sequence[tuple[Profile, Sounding]],
    motions: Motions,
    batches: Mapping[str, Sequence[Batch]],
    magnitudes: Mapping[str, float],
    shaking: ShakingPlan,
    compared: bool,
) -> pd.DataFrame:
    """Write both tables, and return the summary."""
    jobs = [
        (profile, sounding.cone.depth_m, batch)
        for profile, sounding in cone_tests
        for group in batches.values()
        for batch in group
    ]
    parts = iter(work.map(stress_sums, jobs, shaking, compared))
    cases = [
        ConeCase(
            sounding=sounding,
            keys={"profile": profile.name, "motions": label, "family": motions.families[label]},
            magnitude=magnitudes[label],
            simulated=motions.simulated[label],
            parts=tuple(next(parts) for _ in group),
        )
        for profile, sounding in cone_tests
        for label, group in batches.items()
    ]
    with few_of_a_kind():
        summary = pd.DataFrame(work.write(write_case, cases))
    work.write_table(SUMMARY, summary)
    if len(liquefied := summary[summary["liquefied_m"] > NOTABLE_M]):
        caution(
            LIQUEFIES,
            profiles=listed(list(liquefied["profile"].unique())),
            thickness_m=liquefied["liquefied_m"].max(),
        )
    caution_failed_runs(summary, SUMMARY)
    return summary


def stress_sums(
    job: tuple[Profile, NDArray, Batch], shaking: ShakingPlan, compared: bool
) -> dict[str, NDArray]:
    """Over a batch's horizontals, the sums [method, reading] of peak stress over overburden."""
    profile, depths_m, batch = job
    base_motions = design_input(batch.load().horizontals().sets, shaking)
    ratios = np.array(
        [
            peak_stress_over_overburden(profile, analysis, base_motions, np.append(0, depths_m))
            for analysis in design_analyses(profile, shaking, compared=compared)
        ]
    )
    return {
        "ratios": with_stand_ins(ratios).sum(axis=1),
        "runs": np.array(ratios.shape[1]),
        "failed": np.isnan(ratios[..., 0]).sum(),
    }


def write_case(writer: ShareWriter, case: ConeCase) -> dict[str, object]:
    """Its readings, under the larger of the methods' mean stresses. Returns its summary."""
    results = [part.load() for part in case.parts]
    sums, runs, failed = (
        sum(each[name] for each in results) for name in ("ratios", "runs", "failed")
    )
    pga_g, *ratios = np.max(sums / runs, axis=0)
    measures = [np.nan] * len(_MEASURES)
    if np.isfinite(pga_g):
        found = Liquefaction.under(case.sounding, np.array(ratios), case.magnitude)
        found.caution_limits()
        rows = pd.DataFrame(case.keys | {"depth_m": case.sounding.cone.depth_m})
        rows = rows.join(liquefaction_columns(found))
        writer.append_rows(READINGS, labelled(rows, case.simulated))
        measures = [*found.weakest, found.liquefied_m, found.settlement_m[0], found.unassessed_m]
    return {
        **case.keys,
        "magnitude": case.magnitude,
        "pga_g": pga_g,
        **dict(zip(_MEASURES, map(float, measures), strict=True)),
        "tested_to_m": float(case.sounding.cone.depth_m[-1]),
        "runs": int(runs),
        "runs_failed": int(failed),
        "status": run_status(int(failed), pga_g),
        SIMULATED: case.simulated,
    }
