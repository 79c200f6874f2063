"""The tasks, tables and warnings of the sliding block."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hazard._cautions import caution
from hazard.ground.shaken import design_analyses, with_stand_ins
from hazard.ground.slope import SlipPlane, plane_displacements_cm
from hazard.site import Profile
from hazard.site.methods import design_input
from hazard.site.shaking import ShakingPlan
from workflows.engine.frames import as_arrays, as_table
from workflows.engine.work import Work
from workflows.stages.site.inputs import Batch, Motions
from workflows.stages.site.terrain.cautions import (
    FAILS_STATICALLY,
    SLIDES_FAR,
    SLOPE_STRENGTH_ESTIMATED,
    caution_failed_runs,
    run_status,
)
from workflows.storage.label import SIMULATED, labelled
from workflows.storage.parts import Part
from workflows.storage.shares import ShareWriter
from workflows.study.phrases import likewise, listed

SLOPES, PLANES, RUNS = "slope_displacements", "slope_planes", "slope_runs"

_FAR_CM = 15.0  # soil has mostly passed its peak strength by then
_PLANE_COLUMNS = ("depth_m", "ky_g", "layer", "source")
_STATISTICS = [f"{name}_displacement_cm" for name in ("mean", "median", "p84", "max")]


@dataclass(frozen=True)
class Slope:
    """A profile with the planes on which it may slip. With no angle, their ky is given."""

    profile: Profile
    angle_deg: float | None
    planes: tuple[SlipPlane, ...]

    @property
    def weakest(self) -> SlipPlane | None:
        """Bare rock has none."""
        return min(self.planes, key=lambda plane: plane.ky_g, default=None)

    @property
    def can_slide(self) -> bool:
        """Whether it has soil, and stands until it is shaken."""
        return self.weakest is not None and self.weakest.ky_g > 0


@dataclass(frozen=True, kw_only=True)
class SlopeCase:
    """A slope under one ensemble, or under the user's files, with its finished tasks."""

    slope: Slope
    keys: dict[str, str]
    simulated: bool
    parts: tuple[Part, ...]


def assess(
    work: Work,
    slopes: Sequence[Slope],
    motions: Motions,
    batches: Mapping[str, Sequence[Batch]],
    shaking: ShakingPlan,
    compared: bool,
) -> pd.DataFrame:
    """Write the three tables, and return the first."""
    planned = [
        (slope, label, group if slope.can_slide else ())
        for slope in slopes
        for label, group in batches.items()
    ]
    jobs = [(slope, batch) for slope, _, group in planned for batch in group]
    parts = iter(work.map(slide, jobs, shaking, compared))
    cases = [
        SlopeCase(
            slope=slope,
            keys={
                "profile": slope.profile.name,
                "motions": label,
                "family": motions.families[label],
            },
            simulated=motions.simulated[label],
            parts=tuple(next(parts) for _ in group),
        )
        for slope, label, group in planned
    ]
    summary = pd.DataFrame(work.write(write_case, cases))
    work.write_table(SLOPES, summary)
    _report(summary)
    return summary


def slide(job: tuple[Slope, Batch], shaking: ShakingPlan, compared: bool) -> dict[str, NDArray]:
    """A row for each method, horizontal and plane."""
    slope, batch = job
    loaded = batch.load().horizontals()
    base_motions = design_input(loaded.sets, shaking)
    analyses = design_analyses(slope.profile, shaking, compared=compared)
    answers = [
        plane_displacements_cm(slope.profile, analysis, base_motions, slope.planes)
        for analysis in analyses
    ]
    slips_cm, peaks_g = (np.array(by_method) for by_method in zip(*answers, strict=True))
    axes = {
        "method": [analysis.method for analysis in analyses],
        "record": loaded.records,
        "component": loaded.components,
        "plane": range(len(slope.planes)),
    }
    positive_cm, negative_cm = with_stand_ins(slips_cm).reshape(-1, 2).T
    rows = pd.MultiIndex.from_product(list(axes.values()), names=list(axes)).to_frame(index=False)
    return as_arrays(
        runs=rows.assign(
            peak_g=with_stand_ins(peaks_g).ravel(),
            displacement_cm=np.maximum(positive_cm, negative_cm),
            positive_cm=positive_cm,
            negative_cm=negative_cm,
            failed=np.isnan(peaks_g).ravel(),
        )
    )


def write_case(writer: ShareWriter, case: SlopeCase) -> dict[str, object]:
    """Its rows of planes and runs. The summary is of the plane and method that slip furthest."""
    slope = case.slope
    planes = pd.DataFrame(map(asdict, slope.planes), columns=_PLANE_COLUMNS)
    if not slope.can_slide:
        writer.append_rows(PLANES, _keyed(planes.assign(mean_displacement_cm=np.nan), case))
        return _summary(case, slope.weakest, "fails_statically" if slope.planes else "no_soil")
    runs = pd.concat(as_table(part.load(), "runs") for part in case.parts)
    by_plane = runs.groupby(["plane", "method"], sort=False)["displacement_cm"]
    means_cm = by_plane.agg(lambda slips_cm: slips_cm.to_numpy().mean())  # NaN stays
    planes["mean_displacement_cm"] = means_cm.groupby("plane").max()
    writer.append_rows(PLANES, _keyed(planes, case))
    worst = planes.sort_values(["mean_displacement_cm", "ky_g"], ascending=[False, True]).index[0]
    plane, method = slope.planes[worst], means_cm[worst].fillna(0).idxmax()
    runs = runs[runs.pop("plane") == worst].assign(depth_m=plane.depth_m, ky_g=plane.ky_g)
    writer.append_rows(RUNS, _keyed(runs, case))
    slips_cm = runs.loc[runs["method"] == method, "displacement_cm"].to_numpy()
    failed = int(runs["failed"].sum())
    statistics_cm = slips_cm.mean(), *np.percentile(slips_cm, [50, 84, 100])
    return _summary(case, plane, run_status(failed, slips_cm)) | {
        "method": method,
        "runs": len(slips_cm),
        "runs_failed": failed,
        **dict(zip(_STATISTICS, statistics_cm, strict=True)),
    }


def _summary(case: SlopeCase, plane: SlipPlane | None, status: str) -> dict[str, object]:
    """The row of a case, before any run counts in it."""
    slope = case.slope
    return {
        **case.keys,
        "angle_deg": np.nan if slope.angle_deg is None else slope.angle_deg,
        **asdict(plane or SlipPlane(depth_m=np.nan, ky_g=np.nan, source="")),
        "method": "",
        **dict.fromkeys(_STATISTICS, np.nan),
        "least_ky_g": slope.weakest.ky_g if slope.weakest else np.nan,
        "runs": 0,
        "runs_failed": 0,
        "status": status,
        SIMULATED: case.simulated,
    }


def _keyed(rows: pd.DataFrame, case: SlopeCase) -> pd.DataFrame:
    return labelled(rows.assign(**case.keys)[[*case.keys, *rows]], case.simulated)


def _report(summary: pd.DataFrame) -> None:
    def names(chosen: pd.Series) -> list[str]:
        return list(summary.loc[chosen, "profile"].unique())

    if len(failing := summary[summary["status"] == "fails_statically"].drop_duplicates("profile")):
        first = failing.iloc[0]
        caution(
            FAILS_STATICALLY,
            profile=first["profile"],
            ky_g=first["ky_g"],
            depth_m=first["depth_m"],
            others=likewise(list(failing["profile"][1:])),
        )
    if estimated := names(summary["source"] == "vs"):
        caution(SLOPE_STRENGTH_ESTIMATED, profiles=listed(estimated))
    if far := names(summary["mean_displacement_cm"] > _FAR_CM):
        largest_cm = summary["mean_displacement_cm"].max()
        caution(SLIDES_FAR, profiles=listed(far), largest_cm=largest_cm, far_cm=_FAR_CM)
    caution_failed_runs(summary, SLOPES)
