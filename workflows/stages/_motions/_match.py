"""The method "match": sets whose every component meets the target."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, Self

import numpy as np
from pydantic import model_validator

from hazard._errors import InputError
from hazard._units import Floats
from hazard.design import DesignSpectra
from hazard.motion import MotionSet
from hazard.motion._sets import COMPONENTS
from hazard.motion._spectra import stacked
from hazard.synthesis import SabettaPugliese, matched_set, synthetic_set
from hazard.synthesis._harmonics import guide_set
from hazard.synthesis._matching import LONGEST_STEP_S
from hazard.synthesis._sabetta_pugliese import Soil
from workflows.stages._motions._files import (
    RecordFilesSettings,
    as_rows,
    read_sets,
    shared_components,
)
from workflows.stages._motions._method import Members, MotionMethod, Request
from workflows.stages._work import Work
from workflows.storage._results import Results
from workflows.study._study import Study

if TYPE_CHECKING:
    from workflows.report._content import Language, Section

Start = Literal["harmonics", "sabetta-pugliese", "records"]


class MatchSettings(RecordFilesSettings):
    start: Start = "harmonics"
    soil: Soil = "rock"
    improved: bool = True

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if self.dt_s > LONGEST_STEP_S:
            raise InputError(f"dt_s must be {LONGEST_STEP_S:g} s or less, to carry 34 Hz")
        if bool(self.files) != (self.start == "records"):
            raise InputError('files and start = "records" go together; give both or neither')
        if not self.improved and self.start != "harmonics":
            raise InputError("only the guide's own harmonics can be left unimproved")
        return self


SETTINGS = MatchSettings


def plan(settings: MatchSettings, study: Study | None = None) -> MotionMethod:
    if settings.start != "records":
        return Matching(settings.start, settings.soil, settings.improved)
    sets = read_sets(settings.files, settings.units, settings.file_dt_s)
    if "members" in settings.model_fields_set:
        sets = sets[: settings.members]
    return Matching("records", sets=tuple(sets), labels=shared_components(sets))


@dataclass(frozen=True)
class Matching(MotionMethod):
    """Starts from the guide's harmonics, from Sabetta-Pugliese motions or from records."""

    start: Start
    soil: Soil = "rock"
    improved: bool = True
    sets: tuple[MotionSet, ...] = ()
    labels: tuple[str, ...] = COMPONENTS

    approach = 4

    @property
    def requires(self) -> tuple[str, ...]:
        scenario = {"harmonics": ["magnitude"], "sabetta-pugliese": ["magnitude", "distance_km"]}
        return ("target", *scenario.get(self.start, []))

    @property
    def components(self) -> tuple[str, ...]:
        return self.labels

    def count(self, asked: int) -> int:
        return len(self.sets) or asked

    def prepare(self, work: Work, request: Request) -> Members:
        assert request.target
        return _Members(self, request.target, request.magnitude, request.distance_km, request.dt_s)

    def report(self, results: Results, say: "Language", name: str) -> "Section":
        from workflows.report.sections._motion_methods import matching

        return matching(self, say, name)


@dataclass(frozen=True)
class _Members:
    method: Matching
    target: DesignSpectra
    magnitude: float
    distance_km: float
    dt_s: float

    def member(self, index: int, rng: np.random.Generator) -> Floats:
        method = self.method
        if method.start == "harmonics":
            synthesis = synthetic_set if method.improved else guide_set
            return stacked(*synthesis(self.target, self.magnitude, rng, self.dt_s).components)
        if method.start == "records":
            rows = as_rows(method.sets[index], method.labels, self.dt_s)
        else:
            model = SabettaPugliese.predicted(self.magnitude, self.distance_km, method.soil)
            rows = np.array([model.simulate(rng, self.dt_s, dense=True) for _ in COMPONENTS])
        start = MotionSet.from_array(rows, self.dt_s, method.labels, f"set {index + 1}")
        return stacked(*matched_set(start, self.target, self.dt_s).components)
