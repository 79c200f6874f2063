"""The motions that go into site response, in batches that a task can load."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from hazard._cautions import caution
from hazard._errors import InputError, Problems
from hazard.design import Basis
from hazard.formats.accelerograms.basis import stated_basis
from hazard.formats.accelerograms.read import accelerograms, read_recording
from hazard.motion import Accelerogram
from hazard.motion.completeness import warn_if_cut
from hazard.motion.sets import family, is_one_set, is_vertical
from hazard.motion.spectra import stacked
from hazard.site.sets import Sets, share_of_peak
from workflows.engine.work import Work
from workflows.stages.motions.outputs import EnsembleOutput
from workflows.stages.site.cautions import VERTICAL_ALONE
from workflows.stages.site.outputs import path_name
from workflows.storage.results import StoredDataset
from workflows.study.phrases import listed

RECORDS = "files"  # stands for the user's own records, where an ensemble has its name

RUNS_IN_A_TASK = 24  # about a second; some random soils take five times as long as others

_SAMPLES_IN_A_BATCH = 1_000_000


@dataclass(frozen=True)
class Loaded:
    """Motions with the names of their members and components."""

    records: list[str]
    components: list[str]
    sets: Sets

    def horizontals(self) -> "Loaded":
        """The same without its verticals."""
        kept = np.flatnonzero(~self.sets.vertical)
        sets = Sets(self.sets.acceleration_g[:, kept], self.sets.dt_s, self.sets.vertical[kept])
        return Loaded(self.records, [self.components[index] for index in kept], sets)


@dataclass(frozen=True)
class RecordFile:
    """The components of one of the user's files."""

    name: str
    components: tuple[Accelerogram, ...]
    basis: Basis
    vertical_share: float | None = None  # of a vertical whose horizontals are in other files

    motions = RECORDS

    @property
    def is_vertical(self) -> bool:
        return all(map(is_vertical, self.components))

    @property
    def runs(self) -> int:
        return len(self.components)

    def load(self) -> Loaded:
        vertical = np.array([bool(is_vertical(record)) for record in self.components])
        labels = [record.component for record in self.components]
        if len(set(labels)) < len(labels):
            labels = [f"{label}{number}" for number, label in enumerate(labels, start=1)]
        acceleration_g, dt_s = stacked(*self.components)[None], self.components[0].dt_s
        sets = Sets(acceleration_g, dt_s, vertical, self.vertical_share or 1.0)
        return Loaded([self.name], labels, sets)


@dataclass(frozen=True)
class EnsembleBatch:
    """Some members of a stored ensemble."""

    motions: str
    stored: StoredDataset
    rows: range
    components: tuple[str, ...]

    @property
    def runs(self) -> int:
        return len(self.rows) * len(self.components)

    def load(self) -> Loaded:
        dataset = self.stored.open().isel(member=slice(self.rows.start, self.rows.stop))
        acceleration_g = dataset["acceleration_g"].sel(component=list(self.components))
        vertical = np.array(self.components) == "v"
        sets = Sets(acceleration_g.to_numpy().astype(float), dataset.attrs["dt_s"], vertical)
        names = [f"{member:03d}" for member in dataset["member"].to_numpy()]
        return Loaded(names, list(self.components), sets)


Batch = RecordFile | EnsembleBatch


@dataclass(frozen=True)
class Motions:
    """Ensembles, and the user's files, which go under the label `RECORDS`."""

    ensembles: tuple[EnsembleOutput, ...]
    files: tuple[RecordFile, ...]

    @property
    def stages(self) -> tuple[str, ...]:
        """Those that make the ensembles."""
        return tuple(ensemble.stage for ensemble in self.ensembles)

    @property
    def families(self) -> dict[str, str]:
        """By label."""
        of_files = {RECORDS: RECORDS} if self.files else {}
        return {ensemble.label: ensemble.family for ensemble in self.ensembles} | of_files

    @property
    def simulated(self) -> dict[str, bool]:
        """Whether each ensemble is simulated, and whether any of the user's files is."""
        labels = {ensemble.label: ensemble.basis.simulated for ensemble in self.ensembles}
        return labels | {RECORDS: any(file.basis.simulated for file in self.files)}

    @property
    def size(self) -> str:
        """Their number, in words."""
        counts = {"ensemble(s)": len(self.ensembles), "file(s)": len(self.files)}
        return " and ".join(f"{count} {what}" for what, count in counts.items() if count)

    def batches(
        self, work: Work, *, levels: int, horizontals_only: bool = False
    ) -> dict[str, list[Batch]]:
        """By label."""
        batches: dict[str, list[Batch]] = {
            ensemble.label: [
                *ensemble_batches(work, ensemble, levels=levels, horizontals_only=horizontals_only)
            ]
            for ensemble in self.ensembles
        }
        if files := [file for file in self.files if not (horizontals_only and file.is_vertical)]:
            batches[RECORDS] = [*files]
        return batches


def read_files(
    paths: Sequence[Path], units: str | None, dt_s: float | None
) -> tuple[RecordFile, ...]:
    """The user's records, each under its file's name, with a number if two files share one."""
    files = []
    seen: Counter[str] = Counter()
    with Problems() as problems:
        for path in paths:
            key = file_stem(path.name).casefold()
            seen[key] += 1
            name = path.name + (f" ({seen[key]})" if seen[key] > 1 else "")
            with problems.caught():
                recording = read_recording(path)
                components = accelerograms(recording, path, units, dt_s)
                if not any(record.pga_g for record in components):
                    raise InputError(f"{path}: every sample is zero")
                with problems.caught(str(path)):
                    stacked(*components)
                files.append(RecordFile(name, components, stated_basis(recording, components[0])))
    warn_if_cut(replace(record, name=file.name) for file in files for record in file.components)
    placed = list(zip(paths, files, strict=True))
    return tuple(_with_share(path, file, placed) for path, file in placed)


def joined_into_sets(files: Sequence[RecordFile]) -> tuple[RecordFile, ...]:
    """Files that are named as the components of one motion become one set, named by the first.

    Files that share a name came from several folders, and each joins the set that has room for it.
    """
    sets: list[RecordFile] = []
    open_sets: dict[tuple[str, float], int] = {}
    for file in files:
        record = file.components[0]
        key = family(record), record.dt_s
        place = open_sets.get(key) if len(file.components) == 1 else None
        together = (*sets[place].components, record) if place is not None else ()
        if place is not None and is_one_set(together):
            sets[place] = replace(sets[place], components=together, vertical_share=None)
        else:
            open_sets[key] = len(sets)
            sets.append(file)
    return tuple(sets)


def report_lone_verticals(files: Sequence[RecordFile]) -> None:
    """Warn of verticals that are scaled to a peak for want of horizontals of their own."""
    if names := [file.name for file in files if file.is_vertical and not file.vertical_share]:
        caution(VERTICAL_ALONE, names=listed(names))


def _with_share(
    path: Path, file: RecordFile, placed: Sequence[tuple[Path, RecordFile]]
) -> RecordFile:
    """A vertical's horizontals are named like it, and are those of its folder if it has any."""
    if not file.is_vertical:
        return file
    own = family(replace(file.components[0], name=path.name))
    found = [
        (other_path.parent == path.parent, record.pga_g)
        for other_path, other in placed
        if not any(map(is_vertical, other.components))
        for record in other.components
        if record.pga_g and family(replace(record, name=other_path.name)) == own
    ]
    peaks_g = [peak for is_beside, peak in found if is_beside] or [peak for _, peak in found]
    if not 0 < len(peaks_g) <= 2:
        return file
    return replace(file, vertical_share=share_of_peak(file.components[0].pga_g, peaks_g))


def ensemble_batches(
    work: Work,
    ensemble: EnsembleOutput,
    *,
    levels: int,
    horizontals_only: bool = False,
    most: int | None = None,
) -> list[EnsembleBatch]:
    """A stored ensemble, or its first members, cut up by its size and the number of levels."""
    stored = work.stored_dataset(ensemble.dataset)
    dataset = stored.open()
    labels = ensemble.components
    components = tuple(label for label in labels if label != "v" or not horizontals_only)
    count = min(dataset.sizes["member"], most or dataset.sizes["member"])
    fitting = _SAMPLES_IN_A_BATCH // (len(labels) * dataset.sizes["time"])
    fitting = max(min(fitting, RUNS_IN_A_TASK // (len(components) * levels)), 1)
    step = 2 ** (fitting.bit_length() - 1)  # so that whole batches make the 32 that are compared
    return [
        EnsembleBatch(
            motions=ensemble.label,
            stored=stored,
            rows=range(first, min(first + step, count)),
            components=components,
        )
        for first in range(0, count, step)
    ]


def file_stem(record: str, component: str = "") -> str:
    """The name of an output file, without its suffix.

    >>> file_stem("GIL067.AT2", "067"), file_stem("sample.txt")
    ('GIL067_067', 'sample-txt')
    """
    return path_name(re.sub(r"(?i)\.at2$", "", record) + f"_{component}")
