"""The base class of ground-motion models, and what they return."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike

from hazard._cautions import Words, caution
from hazard._errors import InputError, Problems
from hazard._units import Floats
from hazard.gmm._measures import IntensityMeasure, parse_measures
from hazard.gmm._own_inputs import own_inputs
from hazard.gmm._ranges import described, each_limit_passed, limits_passed
from hazard.gmm.cautions import (
    ASSUMED,
    MODEL_COMPONENTS_MIXED,
    MODEL_COMPONENTS_UNLIKE,
    MODEL_FAR_OUT_OF_RANGE,
    MODEL_MODESTLY_EXTRAPOLATED,
    MODEL_OUT_OF_RANGE,
    MODEL_REMARK,
    REMARKS_IN_RUSSIAN,
    SITE_INPUT_ASSUMED,
)
from hazard.gmm.scenario import Scenario, is_further, require_possible

# Results are made in blocks of this size, so that temporaries stay in the cache.
_BLOCK_BYTES = 262_144


class Component(StrEnum):
    """The horizontal component that a model predicts.

    GMRotI50 and RotD50 are medians over all orientations of the two horizontals, and are close to
    their geometric mean. RotD100 is the largest over all orientations.
    """

    GEOMETRIC_MEAN = "geometric mean"
    GMROTI50 = "GMRotI50"
    ROTD50 = "RotD50"
    LARGER = "larger horizontal"
    RANDOM = "random horizontal"
    ROTD100 = "RotD100"
    VERTICAL = "vertical"
    UNSPECIFIED = "unspecified"


# The components whose medians lie within a few percent of one another.
AVERAGES = (Component.GEOMETRIC_MEAN, Component.GMROTI50, Component.ROTD50, Component.RANDOM)


@dataclass(frozen=True, eq=False)
class Prediction:
    """A normal distribution for each measure and scenario, in arrays ``[measure, ...]``.

    ``mean`` is the natural logarithm of the median and ``sigma`` the total standard deviation of
    that logarithm. For MSK both are in degrees of intensity.

    Attributes
    ----------
    imts
        The measures, in the order of the first axis.
    mean, sigma
        The level of epsilon standard deviations is ``exp(mean + epsilon * sigma)``, or for MSK
        ``mean + epsilon * sigma``.
    """

    imts: tuple[IntensityMeasure, ...]
    mean: Floats
    sigma: Floats

    @property
    def median(self) -> Floats:
        """The median of each measure, in its own units."""
        pairs = zip(self.imts, self.mean, strict=True)
        return np.stack([imt.from_normal(mean) for imt, mean in pairs])


class GroundMotionModel:
    """A ground-motion model. A subclass declares the attributes below and defines `evaluate`.

    Attributes
    ----------
    name
        The short name in studies and tables.
    openquake_name
        The same model's name in an OpenQuake logic tree, if it has one.
    citation
        Where it was published.
    needs
        Exactly the fields of `Scenario` that it reads.
    ranges
        The lowest and highest value that it vouches for, by field.
    component
        The horizontal component that it predicts.
    measures
        Which of PGA, PGV, SA and MSK it predicts.
    periods_s
        The periods of SA, ascending. Any period between the first and last is allowed.
    remark
        A limit that holds for every use, and is given with the cautions on range.
    simulated
        Whether it was fitted to motions that Shelfquake simulated.
    is_smooth
        False if the median has steps in distance or depth. Hazard then takes no short cut that
        interpolates between ruptures.
    allows_float32
        Whether its equations hold in single precision. If all inputs are so, they then run in it.
    bridged
        Whether OpenQuake computes it, or a part of it.
    """

    name: str = ""
    openquake_name: str = ""
    citation: str = ""
    needs: tuple[str, ...] = ()
    ranges: Mapping[str, tuple[float, float]] = MappingProxyType({})
    component: Component = Component.UNSPECIFIED
    measures: tuple[str, ...] = ()
    periods_s: tuple[float, ...] = ()
    remark: str = ""
    simulated: bool = False
    is_smooth: bool = True
    allows_float32: bool = False
    bridged: bool = False

    @property
    def parts(self) -> tuple[tuple[float, "GroundMotionModel"], ...]:
        """The weighted normal distributions of which it is a mixture: as a rule, itself alone."""
        return ((1.0, self),)

    def evaluate(self, scenario: Scenario, imt: IntensityMeasure) -> tuple[ArrayLike, ArrayLike]:
        """The natural logarithm of the median, and its standard deviation, for one measure.

        The fields named in ``needs`` arrive as float arrays that broadcast together. Each call
        has copies of its own, and may change them.
        """
        raise NotImplementedError

    def predict(
        self, scenario: Scenario, imts: Iterable[str | IntensityMeasure], *, check: bool = True
    ) -> Prediction:
        """The distribution of each measure, on the broadcast shape of the needed inputs.

        Impossible inputs are refused and those outside ``ranges`` draw a caution, unless
        ``check`` is false.

        Parameters
        ----------
        scenario
            The earthquakes and sites. It must hold the fields that are named in ``needs``.
        imts
            Names such as ``"PGA"``, ``"PGV"``, ``"SA(0.2)"`` or ``"MSK"``, or parsed measures.

        Returns
        -------
        Prediction
            Arrays ``[measure, ...]``. Medians are in g for PGA and SA, and in cm/s for PGV.
        """
        measures = self.require_measures(imts)
        inputs = self._inputs(scenario)
        if check:
            self._check(scenario)
            self.caution_of_scatter()
        shape = np.broadcast_shapes(*(values.shape for values in inputs.values()))
        rank = max(len(shape), 1)
        padded = {name: np.array(values, ndmin=rank, copy=None) for name, values in inputs.items()}
        mean = np.empty((len(measures), *(shape or (1,))), self._precision(scenario))
        sigma = np.empty_like(mean)
        for block in _blocks(mean.shape[1:], _BLOCK_BYTES // (len(measures) * mean.itemsize)):
            part = Scenario.of({name: _cut(values, block) for name, values in padded.items()})
            place = (slice(None), *block)
            mean[place], sigma[place] = self._evaluate_all(part, measures)
        result_shape = (len(measures), *shape)
        return Prediction(measures, mean.reshape(result_shape), sigma.reshape(result_shape))

    def median(self, scenario: Scenario, imts: Iterable[str | IntensityMeasure]) -> Floats:
        """The medians of `predict`, for a use on which the model's scatter has no bearing."""
        self._check(scenario)
        return self.predict(scenario, imts, check=False).median

    def require_measures(
        self, imts: Iterable[str | IntensityMeasure]
    ) -> tuple[IntensityMeasure, ...]:
        """The measures, parsed. One that the model cannot predict is an `InputError`."""
        measures = parse_measures(imts)
        if not measures:
            raise InputError("no intensity measure is named; give one, such as PGA")
        with Problems() as problems:
            for imt in measures:
                if imt.kind not in self.measures:
                    offered = ", ".join(self.measures)
                    problems.add(f"{self.name} does not predict {imt}; it predicts {offered}")
                elif imt.kind == "SA" and not (
                    self.periods_s[0] <= imt.period_s <= self.periods_s[-1]
                ):
                    problems.add(
                        f"{imt} is outside the periods of {self.name}, {self.periods_s[0]:g} to "
                        f"{self.periods_s[-1]:g} s; drop that period or choose another model"
                    )
        return measures

    def caution_outside(self, scenario: Scenario) -> None:
        """Give one caution, of the first weight, if the inputs that are present leave the range."""
        self._caution_for_every_use()
        if limits := limits_passed(self.ranges, scenario):
            caution(MODEL_OUT_OF_RANGE, model=self.name, limits=limits)

    def caution_outside_in_hazard(self, ruptures: Scenario) -> None:
        """Give a caution if some of the many ruptures that make up a hazard leave the range.

        A modest extrapolation is a remark, whose text is the same whichever limit is passed, so
        that all the blocks of a map say it once. A farther one is of the first weight, and each
        limit is told apart, since blocks pass them in any combination. A subclass that
        has its own `caution_outside` keeps it here too.
        """
        if type(self).caution_outside is not GroundMotionModel.caution_outside:
            self.caution_outside(ruptures)
            return
        self._caution_for_every_use()
        if limits := each_limit_passed(self.ranges, ruptures, with_margins=True):
            for limit in limits:
                caution(MODEL_FAR_OUT_OF_RANGE, model=self.name, limits=limit)
        elif limits_passed(self.ranges, ruptures):
            caution(MODEL_MODESTLY_EXTRAPOLATED, model=self.name, ranges=described(self.ranges))

    def caution_of_scatter(self) -> None:
        """Give a caution if the standard deviations, which are about to be used, are doubtful."""

    def caution_of_assumed(self, scenario: Scenario) -> None:
        """Give a caution for each input of the site that it needs, and that is unknown."""
        for name in ASSUMED:
            if name in self.needs and np.isnan(getattr(scenario, name)).any():
                caution(SITE_INPUT_ASSUMED, name=name, assumed=ASSUMED[name])

    def _check(self, scenario: Scenario) -> None:
        inputs = self._inputs(scenario)
        with Problems() as problems:
            for name, values in inputs.items():
                with problems.caught():
                    require_possible(name, values)
        self.caution_outside(scenario)
        self.caution_of_assumed(scenario)

    def _caution_for_every_use(self) -> None:
        if self.remark:
            remark = Words(self.remark, REMARKS_IN_RUSSIAN.get(self.remark, self.remark))
            caution(MODEL_REMARK, model=self.name, remark=remark)

    def _inputs(self, scenario: Scenario) -> dict[str, Floats]:
        missing = [name for name in self.needs if getattr(scenario, name) is None]
        if missing:
            raise InputError(f"{self.name} needs {', '.join(missing)}; add that to the scenario")
        dtype = self._precision(scenario)
        return {name: _as_array(name, getattr(scenario, name), dtype) for name in self.needs}

    def _precision(self, scenario: Scenario) -> type[np.floating]:
        dtypes = (getattr(getattr(scenario, name), "dtype", None) for name in self.needs)
        is_single = self.allows_float32 and all(dtype == np.float32 for dtype in dtypes)
        return np.float32 if is_single else np.float64

    def _evaluate_all(
        self, scenario: Scenario, imts: tuple[IntensityMeasure, ...]
    ) -> tuple[Floats, Floats]:
        shape = np.broadcast_shapes(*(getattr(scenario, name).shape for name in self.needs))
        mean = np.empty((len(imts), *shape))
        sigma = np.empty_like(mean)
        for index, imt in enumerate(imts):
            with own_inputs(scenario, self.needs, self.name or type(self).__name__) as own:
                mean[index], sigma[index] = self.evaluate(own, imt)
        return mean, sigma


def caution_mixed_components(models: Sequence[GroundMotionModel]) -> None:
    """Give a caution if models of unlike components share a logic tree.

    Parameters
    ----------
    models
        The models whose hazard is to be averaged. Those of unspecified component are passed over.
    """
    larger = sorted({model.name for model in models if model.component == Component.LARGER})
    average = sorted({model.name for model in models if model.component in AVERAGES})
    if larger and average:
        caution(MODEL_COMPONENTS_MIXED, larger=", ".join(larger), average=", ".join(average))
    for apart in (Component.VERTICAL, Component.ROTD100):
        these = sorted({model.name for model in models if model.component == apart})
        if these and (others := ", ".join([*larger, *average])):
            caution(MODEL_COMPONENTS_UNLIKE, component=apart, these=", ".join(these), others=others)


def _as_array(name: str, given: ArrayLike, dtype: type[np.floating]) -> Floats:
    if is_further(name) and np.asarray(given).dtype.kind in "US":
        return np.asarray(given)
    values = np.asarray(given, dtype=dtype)
    return np.nan_to_num(values) if name in ASSUMED else values


def _blocks(shape: tuple[int, ...], limit: int) -> Iterator[tuple[slice, ...]]:
    """Slices that cover an array in pieces of about ``limit`` values."""
    if math.prod(shape) <= max(limit, 1):
        yield (slice(None),) * len(shape)
        return
    step = max(limit // math.prod(shape[1:]), 1)
    for start in range(0, shape[0], step):
        for inner in _blocks(shape[1:], limit):
            yield (slice(start, start + step), *inner)


def _cut(values: Floats, block: tuple[slice, ...]) -> Floats:
    """One block of an input, which keeps its axes of length one."""
    sizes = zip(block, values.shape, strict=True)
    return values[tuple(piece if size > 1 else slice(None) for piece, size in sizes)]
