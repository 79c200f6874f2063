"""Logic trees over source models, recurrence and ground-motion models (Kulkarni et al. 1984)."""

import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import TypeVar

import numpy as np

from hazard._errors import InputError, Problems, suggestion
from hazard._random import random_stream
from hazard.gmm import GroundMotionModel, IntensityMeasure
from hazard.sources.sources import Source, require_unit_sum

MAX_PATHS = 1000
EVERY_REGION = ""
_LONGEST_COUNT = 10**12

Weighted = TypeVar("Weighted", "Alternative", "ModelBranch", "SourceModel")


@dataclass(frozen=True)
class Alternative:
    """One version of some sources.

    Parameters
    ----------
    name
        Its part of the name of a path through the tree.
    weight
        Its probability. Those of the alternatives of one choice sum to 1.
    sources
        The sources as they are in this version.
    """

    name: str
    weight: float
    sources: tuple[Source, ...]


@dataclass(frozen=True)
class SourceModel:
    """Sources that are certain, and independent choices between versions of others.

    Parameters
    ----------
    sources
        Those that every path through this model holds.
    choices
        Each is a set of alternatives, of which a path takes one.
    name
        Its part of the name of a path through the tree.
    weight
        Its probability. Those of a tree's source models sum to 1.
    """

    sources: tuple[Source, ...]
    choices: tuple[tuple[Alternative, ...], ...] = ()
    name: str = ""
    weight: float = 1.0

    def __post_init__(self) -> None:
        for choice in self.choices:
            names = (source.name for version in choice for source in version.sources)
            require_unit_sum((version.weight for version in choice), repr(next(names, "a choice")))

    @property
    def all_choices(self) -> tuple[tuple[Alternative, ...], ...]:
        """The choices, led by the certain sources as a choice of one."""
        return ((Alternative("", 1.0, self.sources),), *self.choices)

    def versions(self) -> Iterator[Source]:
        """Every version of every source."""
        for alternative in itertools.chain(*self.all_choices):
            yield from alternative.sources

    def with_each(self, change: Callable[[Source], Iterable[Source]]) -> "SourceModel":
        """The same model with any number of sources in the place of each."""

        def changed(sources: tuple[Source, ...]) -> tuple[Source, ...]:
            return tuple(itertools.chain.from_iterable(map(change, sources)))

        choices = tuple(
            tuple(replace(version, sources=changed(version.sources)) for version in choice)
            for choice in self.choices
        )
        return replace(self, sources=changed(self.sources), choices=choices)


@dataclass(frozen=True)
class ModelBranch:
    """A ground-motion model and its weight.

    Parameters
    ----------
    model
        As `hazard.gmm.load_model` gives it.
    weight
        Its probability. Those of the models of one tectonic region sum to 1.
    weights_by_measure
        Pairs of a measure and the weight that it has for that measure instead.
    """

    model: GroundMotionModel
    weight: float = 1.0
    weights_by_measure: tuple[tuple[IntensityMeasure, float], ...] = ()

    @property
    def name(self) -> str:
        """The model's name."""
        return self.model.name


_Fork = Sequence[SourceModel | Alternative | ModelBranch]


def weight_for(branch: ModelBranch, imt: IntensityMeasure) -> float:
    """The weight of a model for one measure."""
    return dict(branch.weights_by_measure).get(imt, branch.weight)


def counted(paths: int) -> str:
    """A number of paths, which may have thousands of digits.

    >>> counted(262144), counted(4**10_000)
    ('262144', '4.0e+6020')
    """
    return str(paths) if paths < _LONGEST_COUNT else f"{Decimal(paths):.1e}"


@dataclass(frozen=True)
class TreePath:
    """One way through the tree: a source model, an index into each choice, a model by region."""

    name: str
    weight: float
    source_model: int
    alternatives: tuple[int, ...]
    models: Mapping[str, int]


@dataclass(frozen=True)
class LogicTree:
    """Source models, and ground-motion models by tectonic region.

    The models under the name "" serve every region that has none of its own.

    Parameters
    ----------
    source_models
        Alternative descriptions of all the sources (Kulkarni et al. 1984).
    models
        The weighted ground-motion models, under the ``region`` of the sources that they serve.
    """

    source_models: tuple[SourceModel, ...]
    models: Mapping[str, tuple[ModelBranch, ...]]

    def __post_init__(self) -> None:
        with Problems() as problems:
            with problems.caught():
                require_unit_sum(
                    (model.weight for model in self.source_models), "the source models"
                )
            for region, branches in self.models.items():
                with problems.caught(region):
                    require_unit_sum(
                        (branch.weight for branch in branches), "the ground-motion models"
                    )
                    for imt in {imt for each in branches for imt, _ in each.weights_by_measure}:
                        weights = (weight_for(branch, imt) for branch in branches)
                        require_unit_sum(weights, f"the ground-motion models for {imt}")
            for region, name in {
                source.region: source.name for source, _ in self.sources()
            }.items():
                if region not in self.models and EVERY_REGION not in self.models:
                    problems.add(
                        f"source {name!r}: no ground-motion model serves its region {region!r}; "
                        f"{suggestion(region, self.models)}"
                    )
            if not any(self.sources()):
                raise InputError("there are no sources; add some")

    def sources(self) -> Iterator[tuple[Source, float]]:
        """Every version of every source, with the weight of the paths that hold it."""
        for model in self.source_models:
            for alternative in itertools.chain(*model.all_choices):
                for source in alternative.sources:
                    yield source, model.weight * alternative.weight

    def region_of(self, source: Source) -> str:
        """The name under which the models for a source stand."""
        return source.region if source.region in self.models else EVERY_REGION

    @cached_property
    def regions(self) -> tuple[str, ...]:
        """The regions that have sources."""
        used = {self.region_of(source) for source, _ in self.sources()}
        return tuple(region for region in self.models if region in used)

    @property
    def used_models(self) -> list[GroundMotionModel]:
        """The ground-motion models of those regions."""
        return [branch.model for region in self.regions for branch in self.models[region]]

    @property
    def path_count(self) -> int:
        """The number of ways through the tree."""
        sources = sum(math.prod(map(len, model.choices)) for model in self.source_models)
        return sources * math.prod(len(self.models[region]) for region in self.regions)

    def paths(self, seed: int = 0) -> list[TreePath]:
        """All paths or, if there are over `MAX_PATHS`, a stratified sample of that many."""
        of_models = [self.models[region] for region in self.regions]
        if self.path_count <= MAX_PATHS:
            return [
                self._path(index, picks)
                for index, model in enumerate(self.source_models)
                for picks in itertools.product(
                    *(range(len(fork)) for fork in (*model.all_choices, *of_models))
                )
            ]
        random = random_stream(seed, "logic tree")
        shared = _drawn([self.source_models, *of_models], MAX_PATHS, random)
        own = {
            index: _drawn(self.source_models[index].all_choices, count, random)
            for index, count in Counter(index for index, *_ in shared).items()
        }
        paths = []
        for number, (index, *models) in enumerate(shared, start=1):
            path = self._path(index, (*own[index].pop(), *models))
            paths.append(replace(path, name=f"{number}: {path.name}", weight=1 / MAX_PATHS))
        return paths

    def with_sources(self, change: Callable[[Source], Source]) -> "LogicTree":
        """The same tree with every source changed."""
        return self.with_each(lambda source: [change(source)])

    def with_each(self, change: Callable[[Source], Iterable[Source]]) -> "LogicTree":
        """The same tree with any number of sources in the place of each."""
        return LogicTree(
            tuple(model.with_each(change) for model in self.source_models), self.models
        )

    def _path(self, index: int, picks: tuple[int, ...]) -> TreePath:
        model = self.source_models[index]
        alternatives = picks[: len(model.all_choices)]
        models = dict(zip(self.regions, picks[len(alternatives) :], strict=True))
        taken: list[SourceModel | Alternative | ModelBranch] = [
            model,
            *(choice[pick] for choice, pick in zip(model.all_choices, alternatives, strict=True)),
            *(self.models[region][pick] for region, pick in models.items()),
        ]
        name = " / ".join(branch.name for branch in taken if branch.name)
        return TreePath(
            name=name,
            weight=math.prod(branch.weight for branch in taken),
            source_model=index,
            alternatives=alternatives,
            models=models,
        )


def _drawn(forks: Sequence[_Fork], count: int, random: np.random.Generator) -> list[list[int]]:
    """A Latin hypercube, as ``[draw][fork]``: each branch is drawn as often as its weight says."""
    picks = np.empty((len(forks), count), dtype=int)
    for row, fork in zip(picks, forks, strict=True):
        sums = np.cumsum([branch.weight for branch in fork])
        shares = (random.permutation(count) + random.random()) / count
        row[:] = np.searchsorted(sums[:-1] / sums[-1], shares, side="right")
    return list(picks.T.tolist())
