"""The method "sabetta-pugliese": simulated members, tuned to the target if there is one."""

from dataclasses import asdict, astuple, dataclass
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
import pandas as pd
from pydantic import Field

from hazard._cautions import caution
from hazard._random import random_stream
from hazard._units import Floats, Integers
from hazard.design import DesignSpectra, TargetSpectrum
from hazard.synthesis import SabettaPugliese
from hazard.synthesis._independence import independent
from hazard.synthesis._sabetta_pugliese import Frame, Soil, phase_seeds
from hazard.synthesis._tuning import CANDIDATES, tuned, tuning_periods_s
from workflows.stages._motions._method import Members, MotionMethod, Request
from workflows.stages._work import Work
from workflows.storage._results import Results
from workflows.study._motions import MotionsSettings
from workflows.study._settings import NonNegative
from workflows.study._study import Study

if TYPE_CHECKING:
    from workflows.report._content import Language, Section

_TUNED_TOGETHER = 25
_LOWEST_MEDIAN = 0.5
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
        seeds = np.array([phase_seeds(request.stream(n), 3, CANDIDATES) for n in range(len(drawn))])
        weaker = [model.times([_VERTICAL_ENERGY, 1, 1, 1]) for model in drawn]
        groups = [
            _Group("horizontal", drawn, seeds[:, :2]),
            _Group("vertical", weaker, seeds[:, 2:]),
        ]
        if self.tune:
            assert request.target
            groups = _tuned(work, groups, request.target, request.dt_s)
        rows = [
            {"member": index + 1, "direction": group.direction, **asdict(model)}
            for group in groups
            for index, model in enumerate(group.models)
        ]
        work.write_table(f"parameters_{request.name}", pd.DataFrame(rows))
        return _Members(tuple(groups), request.dt_s, self.tune)

    def report(self, results: Results, say: "Language", name: str) -> "Section":
        from workflows.report.sections._motion_methods import sabetta_pugliese

        return sabetta_pugliese(self, results, say, name)


@dataclass(frozen=True, eq=False)
class _Group:
    """The horizontals, or the verticals, of some members."""

    direction: str
    models: list[SabettaPugliese]
    seeds: Integers  # (member, component, candidate); the first candidate is used


@dataclass(frozen=True)
class _Members:
    groups: tuple[_Group, ...]
    dt_s: float
    tuned: bool

    def member(self, index: int, rng: np.random.Generator) -> Floats:
        frame = Frame(self.groups[0].models[index], self.dt_s, dense=self.tuned)
        rows = np.concatenate(
            [frame.motions(group.models[index], group.seeds[index, :, 0]) for group in self.groups]
        )
        return independent(rows) if self.tuned else rows


def _tuned(work: Work, groups: list[_Group], target: DesignSpectra, dt_s: float) -> list[_Group]:
    """A large ensemble is tuned in shares, each of which meets the target by itself."""
    count = len(groups[0].models)
    shares = np.array_split(np.arange(count), max(count // _TUNED_TOGETHER, 1))
    jobs = [
        _Group(group.direction, [group.models[index] for index in share], group.seeds[share])
        for group in groups
        for share in shares
    ]
    parts = iter(work.map(_tune, jobs, target, dt_s))
    finished = []
    for group in groups:
        results = [next(parts).load() for _ in shares]
        ratios = np.average([each["ratios"] for each in results], 0, list(map(len, shares)))
        _caution_of_misfit(ratios, group.direction, getattr(target, group.direction))
        models = [SabettaPugliese(*row) for each in results for row in each["models"].tolist()]
        seeds = np.concatenate([each["seeds"] for each in results])
        finished.append(_Group(group.direction, models, seeds[..., np.newaxis]))
    return finished


def _tune(group: _Group, target: DesignSpectra, dt_s: float) -> dict[str, Any]:
    found = tuned(group.models, group.seeds, getattr(target, group.direction), dt_s)
    models = list(map(astuple, found.models))
    return {"models": models, "seeds": found.seeds, "ratios": [found.ratio, found.median_ratio]}


def _caution_of_misfit(ratios: Floats, direction: str, target: TargetSpectrum) -> None:
    misfit, median = ratios[0] - 1, ratios[1]
    if median.min() < _LOWEST_MEDIAN:
        caution(
            f"half of the tuned {direction} members are under {median.min():.0%} of the target at "
            f"{tuning_periods_s(target)[median.argmin()]:.3g} s, for only their mean is fitted; "
            'use method = "match" for a nonlinear analysis'
        )
    worst = np.abs(misfit).argmax()
    if abs(misfit[worst]) > _TOLERANCE:
        caution(
            f"the tuned mean {direction} spectrum is {misfit[worst]:+.0%} off its target at "
            f'{tuning_periods_s(target)[worst]:.3g} s; use more members, or method = "match"'
        )
