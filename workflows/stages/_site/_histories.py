"""The motions that leave the soil: as datasets like those that went in, and as AT2 files."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from hazard.formats.accelerograms import encode_record
from hazard.motion import Accelerogram
from hazard.site import Profile
from workflows.stages._frames import as_table
from workflows.stages._site._inputs import Members, RecordFile, file_stem, path_name
from workflows.stages._site._runs import Depth
from workflows.stages._site._tables import Case
from workflows.stages._work import Work

if TYPE_CHECKING:
    import xarray as xr

_UNITS = {"acceleration_g": "g", "strain": "1", "stress_kpa": "kPa"}


def dataset_name(depth: Depth, profile: Profile, motions: str) -> str:
    """Where the motions at one depth of a profile are stored."""
    place = depth if isinstance(depth, str) else f"depth-{depth:g}m" if depth else "surface"
    return f"{place}/{path_name(profile.name)}/{motions}"


def write_histories(work: Work, case: Case, at2: bool) -> None:
    """Store the motions of the profile as logged, at the first level. Failed runs are left out."""
    for index, depth in enumerate(case.shaking.depths):
        name = dataset_name(depth, case.profile, case.motions)
        if isinstance(case.jobs[0].batch, Members):
            work.write_dataset(name, _blocks(case, index), along="member")
        if at2:
            for stem, record in _records(case, index):
                work.write_file(f"{name}/{stem}.AT2", encode_record(record))


def _blocks(case: Case, depth: int) -> Iterator["xr.Dataset"]:
    import xarray as xr

    for job, part in case.logged():
        assert isinstance(job.batch, Members)
        source = job.batch.stored.open().isel(member=list(job.batch.rows))
        arrays = part.load()
        series = {"acceleration_g": arrays["acceleration_g"][:, :, depth]}
        if depth:
            series |= {name: arrays[name][:, :, depth - 1] for name in ("strain", "stress_kpa")}
        axes = ("member", "component", "time")
        place = {
            "profile": case.profile.name,
            "motions": case.motions,
            "depth_m": case.shaking.depths_m(case.profile)[depth],
        }
        block = xr.Dataset(
            {name: (axes, values, {"units": _UNITS[name]}) for name, values in series.items()},
            coords={axis: source[axis].variable for axis in axes},
            attrs=source.attrs | place,
        )
        yield block.isel(member=np.isfinite(series["acceleration_g"]).all(axis=(1, 2)))


def _records(case: Case, depth: int) -> Iterator[tuple[str, Accelerogram]]:
    depth_m = case.shaking.depths_m(case.profile)[depth]
    step = f"{case.shaking.analysis.method} response of {case.profile.name} at {depth_m:g} m"
    for job, part in case.logged():
        if isinstance(job.batch, RecordFile):
            dt_s, history = job.batch.components[0].dt_s, [step]
        else:
            attributes = job.batch.stored.open().attrs
            dt_s = attributes["dt_s"]
            history = ["simulated", step] if attributes.get("simulated") else [step]
        arrays = part.load()
        runs = as_table(arrays, "runs")
        motions_g = np.concatenate(arrays["acceleration_g"][:, :, depth])
        for name, label, samples in zip(runs["record"], runs["component"], motions_g, strict=False):
            if np.isfinite(samples).all():
                stem = file_stem(name, label)
                yield stem, Accelerogram(samples, dt_s, name, label, tuple(history))
