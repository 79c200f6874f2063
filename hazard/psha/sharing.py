"""Faults and their background share the magnitudes, so that no earthquake is counted twice.

A fault has the large earthquakes near it, and the background has the rest. This is the practice
of GEM's model-building toolkit, whose threshold is also the default here.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from hazard import geodesy
from hazard._units import Booleans, Floats
from hazard.psha.logic_tree import LogicTree, SourceModel
from hazard.sources import traces
from hazard.sources.buffers import ANY_MAGNITUDE, FaultBuffer, magnitude_bands
from hazard.sources.discretisation import Discretisation
from hazard.sources.recurrence import CHARACTERISTIC_WIDTH, Density, RateTable, Recurrence
from hazard.sources.sources import (
    AreaSource,
    FaultSource,
    PointSource,
    Source,
    recurrences_of,
)

_TRACE_STEP_KM = 2.0
_COVERED = 0.5  # of its trace: a fault with less in written backgrounds keeps its small earthquakes
_FOCUS_KM = 15.0  # half the diagonal of a coarse grid of foci
_BELOW_KM = 10.0  # hypocentres that lie farther under a fault are of another layer, such as a slab
_HALF_BIN = 0.05  # what a magnitude of a table stands for, on each side

Background = AreaSource | PointSource
_ByAlternative = Sequence[Sequence[Sequence[Background]]]  # by choice, and then so


@dataclass(frozen=True, kw_only=True)
class Sharing:
    """Which sources share, and where the line between them runs.

    A mapped fault shares with every background, and a fitted background with every fault. Two
    sources that were both written by hand are left as they are. So are lists of ruptures and
    groups, whose probabilities cannot be cut at a magnitude.

    Attributes:
        buffer_km: about the surface projection. It covers the errors of epicentres and of dips.
    """

    mapped_faults: frozenset[str] = frozenset()
    fitted_backgrounds: frozenset[str] = frozenset()
    threshold_magnitude: float = 6.5
    buffer_km: float = 10.0

    def applied_to(self, tree: LogicTree, steps: Discretisation) -> LogicTree:
        """The tree in which mapped faults start at their thresholds, and backgrounds give way."""
        if not self.mapped_faults and not self.fitted_backgrounds:
            return tree
        models = tuple(self._shared(model, steps) for model in tree.source_models)
        return replace(tree, source_models=models)

    def _shared(self, model: SourceModel, steps: Discretisation) -> SourceModel:
        starts: dict[str, float] = {}
        backgrounds = [
            [[s for s in option.sources if isinstance(s, Background)] for option in choice]
            for choice in model.all_choices
        ]

        def raised(source: Source) -> Iterator[Source]:
            if isinstance(source, FaultSource) and source.name in self.mapped_faults:
                assert isinstance(source.recurrence, Density)
                if source.name not in starts:
                    starts[source.name] = self._threshold(source, backgrounds)
                yield replace(source, recurrence=source.recurrence.starting_at(starts[source.name]))
            else:
                yield source

        with_thresholds = model.with_each(raised)
        buffers = {
            self._buffer(source): source.name in self.mapped_faults
            for source in with_thresholds.versions()
            if isinstance(source, FaultSource) and self.buffer_km and _is_active(source)
        }

        def trimmed(source: Source) -> Iterator[Source]:
            if not isinstance(source, Background):
                yield source
                return
            is_fitted = source.name in self.fitted_backgrounds
            own = [buffer for buffer, is_mapped in buffers.items() if is_mapped or is_fitted]
            yield _giving_way(source, tuple(b for b in own if overlaps(source, b)), steps)

        return with_thresholds.with_each(trimmed)

    def _threshold(self, fault: FaultSource, backgrounds: _ByAlternative) -> float:
        """Lower than the usual one wherever that would leave magnitudes to no source.

        A short fault keeps its top half unit, which has most of its moment.
        """
        lowest, highest = magnitude_limits(fault.recurrence)
        everything = FaultBuffer(fault.surface, self.buffer_km, min_magnitude=0.0)
        marks = traces.evenly_along(fault.outline, _TRACE_STEP_KM)
        covered, tops = np.zeros(len(marks), dtype=bool), []
        for choice in backgrounds:
            by_alternative = np.zeros((len(choice), len(marks)), dtype=bool)
            for cover, sources in zip(by_alternative, choice, strict=True):
                for source in (source for source in sources if overlaps(source, everything)):
                    inside = _covers(source, marks)
                    # A catalogue's region is drawn about the sites, so what leaves it is far off.
                    cover |= inside.any() if source.name in self.fitted_backgrounds else inside
                    tops.append(max(magnitude_limits(law)[1] for law in recurrences_of(source)))
            covered |= by_alternative.all(axis=0)
        if covered.mean() < _COVERED:
            return lowest
        top_half = round(highest - CHARACTERISTIC_WIDTH, 6)
        return max(min(self.threshold_magnitude, top_half, *tops), lowest)

    def _buffer(self, fault: FaultSource) -> FaultBuffer:
        """Larger earthquakes than a short fault can hold stay with the background."""
        lowest, highest = magnitude_limits(fault.recurrence)
        is_short = highest < self.threshold_magnitude + CHARACTERISTIC_WIDTH - 1e-6
        top = highest if is_short else ANY_MAGNITUDE
        return FaultBuffer(fault.surface, self.buffer_km, lowest, top)


def magnitude_limits(law: Recurrence) -> tuple[float, float]:
    """The magnitudes between which a law has earthquakes."""
    if isinstance(law, Density):
        return law.min_magnitude, law.max_magnitude
    active = [size for size, rate in zip(law.magnitudes, law.annual_rates, strict=True) if rate]
    lowest = min(active, default=law.max_magnitude)
    return round(lowest - _HALF_BIN, 6), round(law.max_magnitude + _HALF_BIN, 6)


def overlaps(source: Background, buffer: FaultBuffer) -> bool:
    """Whether some earthquakes of a source have the depth, magnitude and place of a buffer."""
    style = source.style
    depth_km = np.dot(style.depths_km, style.depth_weights)
    if depth_km > buffer.nodes[..., 3].max() + _BELOW_KM:
        return False

    def has_magnitudes(law: Recurrence) -> bool:
        lowest, highest = magnitude_limits(law)
        return lowest < buffer.max_magnitude and highest > buffer.min_magnitude

    if isinstance(source, PointSource):
        inside = np.flatnonzero(buffer.holds(geodesy.vectors(source.epicentres)))
        return any(has_magnitudes(source.recurrences[index]) for index in inside)
    polygon, reach_km = source.polygon, buffer.circle.radius_km + source.blur_km
    is_near = polygon.circle.within(buffer.circle.centre[None], reach_km).size
    if not (is_near and has_magnitudes(source.recurrence)):
        return False
    return bool(shapely.dwithin(polygon.shape, buffer.shape(polygon.mapped), source.blur_km))


def _is_active(fault: FaultSource) -> bool:
    law = fault.recurrence
    return bool(law.annual_rate if isinstance(law, Density) else any(law.annual_rates))


def _covers(source: Background, marks: Floats) -> Booleans:
    if isinstance(source, AreaSource):
        return source.polygon.holds(marks)
    from scipy.spatial import KDTree

    chords, _ = KDTree(geodesy.vectors(source.epicentres)).query(marks)
    return np.degrees(chords) * geodesy.KM_PER_DEGREE < _FOCUS_KM


def _giving_way(
    source: Background, buffers: Sequence[FaultBuffer], steps: Discretisation
) -> Source:
    if not buffers:
        return source
    if isinstance(source, AreaSource):
        return replace(source, buffers=tuple(buffers))
    bands = list(magnitude_bands(buffers, geodesy.vectors(source.epicentres)))
    laws = list(source.recurrences)
    for index in np.flatnonzero(~np.all([keeps for *_, keeps in bands], axis=0)):
        kept = [
            laws[index].bins_between(low, high, steps) for low, high, keeps in bands if keeps[index]
        ]
        magnitudes, rates = np.concatenate(kept, axis=1).tolist()
        least = float(laws[index].bins(steps)[0].min())
        laws[index] = RateTable(tuple(magnitudes or [least]), tuple(rates or [0.0]))
    return replace(source, recurrences=tuple(laws))
