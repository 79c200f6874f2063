"""The method "records": accelerograms of the site, as they are or scaled."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from hazard._errors import located
from hazard._units import Floats
from hazard.motion import MotionSet
from workflows.stages._motions._files import (
    RecordFilesSettings,
    as_rows,
    read_sets,
    shared_components,
)
from workflows.stages._motions._method import Members, MotionMethod, Request
from workflows.stages._work import Work
from workflows.storage._results import Results
from workflows.study._settings import Positive
from workflows.study._study import Study

if TYPE_CHECKING:
    from workflows.report._content import Language, Section


class RecordsSettings(RecordFilesSettings):
    scale: Positive = 1.0


SETTINGS = RecordsSettings


def plan(settings: RecordsSettings, study: Study) -> MotionMethod:
    sets = read_sets(settings.files, settings.units, settings.file_dt_s)
    if "members" in settings.model_fields_set:
        sets = sets[: settings.members]
    with located(study.location):
        return Records(tuple(sets), shared_components(sets), settings.scale)


@dataclass(frozen=True)
class Records(MotionMethod):
    """Each set of components is a member."""

    sets: tuple[MotionSet, ...]
    labels: tuple[str, ...]
    scale: float

    approach = 1
    simulated = False
    requires = ()

    @property
    def components(self) -> tuple[str, ...]:
        return self.labels

    def count(self, asked: int) -> int:
        return len(self.sets)

    def prepare(self, work: Work, request: Request) -> Members:
        return ScaledSets(self.sets, (self.scale,) * len(self.sets), self.labels, request.dt_s)

    def report(self, results: Results, say: "Language", name: str) -> "Section":
        from workflows.report.sections._motion_methods import records

        return records(self, say, name)


@dataclass(frozen=True)
class ScaledSets:
    """Members that are given sets, each times its factor."""

    sets: tuple[MotionSet, ...]
    scales: tuple[float, ...]
    labels: tuple[str, ...]
    dt_s: float

    def __len__(self) -> int:
        return len(self.sets)

    def member(self, index: int, rng: np.random.Generator) -> Floats:
        return self.scales[index] * as_rows(self.sets[index], self.labels, self.dt_s)
