"""The dataset and the AT2 files of an ensemble. A task writes some members of both."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from hazard._units import Floats
from hazard.formats.accelerograms import encode_record
from hazard.motion import Accelerogram
from hazard.motion.spectra import USUAL_PERIODS_S
from workflows.storage.datasets import Dataset, Variable
from workflows.storage.regions import PartRows
from workflows.storage.shares import ShareWriter


@dataclass(frozen=True, kw_only=True)
class EnsembleFiles:
    """What the outputs of all members share."""

    label: str
    dataset: str
    components: tuple[str, ...]
    dt_s: float
    length: int  # of the longest member, in samples
    attributes: Mapping[str, object]
    at2_folder: str | None
    history: tuple[str, ...]  # for the header of an AT2 file


def write_members(writer: ShareWriter, share: PartRows, files: EnsembleFiles) -> None:
    """Members are numbered from 1. In the dataset, the shorter ones are filled up with zeros."""
    loaded, region = [part.load() for part in share.parts], share.region
    members = [rows for arrays in loaded for rows in arrays["acceleration_g"]][share.within]
    samples = padded(members, files.length)
    psa_g, npts = (
        np.concatenate([arrays[name] for arrays in loaded])[share.within]
        for name in ("psa_g", "npts")
    )
    numbers = np.arange(region.start, region.stop) + 1
    dataset = Dataset(
        {
            "acceleration_g": Variable(("member", "component", "time"), samples, {"units": "g"}),
            "psa_g": Variable(("member", "component", "period"), psa_g, {"units": "g"}),
        },
        {
            "member": numbers,
            "component": list(files.components),
            "time": Variable(("time",), np.arange(files.length) * files.dt_s, {"units": "s"}),
            "period": Variable(("period",), np.array(USUAL_PERIODS_S), {"units": "s"}),
        },
        files.attributes,
    )
    writer.write_dataset(files.dataset, dataset, region)
    if files.at2_folder is not None:
        for number, rows, sizes in zip(numbers, samples, npts, strict=True):
            _write_at2(
                writer, files, str(number).zfill(len(str(region.total))), rows[:, : sizes[0]]
            )


def padded(members: Sequence[Floats], length: int) -> Floats:
    """Members (component, time) as one array of single precision, filled up with zeros."""
    samples = np.zeros((len(members), len(members[0]), length), dtype=np.float32)
    for place, rows in zip(samples, members, strict=True):
        place[:, : rows.shape[1]] = rows
    return samples


def _write_at2(writer: ShareWriter, files: EnsembleFiles, number: str, rows: Floats) -> None:
    name = f"{files.label} set {number}"
    for component, row in zip(files.components, rows, strict=True):
        record = Accelerogram(row, files.dt_s, name, component, files.history)
        path = f"{files.at2_folder}/{number.zfill(3)}_{component}.AT2"
        writer.write_file(path, encode_record(record))
