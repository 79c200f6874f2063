"""The mean probability of exceedance over a logic tree, with no walk along its paths.

The probability of no exceedance on a path is a product over its choices and regions, so its mean
is the product of the means of the parts that share no fork. Where a choice spans several regions,
one fork is fixed at each of its branches in turn, and the rest falls apart again (cutset
conditioning, Pearl 1988). All arrays hold the expected count, which is the annual rate times the
investigation time, or the count that has the same probability as a mixture.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from hazard._units import Floats

Counts = Mapping[str | None, Floats]
"""Counts ``[model, ...]`` by region. Those under None have one row, for they await no model."""


class Choice(NamedTuple):
    """The alternatives of some sources: the weight and the counts of each."""

    weights: Sequence[float]
    alternatives: Sequence[Counts]

    @property
    def regions(self) -> set[str]:
        """Those whose choice of a model it awaits."""
        return {name for counts in self.alternatives for name in counts if name is not None}


def mixed(weights: Iterable[float], counts: Iterable[Floats | float]) -> Floats:
    """The count whose probability is the weighted mean of the probabilities of these.

    >>> round(float(mixed([0.5, 0.5], [0.0, np.inf])), 4) == round(math.log(2), 4)
    True
    """
    poe = sum(-weight * np.expm1(-count) for weight, count in zip(weights, counts, strict=True))
    with np.errstate(divide="ignore"):
        return -np.log1p(-np.minimum(poe, 1))


def mean_count(
    choices: Iterable[Choice], model_weights: Mapping[str, Sequence[float]]
) -> Floats | float:
    """The count that has the mean probability of independent choices and models."""
    settled: dict[str | None, Floats] = {}
    linking = []
    for choice in choices:
        regions = choice.regions
        if len(choice.weights) > 1 and len(regions) > 1:
            linking.append(choice)
            continue
        counts = choice.alternatives[0]
        if len(choice.weights) > 1:
            sums = (sum(each.values()) for each in choice.alternatives)
            counts = {next(iter(regions), None): mixed(choice.weights, sums)}
        for region, count in counts.items():
            settled[region] = settled.get(region, 0) + count
    total: Floats | float = 0.0
    for regions, linked in _connected(linking):
        own = {region: settled.pop(region) for region in sorted(regions) if region in settled}
        total = total + _conditioned(linked, Choice([1], [dict(own.items())]), model_weights)
    for region, count in settled.items():
        total = total + mixed([1] if region is None else model_weights[region], count)
    return total


def _connected(choices: Sequence[Choice]) -> Iterator[tuple[set[str], list[Choice]]]:
    """The sets of regions that choices join, with those choices."""
    spans = [choice.regions for choice in choices]
    joined: list[set[str]] = []
    for span in spans:
        apart = [regions for regions in joined if regions.isdisjoint(span)]
        joined = [*apart, span.union(*(regions for regions in joined if regions & span))]
    for regions in joined:
        yield regions, [each for each, span in zip(choices, spans, strict=True) if span & regions]


def _conditioned(
    linked: Sequence[Choice], rest: Choice, model_weights: Mapping[str, Sequence[float]]
) -> Floats:
    """Fix a choice or else a region's model, whichever kind has the fewer combinations."""
    degrees = Counter(region for choice in linked for region in sorted(choice.regions))
    of_models = math.prod(len(model_weights[region]) for region in degrees)
    if math.prod(len(choice.weights) for choice in linked) <= of_models:
        widest, *others = sorted(linked, key=lambda choice: -len(choice.regions))
        cases = ([Choice([1], [counts]), *others, rest] for counts in widest.alternatives)
        return mixed(widest.weights, (mean_count(case, model_weights) for case in cases))
    ((region, _),) = degrees.most_common(1)
    cases = (
        [_with_model(choice, region, model) for choice in (*linked, rest)]
        for model in range(len(model_weights[region]))
    )
    return mixed(model_weights[region], (mean_count(case, model_weights) for case in cases))


def _with_model(choice: Choice, region: str, model: int) -> Choice:
    def fixed(counts: Counts) -> Counts:
        if region not in counts:
            return counts
        others = {name: count for name, count in counts.items() if name != region}
        return others | {None: counts.get(None, 0) + counts[region][model : model + 1]}

    return Choice(choice.weights, [fixed(counts) for counts in choice.alternatives])
