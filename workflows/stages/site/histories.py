"""The motions that leave the soil: as datasets like those that went in, and as AT2 files."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from hazard._units import Booleans, Integers
from hazard.design import Basis
from hazard.formats.accelerograms import encode_record
from hazard.formats.accelerograms.basis import header_notes
from hazard.motion import Accelerogram
from workflows.engine.frames import as_table
from workflows.stages.site.inputs import Batch, EnsembleBatch, RecordFile, file_stem
from workflows.stages.site.outputs import motions_path, on_ground
from workflows.stages.site.tables import Case, grouped_by, spectra_rows
from workflows.storage.datasets import Dataset, Variable
from workflows.storage.parts import Arrays, Part
from workflows.storage.regions import Region
from workflows.storage.results import StoredDataset
from workflows.storage.shares import ShareWriter

_MEMBERS_A_TASK = 32
_UNITS = {"acceleration_g": "g", "strain": "1", "stress_kpa": "kPa"}
_BASIS_NAMES = frozenset(Basis().as_columns())


class LoggedRuns(NamedTuple):
    """Finished tasks of a profile as logged, in order. Their motions are of the first level."""

    case: Case
    batches: Sequence[Batch]
    parts: Sequence[Part]

    def in_shares(self) -> Iterator["LoggedRuns"]:
        """The jobs of `write_runs`: a file each, or some members of an ensemble."""
        first = self.batches[0]
        step = -(-_MEMBERS_A_TASK // len(first.rows)) if isinstance(first, EnsembleBatch) else 1
        for at in range(0, len(self.parts), step):
            yield LoggedRuns(self.case, self.batches[at : at + step], self.parts[at : at + step])


@dataclass(frozen=True, kw_only=True)
class MemberShare:
    """A region of the dataset of one depth, from which the members that failed are left out."""

    case: Case
    depth: int
    region: Region
    source: StoredDataset  # the ensemble that went in
    members: Integers  # by their place in that
    parts: tuple[Part, ...]
    first_member: int  # of those parts


def write_runs(writer: ShareWriter, runs: LoggedRuns, at2: bool) -> None:
    """A task's rows of surface_spectra, and its AT2 files. Failed runs have none of those."""
    case, spectra = runs.case, []
    for batch, part in zip(runs.batches, runs.parts, strict=True):
        arrays = part.load()
        spectra.append(spectra_rows(case, arrays))
        for index, depth in enumerate(case.shaking.depths if at2 else ()):
            folder = motions_path(depth, case.profile.name, case.motions)
            for stem, record in _records(case, batch, arrays, index):
                writer.write_file(f"{folder}/{stem}.AT2", encode_record(record))
    writer.append_rows("surface_spectra", grouped_by(pd.concat(spectra), "level"))


def member_shares(logged: LoggedRuns, kept: Booleans) -> Iterator[MemberShare]:
    """The jobs of `write_members` for one case, from its tasks and ``kept[member, depth]``."""
    case, batch = logged.case, logged.batches[0]
    if not isinstance(batch, EnsembleBatch):
        return
    step = len(batch.rows)
    for depth, is_kept in enumerate(kept.T):
        members = np.flatnonzero(is_kept)
        for region in Region.covering("member", len(members), _MEMBERS_A_TASK):
            own = members[region.rows]
            first, last = (own[0] // step, own[-1] // step) if len(own) else (0, 0)
            yield MemberShare(
                case=case,
                depth=depth,
                region=region,
                source=batch.stored,
                members=own,
                parts=tuple(logged.parts[first : last + 1]),
                first_member=first * step,
            )


def write_members(writer: ShareWriter, share: MemberShare) -> None:
    """A region of a dataset of motions."""
    case, depth = share.case, share.depth
    indices = {"acceleration_g": depth}
    if depth:
        indices |= {"strain": depth - 1, "stress_kpa": depth - 1}
    blocks = [
        {name: arrays[name][:, :, index].copy() for name, index in indices.items()}
        for arrays in (part.load() for part in share.parts)
    ]
    rows, axes = share.members - share.first_member, ("member", "component", "time")
    series = {name: np.concatenate([block[name] for block in blocks])[rows] for name in indices}
    source = share.source.open().isel(member=share.members)
    place = {
        "profile": case.profile.name,
        "motions": case.motions,
        "depth_m": case.shaking.depths_m(case.profile)[depth],
    }
    inherited = {name: value for name, value in source.attrs.items() if name not in _BASIS_NAMES}
    basis = on_ground(Basis.stored(source.attrs), case.outcrop_vs30_m_s[depth])
    dataset = Dataset(
        {name: Variable(axes, values, {"units": _UNITS[name]}) for name, values in series.items()},
        {axis: Variable((axis,), source[axis].to_numpy(), source[axis].attrs) for axis in axes},
        inherited | basis.as_attributes() | place,
    )
    name = motions_path(case.shaking.depths[depth], case.profile.name, case.motions)
    writer.write_dataset(name, dataset, share.region)


def _records(
    case: Case, batch: Batch, arrays: Arrays, depth: int
) -> Iterator[tuple[str, Accelerogram]]:
    depth_m = case.shaking.depths_m(case.profile)[depth]
    step = f"{case.shaking.analysis.method} response of {case.profile.name} at {depth_m:g} m"
    if isinstance(batch, RecordFile):
        dt_s, basis = batch.components[0].dt_s, batch.basis
    else:
        attributes = batch.stored.open().attrs
        dt_s, basis = attributes["dt_s"], Basis.stored(attributes)
    history = (*header_notes(on_ground(basis, case.outcrop_vs30_m_s[depth])), step)
    runs = as_table(arrays, "runs")
    motions_g = np.concatenate(arrays["acceleration_g"][:, :, depth])
    for name, label, samples in zip(runs["record"], runs["component"], motions_g, strict=False):
        if np.isfinite(samples).all():
            yield file_stem(name, label), Accelerogram(samples, dt_s, name, label, history)
