"""The method "sabetta-pugliese": simulated members, tuned to the target if there is one."""

from dataclasses import asdict, astuple, dataclass
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
import pandas as pd
from pydantic import Field

from hazard._cautions import caution
from hazard._random import random_stream
from hazard._units import Floats
from hazard.synthesis import SabettaPugliese
from hazard.synthesis._sabetta_pugliese import Frame, Soil
from hazard.synthesis._tuning import tuned, tuning_periods_s
from workflows.stages._motions._method import Members, MotionMethod, Request
from workflows.stages._work import Work
from workflows.storage._results import Results
from workflows.study._motions import MotionsSettings
from workflows.study._settings import NonNegative
from workflows.study._study import Study

if TYPE_CHECKING:
    from workflows.report._content import Language, Section

_DIRECTIONS = {"horizontal": slice(0, 2), "vertical": slice(2, 3)}
_TUNED_TOGETHER = 25
_TOLERANCE = 0.10
_VERTICAL_ENERGY = (2 / 3) ** 2


class SabettaPuglieseSettings(MotionsSettings):
    soil: Soil = "rock"
    scatter: Annotated[NonNegative, Field(le=1.5)] = 1.0
    tune: bool = True


SETTINGS = SabettaPuglieseSettings


def plan(settings: SabettaPuglieseSettings, study: Study) -> MotionMethod:
    return Simulation(settings.soil, settings.scatter, settings.tune and bool(settings.target))


@dataclass(frozen=True)
class Simulation(MotionMethod):
    """Writes the table parameters_NAME."""

    soil: Soil
    scatter: float
    tune: bool

    approach = 4

    def prepare(self, work: Work, request: Request) -> Members:
        median = SabettaPugliese.predicted(request.magnitude, request.distance_km, self.soil)
        drawn = [
            median.drawn(random_stream(request.seed, "scatter", request.name, index), self.scatter)
            for index in range(request.members)
        ]
        models = {
            "horizontal": drawn,
            "vertical": [model.times([_VERTICAL_ENERGY, 1, 1, 1]) for model in drawn],
        }
        if self.tune:
            models = {name: _tuned(work, each, name, request) for name, each in models.items()}
        rows = [
            {"member": index + 1, "direction": direction, **asdict(model)}
            for direction, each in models.items()
            for index, model in enumerate(each)
        ]
        work.write_table(f"parameters_{request.name}", pd.DataFrame(rows))
        return _Members(tuple(zip(*models.values(), strict=True)), request.dt_s, self.tune)

    def report(self, results: Results, say: "Language", name: str) -> "Section":
        from workflows.report.sections._motion_methods import sabetta_pugliese

        return sabetta_pugliese(self, results, say, name)


@dataclass(frozen=True)
class _Members:
    models: tuple[tuple[SabettaPugliese, ...], ...]  # by member and direction
    dt_s: float
    dense: bool

    def member(self, index: int, rng: np.random.Generator) -> Floats:
        frame = Frame(self.models[index][0], self.dt_s, self.dense)
        phases = _phases(frame, rng)
        pairs = zip(self.models[index], _DIRECTIONS.values(), strict=True)
        return np.concatenate([frame.motions(model, phases[rows]) for model, rows in pairs])


def _phases(frame: Frame, rng: np.random.Generator) -> Floats:
    return np.array([frame.phases(rng) for _ in range(3)])


def _tuned(
    work: Work, drawn: list[SabettaPugliese], direction: str, request: Request
) -> list[SabettaPugliese]:
    """A large ensemble is tuned in groups, each of which meets the target by itself."""
    groups = np.array_split(np.arange(len(drawn)), max(len(drawn) // _TUNED_TOGETHER, 1))
    jobs = [{int(index): drawn[index] for index in group} for group in groups]
    results = [part.load() for part in work.map(_tune, jobs, direction, request)]
    misfit = np.average([each["ratio"] for each in results], 0, [len(job) for job in jobs]) - 1
    worst = np.abs(misfit).argmax()
    if abs(misfit[worst]) > _TOLERANCE:
        period_s = tuning_periods_s(getattr(request.target, direction))[worst]
        caution(
            f"the tuned mean {direction} spectrum is {misfit[worst]:+.0%} off its target at "
            f'{period_s:.3g} s; use more members, or method = "match"'
        )
    return [SabettaPugliese(*row) for each in results for row in each["parameters"].tolist()]


def _tune(group: dict[int, SabettaPugliese], direction: str, request: Request) -> dict[str, Any]:
    frames = [Frame(model, request.dt_s, dense=True) for model in group.values()]
    phases = [
        _phases(frame, request.stream(index))[_DIRECTIONS[direction]]
        for index, frame in zip(group, frames, strict=True)
    ]
    target = getattr(request.target, direction)
    models, ratio = tuned(list(group.values()), frames, phases, target, request.dt_s)
    return {"parameters": np.array([astuple(model) for model in models]), "ratio": ratio}
