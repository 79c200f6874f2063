"""Models that are made of others: one with another median or sigma, and several as one."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from hazard._errors import InputError, Problems, located
from hazard._units import Floats
from hazard.gmm._measures import IntensityMeasure, parse_measures
from hazard.gmm._model import AVERAGES, Component, GroundMotionModel
from hazard.gmm._parameters import listed
from hazard.gmm.coefficients import CoefficientTable
from hazard.gmm.scenario import Scenario

Measures = tuple[IntensityMeasure, ...]
Change = Callable[[GroundMotionModel], GroundMotionModel]

ADJUSTMENTS = ("median_factor", "sigma_factor", "sigma_delta", "total_sigma")
_WEIGHT_TOLERANCE = 1e-3  # three thirds may be written 0.3333


class Composite(GroundMotionModel, ABC):
    """A model that needs what its members need, and has their limits and their cautions."""

    @property
    @abstractmethod
    def members(self) -> tuple[GroundMotionModel, ...]:
        """The models that it is made of."""

    @abstractmethod
    def with_members(self, change: Change) -> "Composite":
        """The same, with each member changed."""

    def _declare(self, **own: Any) -> None:
        members = self.members
        first = members[0]
        vars(self).update(
            name=first.name,
            citation="; ".join(dict.fromkeys(m.citation for m in members if m.citation)),
            needs=tuple(dict.fromkeys(name for m in members for name in m.needs)),
            ranges={name: limits for m in members for name, limits in m.ranges.items()},
            component=shared_component(members),
            measures=tuple(k for k in first.measures if all(k in m.measures for m in members)),
            periods_s=tuple(
                period_s
                for period_s in first.periods_s
                if all(
                    m.periods_s and m.periods_s[0] <= period_s <= m.periods_s[-1] for m in members
                )
            ),
            simulated=any(member.simulated for member in members),
            is_smooth=all(member.is_smooth for member in members),
            allows_float32=all(member.allows_float32 for member in members),
            bridged=any(member.bridged for member in members),
        )
        vars(self).update(own)

    def require_measures(self, imts: Iterable[str | IntensityMeasure]) -> Measures:
        measures = parse_measures(imts)
        with Problems() as problems:
            asked = self._asked_of_members(measures)
            for member in self.members:
                with problems.caught():
                    member.require_measures(asked)
        return measures

    def _asked_of_members(self, imts: Measures) -> Measures:
        return imts

    def caution_outside(self, scenario: Scenario) -> None:
        for member in self.members:
            member.caution_outside(scenario)

    def caution_outside_in_hazard(self, ruptures: Scenario) -> None:
        for member in self.members:
            member.caution_outside_in_hazard(ruptures)

    def caution_of_scatter(self) -> None:
        for member in self.members:
            member.caution_of_scatter()

    def caution_of_assumed(self, scenario: Scenario) -> None:
        for member in self.members:
            member.caution_of_assumed(scenario)


@dataclass(frozen=True)
class Derived(Composite):
    """A model that changes what one other predicts. Of a mixture, it changes each part."""

    base: GroundMotionModel

    @property
    def members(self) -> tuple[GroundMotionModel, ...]:
        return (self.base,)

    def with_members(self, change: Change) -> "Derived":
        return replace(self, base=change(self.base))

    @cached_property
    def parts(self) -> tuple[tuple[float, GroundMotionModel], ...]:
        if len(self.base.parts) == 1:
            return ((1.0, self),)
        return tuple((weight, replace(self, base=part)) for weight, part in self.base.parts)

    def _of_base(self, scenario: Scenario, imts: Measures) -> tuple[Floats, Floats]:
        prediction = self.base.predict(scenario, imts, check=False)
        return prediction.mean, prediction.sigma


@dataclass(frozen=True)
class Adjusted(Derived):
    """A model with its median or its total sigma changed.

    Each of ``changes`` is one of `ADJUSTMENTS` with a number, or with a table by measure that is
    linear in ln T between its periods. ``sigma_delta`` is added in quadrature, with its sign.
    """

    changes: tuple[tuple[str, float | CoefficientTable], ...]

    @classmethod
    def of(cls, base: GroundMotionModel, given: Iterable[tuple[str, Any]]) -> GroundMotionModel:
        """From the names of adjustments, each with a number or a mapping from measures."""
        changes = tuple((name, _amounts(name, value)) for name, value in given)
        return cls(base, changes) if changes else base

    def __post_init__(self) -> None:
        words = (
            listed({name: value if isinstance(value, float) else _by_measure(value)})
            for name, value in self.changes
        )
        self._declare(name=labelled(self.base.name, ", ".join(words)))

    def _asked_of_members(self, imts: Measures) -> Measures:
        for name, value in self.changes:
            for imt in imts:
                if name == "median_factor" and imt.is_intensity:
                    raise InputError(f"{self.name}: {name} has no meaning for {imt}, in degrees")
                if not isinstance(value, float) and not value.covers(imt):
                    raise InputError(f"{self.name}: {name} has no value for {imt}; add one")
        return imts

    def caution_of_scatter(self) -> None:
        if "total_sigma" not in dict(self.changes):
            super().caution_of_scatter()

    def _evaluate_all(self, scenario: Scenario, imts: Measures) -> tuple[Floats, Floats]:
        mean, sigma = self._of_base(scenario, imts)
        for name, value in self.changes:
            amounts = [value if isinstance(value, float) else value.row(imt)[0] for imt in imts]
            amount = down_measures(amounts, mean)
            if name == "median_factor":
                mean += np.log(amount)
            elif name == "sigma_factor":
                sigma *= amount
            elif name == "total_sigma":
                sigma[...] = amount
            else:
                variance = sigma**2 + amount * np.abs(amount)
                if (variance < 0).any():
                    raise InputError(f"{self.name}: {name} takes away more than the whole sigma")
                sigma = np.sqrt(variance)
        return mean, sigma


@dataclass(frozen=True)
class Mixture(Composite):
    """One branch whose probability of exceedance is the weighted mean of those of some models.

    Hazard is summed over its `parts`. Its own prediction has their mean and their variance.
    """

    label: str
    weighted: tuple[tuple[float, GroundMotionModel], ...]

    @classmethod
    def of(cls, weighted: Sequence[tuple[float, GroundMotionModel]]) -> "Mixture":
        """Under a name that lists the models."""
        label = " + ".join(f"{weight:g} {model.name}" for weight, model in weighted)
        return cls(f"({label})", tuple(weighted))

    def __post_init__(self) -> None:
        weights = [weight for weight, _ in self.weighted]
        if min(weights, default=-1) < 0 or abs(sum(weights) - 1) > _WEIGHT_TOLERANCE:
            raise InputError(f"the weights within {self.label} must be 0 or more, and sum to 1")
        self._declare(name=self.label)

    @property
    def members(self) -> tuple[GroundMotionModel, ...]:
        return tuple(model for _, model in self.weighted)

    def with_members(self, change: Change) -> "Mixture":
        return replace(self, weighted=tuple((w, change(model)) for w, model in self.weighted))

    @cached_property
    def parts(self) -> tuple[tuple[float, GroundMotionModel], ...]:
        return tuple(
            (weight * share, part) for weight, model in self.weighted for share, part in model.parts
        )

    def _evaluate_all(self, scenario: Scenario, imts: Measures) -> tuple[Floats, Floats]:
        each = [(w, model.predict(scenario, imts, check=False)) for w, model in self.weighted]
        mean = np.asarray(sum(weight * one.mean for weight, one in each))
        variance = sum(weight * (one.sigma**2 + (one.mean - mean) ** 2) for weight, one in each)
        return mean, np.sqrt(variance)


@dataclass(frozen=True)
class ByMeasure(Composite):
    """One branch that takes each of its measures from a model of its own."""

    chosen: tuple[tuple[IntensityMeasure, GroundMotionModel], ...]

    def __post_init__(self) -> None:
        if not self.chosen:
            raise InputError("name a model for each measure, as in PGA.BooreEtAl2014 = {}")
        self._declare(
            name=f"({', '.join(f'{imt} by {model.name}' for imt, model in self.chosen)})",
            measures=tuple(dict.fromkeys(imt.kind for imt, _ in self.chosen)),
            periods_s=tuple(sorted(imt.period_s for imt, _ in self.chosen if imt.kind == "SA")),
        )

    @property
    def members(self) -> tuple[GroundMotionModel, ...]:
        return tuple(model for _, model in self.chosen)

    def with_members(self, change: Change) -> "ByMeasure":
        return ByMeasure(tuple((imt, change(model)) for imt, model in self.chosen))

    def require_measures(self, imts: Iterable[str | IntensityMeasure]) -> Measures:
        measures = parse_measures(imts)
        models = dict(self.chosen)
        with Problems() as problems:
            for imt in measures:
                with problems.caught():
                    if imt not in models:
                        raise InputError(f"{self.name} has no model for {imt}; name one")
                    models[imt].require_measures([imt])
        return measures

    def _evaluate_all(self, scenario: Scenario, imts: Measures) -> tuple[Floats, Floats]:
        shape = np.broadcast_shapes(*(getattr(scenario, name).shape for name in self.needs))
        mean, sigma = np.empty((2, len(imts), *shape))
        models = dict(self.chosen)
        for index, imt in enumerate(imts):
            prediction = models[imt].predict(scenario, [imt], check=False)
            mean[index], sigma[index] = prediction.mean[0], prediction.sigma[0]
        return mean, sigma


def shared_component(models: Iterable[GroundMotionModel]) -> Component:
    """The averages differ by a few percent, and a mixture of them counts as the geometric mean."""
    components = {model.component for model in models}
    if len(components) == 1:
        return next(iter(components))
    return Component.GEOMETRIC_MEAN if components <= set(AVERAGES) else Component.UNSPECIFIED


def originals(model: GroundMotionModel) -> Iterator[GroundMotionModel]:
    """The model, or those that it is in the end made of."""
    if isinstance(model, Composite):
        for member in model.members:
            yield from originals(member)
    else:
        yield model


def with_originals(model: GroundMotionModel, change: Change) -> GroundMotionModel:
    """The same model, with each of its `originals` changed."""
    if isinstance(model, Composite):
        return model.with_members(lambda member: with_originals(member, change))
    return change(model)


def labelled(name: str, words: str) -> str:
    """A model's name with more in its brackets.

    >>> labelled("CB14", "a=1"), labelled("CB14(a=1)", "b=2")
    ('CB14(a=1)', 'CB14(a=1, b=2)')
    """
    return f"{name[:-1]}, {words})" if name.endswith(")") else f"{name}({words})"


def down_measures(values: Iterable[float], like: Floats) -> Floats:
    """One value for each measure, shaped to broadcast against an array ``[measure, ...]``."""
    return np.reshape(list(values), (-1, *(1,) * (like.ndim - 1)))


def _amounts(name: str, given: Any) -> float | CoefficientTable:
    if isinstance(given, Mapping):
        with located(name):
            imts = tuple(map(IntensityMeasure.parse, given))
        return CoefficientTable(imts, (name,), tuple((_amount(name, v),) for v in given.values()))
    return _amount(name, given)


def _amount(name: str, value: Any) -> float:
    if type(value) not in (int, float) or not np.isfinite(value):
        raise InputError(f"{name} needs a number, or one for each measure as in {{PGA = 0.9}}")
    if value <= 0 and name != "sigma_delta":
        raise InputError(f"{name} must be above 0, not {value:g}")
    return float(value)


def _by_measure(table: CoefficientTable) -> dict[str, float]:
    return {str(imt): row[0] for imt, row in zip(table.imts, table.rows, strict=True)}
