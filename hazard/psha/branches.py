"""The branches of a logic tree as its author wrote them, and the tree with or without one.

An OpenQuake tree arrives with its branch sets multiplied out, under names such as "b1 / b21". A
branch is then all the alternatives that have it in their names.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from hazard.psha.logic_tree import Alternative, LogicTree, SourceModel, Weighted

Kind = Literal["source model", "source", "ground-motion model"]

Fork = tuple[int, int] | str | None
"""Where a path chooses: a source model's choice, a region's models, or the source models."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Branch:
    """One branch. A choice that several source models share has it at several forks."""

    name: str
    kind: Kind
    options: dict[Fork, set[int]]  # the indices that stand for it at each fork
    weight: float  # among the paths that come to those forks
    total_weight: float  # among all paths


def branches_of(tree: LogicTree) -> Iterator[Branch]:
    """Every branch of the source models, of their choices and of the ground-motion models."""
    for name, indices in _by_name(tree.source_models).items():
        weight = sum(tree.source_models[index].weight for index in indices)
        yield Branch(
            name=name,
            kind="source model",
            options={None: indices},
            weight=weight,
            total_weight=weight,
        )
    yield from _source_branches(tree)
    for region in tree.regions:
        for index, model in enumerate(tree.models[region]):
            yield Branch(
                name=f"{model.name} ({region})" if region else model.name,
                kind="ground-motion model",
                options={region: {index}},
                weight=model.weight,
                total_weight=model.weight,
            )


def without(tree: LogicTree, branch: Branch) -> LogicTree:
    """The tree in which a branch has given its weight to the others of its fork, in proportion."""
    return _reweighted(tree, branch, keeps_branch=False)


def through(tree: LogicTree, branch: Branch) -> LogicTree:
    """The tree of only those paths that take a branch."""
    taken = _reweighted(tree, branch, keeps_branch=True)
    if branch.kind != "source":
        return taken
    weights: dict[int, float] = defaultdict(float)
    for fork, indices in branch.options.items():
        assert isinstance(fork, tuple)
        weights[fork[0]] = _path_weight(tree, fork, indices) / branch.total_weight
    models = (replace(model, weight=weights[n]) for n, model in enumerate(taken.source_models))
    return replace(taken, source_models=tuple(models))


def _source_branches(tree: LogicTree) -> Iterator[Branch]:
    options: dict[tuple[str, int], dict[tuple[int, int], set[int]]] = defaultdict(dict)
    for index, model in enumerate(tree.source_models):
        namesakes: Counter[str] = Counter()  # two choices of one model never share a branch
        for number, choice in enumerate(model.choices, 1):
            for name, indices in _by_name(choice).items():
                options[name, namesakes[name]][index, number] = indices
                namesakes[name] += 1
    for (name, _), forks in options.items():
        total_weight = sum(_path_weight(tree, fork, indices) for fork, indices in forks.items())
        if total_weight > 0:
            yield Branch(
                name=name,
                kind="source",
                options=dict(forks.items()),
                weight=total_weight / sum(tree.source_models[index].weight for index, _ in forks),
                total_weight=total_weight,
            )


def _by_name(fork: Sequence[SourceModel | Alternative]) -> dict[str, set[int]]:
    indices = defaultdict(set)
    for index, option in enumerate(fork):
        for name in (option.name or str(index + 1)).split(" / "):
            indices[name].add(index)
    return indices


def _path_weight(tree: LogicTree, fork: tuple[int, int], indices: set[int]) -> float:
    model = tree.source_models[fork[0]]
    return model.weight * sum(model.choices[fork[1] - 1][index].weight for index in indices)


def _reweighted(tree: LogicTree, branch: Branch, *, keeps_branch: bool) -> LogicTree:
    def narrowed(fork: Fork, options: tuple[Weighted, ...]) -> tuple[Weighted, ...]:
        if fork not in branch.options:
            return options
        weights = [
            option.weight * ((index in branch.options[fork]) == keeps_branch)
            for index, option in enumerate(options)
        ]
        if not (total := sum(weights)):
            return options
        return tuple(replace(option, weight=weights[n] / total) for n, option in enumerate(options))

    source_models = tuple(
        replace(
            model,
            choices=tuple(
                narrowed((index, n), choice) for n, choice in enumerate(model.choices, 1)
            ),
        )
        for index, model in enumerate(tree.source_models)
    )
    models = {region: narrowed(region, models) for region, models in tree.models.items()}
    return LogicTree(narrowed(None, source_models), models)
