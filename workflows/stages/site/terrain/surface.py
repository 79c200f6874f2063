"""The task that writes the motions of one point of a section, and gives their spectra."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from hazard._units import Floats
from hazard.ground.section.response import DIRECTIONS, SurfacePoint
from hazard.motion import pseudo_acceleration
from hazard.site.statistics import deviation, log_moments, mean, median, moments
from workflows.stages.site.inputs import Batch, RecordFile, file_stem
from workflows.storage.datasets import Dataset, Variable
from workflows.storage.label import labelled
from workflows.storage.parts import Part
from workflows.storage.regions import Region
from workflows.storage.shares import ShareWriter

_MEMBERS_AT_ONCE = 64


class Shaken(NamedTuple):
    """A dataset, and the batches that make its members."""

    dataset: str
    parts: tuple[Part, ...]

    @classmethod
    def grouped(cls, path: str, entering: Sequence[tuple[Batch, Part]]) -> tuple["Shaken", ...]:
        """An ensemble is one dataset. Files differ in length and step, so each is its own."""
        files = [
            cls(f"{path}/{file_stem(batch.name)}", (part,))
            for batch, part in entering
            if isinstance(batch, RecordFile)
        ]
        return tuple(files) or (cls(path, tuple(part for _, part in entering)),)


@dataclass(frozen=True, kw_only=True)
class SurfaceCase:
    """What all points share under one ensemble, or under the user's files."""

    motions: str
    shaken: tuple[Shaken, ...]
    periods_s: tuple[float, ...]
    damping: float
    simulated: bool


class PointJob(NamedTuple):
    """A point, and its row of the datasets."""

    case: SurfaceCase
    region: Region
    point: SurfacePoint


def write_point(writer: ShareWriter, job: PointJob) -> pd.DataFrame:
    """Returns a row for each direction and period."""
    case, spectra_g = job.case, []
    for dataset, parts in case.shaken:
        batches = [part.load() for part in parts]
        dt_s = float(batches[0]["dt_s"])
        motions_g = np.concatenate([batch["outcrop_g"] for batch in batches])
        for first in range(0, len(motions_g), _MEMBERS_AT_ONCE):
            some_g = motions_g[first : first + _MEMBERS_AT_ONCE]
            answers_g = job.point.motions_g(some_g.astype(float), dt_s)
            spectra_g.append(pseudo_acceleration(answers_g, dt_s, case.periods_s, case.damping))
            some_g[:] = answers_g[0]
        records = np.concatenate([batch["records"] for batch in batches])
        writer.write_dataset(dataset, _dataset(job, motions_g, dt_s, records), job.region)
    return _statistics(job, *np.concatenate(spectra_g, axis=1))


def largest_ratios(spectra: pd.DataFrame) -> pd.DataFrame:
    """For each ensemble and direction, the row of spectra that lies furthest above 1-D."""
    ranked = spectra.dropna(subset="ratio_to_1d").sort_values("ratio_to_1d", kind="stable")
    return ranked.drop_duplicates(["motions", "direction"], keep="last").sort_index()


def _dataset(job: PointJob, motions_g: Floats, dt_s: float, records: np.ndarray) -> Dataset:
    axes = "chainage_m", "member", "direction", "time"
    is_ensemble = job.case.shaken[0].dataset.endswith(f"/{job.case.motions}")
    return Dataset(
        {"acceleration_g": Variable(axes, motions_g[None], {"units": "g"})},
        {
            "chainage_m": Variable(axes[:1], [job.point.chainage_m], {"units": "m"}),
            "member": records.astype(int) if is_ensemble else records,
            "direction": np.array(DIRECTIONS),
            "time": Variable(axes[3:], dt_s * np.arange(motions_g.shape[-1]), {"units": "s"}),
        },
        {"dt_s": dt_s, "motions": job.case.motions, "simulated": int(job.case.simulated)},
    )


def _statistics(job: PointJob, whole_g: Floats, flat_g: Floats, solved_g: Floats) -> pd.DataFrame:
    """From spectra [member, direction, period]. A direction counts the members that shake it."""
    is_shaken = flat_g > 0
    whole_g = np.where(is_shaken | ~is_shaken.any(axis=0), whole_g, np.nan)
    flat_g = np.where(is_shaken, flat_g, np.nan)
    ratios = log_moments(whole_g / flat_g)
    columns = {
        "runs": moments(whole_g)[0].astype(int),
        "mean_psa_g": mean(moments(whole_g)),
        "median_psa_g": median(log_moments(whole_g)),
        "median_1d_psa_g": median(log_moments(flat_g)),
        "ratio_to_1d": median(ratios),
        "sigma_ln_ratio": deviation(ratios),
        "solved_share": np.minimum(median(log_moments(solved_g / flat_g)), 1),
    }
    axes = {
        "motions": [job.case.motions],
        "chainage_m": [job.point.chainage_m],
        "direction": DIRECTIONS,
        "period_s": np.array(job.case.periods_s, float),
    }
    rows = pd.MultiIndex.from_product(list(axes.values()), names=list(axes)).to_frame(index=False)
    flat = {name: values.ravel() for name, values in columns.items()}
    return labelled(rows.assign(**flat), job.case.simulated)
