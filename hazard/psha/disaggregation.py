"""Which earthquakes cause the hazard at a site (Bazzurro and Cornell 1999)."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hazard import geodesy
from hazard._errors import InputError
from hazard._units import Floats
from hazard.psha import _modes as modes
from hazard.psha._integral import mean_rates
from hazard.psha._pairs import RupturePairs, Ruptures, all_pairs, ruptures_near
from hazard.psha.calculation import Calculation, evenly_weighted
from hazard.psha.logic_tree import LogicTree, ModelBranch
from hazard.psha.sites import Sites
from hazard.sources.sources import Source, at_unit_rate, is_poissonian

MIN_MODE_SHARE = 0.05
_MAX_BINS = 2_000_000
_TRAITS = ("magnitude", "rrup_km", "rjb_km", "hypo_depth_km")

_Parts = Sequence[tuple[slice, Calculation]]


@dataclass(frozen=True)
class Bins:
    """The edges of the bins. What lies beyond the outer edges counts in the outer bins.

    A value on an edge counts in the bin above it. Under OpenQuake's conventions a magnitude
    counts in the bin below.

    Attributes:
        place_count: the number of bins of longitude, and of latitude, that span ``place_span_km``
            about the site. A rupture counts where its nearest point lies.
        epsilon_star: whether a rupture's whole rate goes to the epsilon at which it just reaches
            the level. Otherwise it is shared among all the epsilons that exceed the level.
    """

    magnitude_edges: tuple[float, ...]
    distance_edges_km: tuple[float, ...]
    epsilon_edges: tuple[float, ...]
    place_count: int
    place_span_km: float
    epsilon_star: bool = False

    def __post_init__(self) -> None:
        for edges in (self.magnitude_edges, self.distance_edges_km, self.epsilon_edges):
            if len(edges) < 2 or not (np.diff(edges) > 0).all():
                raise InputError("the edges of bins must ascend, and there must be two or more")
        if self.size > _MAX_BINS:
            raise InputError(f"{self.size} bins are over the limit of {_MAX_BINS}; widen them")

    @property
    def shape(self) -> tuple[int, int, int]:
        """The numbers of bins of magnitude, distance and epsilon."""
        magnitudes, distances = len(self.magnitude_edges) - 1, len(self.distance_edges_km) - 1
        return magnitudes, distances, len(self.epsilon_edges) - 1

    @property
    def size(self) -> int:
        """The number of all bins for one level."""
        return math.prod(self.shape) + self.place_count**2

    def place_edges(self, longitude: float, latitude: float) -> tuple[Floats, Floats]:
        """The edges in longitude and in latitude about a site."""
        span_deg = self.place_span_km / geodesy.KM_PER_DEGREE
        offsets = np.linspace(-0.5, 0.5, self.place_count + 1)
        widened = min(span_deg / max(math.cos(math.radians(latitude)), 1e-9), 360)
        return longitude + widened * offsets, latitude + span_deg * offsets


def even_edges(low: float, high: float, width: float) -> tuple[float, ...]:
    """Whole multiples of a width, from one at or below `low` to one at or above `high`.

    >>> even_edges(4.2, 5.5, 0.5)
    (4.0, 4.5, 5.0, 5.5)
    """
    if not width > 0 or (high - low) / width > _MAX_BINS:
        raise InputError(f"bins {width:g} wide are too many; widen them")
    first = math.floor(low / width + 1e-9)
    last = max(math.ceil(high / width - 1e-9), first + 1)
    return tuple((width * np.arange(first, last + 1.0)).round(9).tolist())


@dataclass(frozen=True)
class Mode:
    """A controlling scenario: a peak of the distribution, with the means of its basin.

    Epsilon is the number of standard deviations by which the level lies above the median. The
    rake is that of the source which contributes most.
    """

    share: float
    magnitude: float
    distance_km: float
    rjb_km: float
    depth_km: float
    epsilon: float
    rake_deg: float
    source: str


@dataclass(frozen=True, eq=False)
class Disaggregation:
    """The mean annual rates of exceedance at one site. Arrays start with ``[measure, target]``.

    Attributes:
        by_scenario: by magnitude, Rrup and epsilon.
        by_place: by longitude and latitude.
        by_source: by the name of each source that contributes.
        means: the mean magnitude, Rrup, Rjb, depth and epsilon.
        modes: for each measure and target, from the largest share down.
    """

    by_scenario: Floats
    by_place: Floats
    by_source: dict[str, Floats]
    means: Floats
    modes: dict[tuple[int, int], list[Mode]]

    @property
    def annual_rate(self) -> Floats:
        """The total."""
        return self.by_place.sum(axis=(2, 3))


def disaggregate(
    calculation: Calculation, sites: Sites, levels: Floats, bins: Bins
) -> Iterator[Disaggregation]:
    """Disaggregate levels ``[site, measure, target]``. One that is NaN or 0 has no hazard."""
    parts = list(_runs_of_measures(calculation))
    sums = [
        _Sums(calculation, parts, sites[index : index + 1], site_levels, bins)
        for index, site_levels in enumerate(levels)
    ]
    for source, weight in source_weights(calculation.tree).items():
        reach = calculation.reach_in(source.region)
        near = ruptures_near([source], sites, reach, calculation.steps)
        if not is_poissonian(source):
            kept = list(near)
            for site_sums in sums:
                site_sums.add_dependent(source, weight, kept)
            continue
        for ruptures in near:
            for site_sums in sums:
                site_sums.add(source, weight, ruptures)
    for site_sums in sums:
        yield site_sums.result()


def controlling_modes(calculation: Calculation, site: Sites, levels: Floats) -> list[list[Mode]]:
    """The modes of one level of each measure at one site, which no choice of bins changes."""
    everything = (-math.inf, math.inf)
    bins = Bins(everything, everything, everything, place_count=1, place_span_km=1.0)
    (result,) = disaggregate(calculation, site, np.reshape(levels, (1, -1, 1)), bins)
    return [result.modes[measure, 0] for measure in range(len(levels))]


def source_weights(tree: LogicTree) -> dict[Source, float]:
    """Each distinct version of a source, and the factor on its rates that gives the tree's mean."""
    weights: dict[Source, float] = defaultdict(float)
    for source, weight in tree.sources():
        unit, factor = at_unit_rate(source)
        weights[unit] += weight * factor
    return weights


def _runs_of_measures(calculation: Calculation) -> Iterator[tuple[slice, Calculation]]:
    """All the measures at once or, where the weights of models differ between them, each alone."""
    for indices, part in evenly_weighted(calculation):
        if len(indices) == len(calculation.imts):
            yield slice(None), part
            continue
        for index, imt, levels in zip(indices, part.imts, part.levels, strict=True):
            yield slice(index, index + 1), replace(part, imts=(imt,), levels=(levels,))


class _Sums:
    """The running sums of one site."""

    def __init__(
        self, calculation: Calculation, parts: _Parts, site: Sites, levels: Floats, bins: Bins
    ) -> None:
        self.calculation, self.parts, self.site, self.bins = calculation, parts, site, bins
        self.intensities = np.where(levels > 0, levels, np.nan)
        self.levels = calculation.on_normal_scale(self.intensities)
        magnitudes, distances, epsilons = bins.shape
        self.by_epsilon = np.zeros((*levels.shape, magnitudes * distances, epsilons, 2))
        self.by_place = np.zeros((*levels.shape, bins.place_count**2))
        self.moments = np.zeros((*levels.shape, math.prod(modes.SHAPE), len(_TRAITS) + 2))
        self.by_source: list[tuple[Source, np.ndarray, Floats]] = []

    def add(self, source: Source, weight: float, ruptures: Ruptures) -> None:
        from hazard.psha._exceedance_kernels import add_contributions

        calculation = self.calculation
        reach = calculation.reach_in(source.region)
        lowest, highest = calculation.scatter.epsilon_range
        before = self.moments[..., 0].copy()
        for pairs in all_pairs(ruptures, self.site, reach, calculation.steps):
            pairs = pairs.flattened()
            if not pairs.annual_rates.size:
                continue
            traits = np.column_stack([pairs.inputs[name][0] for name in _TRAITS])
            indices = self._indices(pairs)
            for measures, part, branch in self._branches(source):
                motion = pairs.predict(branch.model, part, self.site)
                add_contributions(
                    mean=motion.mean[:, 0],
                    sigma=motion.sigma[:, 0],
                    rates=weight * branch.weight * pairs.annual_rates[0],
                    traits=traits,
                    bins=indices,
                    levels=self.levels[measures],
                    lowest=lowest,
                    highest=highest,
                    epsilon_edges=np.array(self.bins.epsilon_edges[1:-1], dtype=float),
                    by_epsilon=self.by_epsilon[measures],
                    by_place=self.by_place[measures],
                    moments=self.moments[measures],
                )
        added = self.moments[..., 0] - before
        if (cells := np.flatnonzero(added.any(axis=(0, 1)))).size:
            self.by_source.append((source, cells, added[..., cells]))

    def add_dependent(self, source: Source, weight: float, sets: Sequence[Ruptures]) -> None:
        """Share the rate of a source that is not Poissonian by its mean numbers of exceedances."""
        own = _Sums(self.calculation, self.parts, self.site, self.intensities, self.bins)
        for ruptures in sets:
            own.add(source, 1.0, ruptures)
        if not own.by_source:
            return
        scale = weight / np.maximum(own.by_place.sum(axis=-1, keepdims=True), 1e-300)
        for measures, part in self.parts:
            scale[measures, :, 0] *= mean_rates(source, part, self.site, self.intensities[measures])
        self.by_epsilon += scale[..., None, None] * own.by_epsilon
        self.by_place += scale * own.by_place
        self.moments += scale[..., None] * own.moments
        self.by_source += [(source, cells, scale * added) for _, cells, added in own.by_source]

    def _branches(self, source: Source) -> Iterator[tuple[slice, Calculation, ModelBranch]]:
        for measures, part in self.parts:
            for branch in part.tree.models[part.tree.region_of(source)]:
                for share, model in branch.model.parts if branch.weight > 0 else ():
                    yield measures, part, ModelBranch(model, branch.weight * share)

    def _indices(self, pairs: RupturePairs) -> np.ndarray:
        magnitude, distance_km = pairs.inputs["magnitude"][0], pairs.inputs["rrup_km"][0]
        offsets = pairs.inputs["east_km"][0], pairs.inputs["north_km"][0]
        longitude, latitude = geodesy.places(geodesy.moved(self.site.points[0], *offsets)).T
        site_longitude = self.site.longitude[0]
        longitude = geodesy.wrapped(longitude, site_longitude)
        meridians, parallels = self.bins.place_edges(site_longitude, self.site.latitude[0])
        nudge = -1e-9 if self.calculation.steps.openquake else 1e-9
        scenario = _bin(self.bins.magnitude_edges, magnitude + nudge) * self.bins.shape[1]
        scenario += _bin(self.bins.distance_edges_km, distance_km)
        place = _bin(meridians, longitude) * self.bins.place_count + _bin(parallels, latitude)
        return np.column_stack([scenario, place, modes.cell_of(magnitude, distance_km)])

    def result(self) -> Disaggregation:
        targets, count = self.levels.shape, self.bins.place_count
        by_source: dict[str, Floats] = defaultdict(lambda: np.zeros(targets))
        for source, _, rates in self.by_source:
            by_source[source.name] += rates.sum(axis=-1)
        totals = self.moments.sum(axis=2)
        return Disaggregation(
            by_scenario=self._by_scenario().reshape(*targets, *self.bins.shape),
            by_place=self.by_place.reshape(*targets, count, count),
            by_source=dict(by_source),
            means=self._means(totals),
            modes={(i, j): self._modes(i, j) for i, j in np.ndindex(*targets)},
        )

    def _means(self, moments: Floats) -> Floats:
        means = moments[..., 1:] / np.where(moments[..., :1] > 0, moments[..., :1], np.nan)
        if self.calculation.scatter.is_absent:
            means[..., -1] = 0
        return means

    def _by_scenario(self) -> Floats:
        exceeding, occurring = np.moveaxis(self.by_epsilon, -1, 0)
        if self.bins.epsilon_star or self.calculation.scatter.is_absent:
            return exceeding
        lowest, highest = self.calculation.scatter.epsilon_range
        edges = np.clip([lowest, *self.bins.epsilon_edges[1:-1], highest], lowest, highest)
        tails = np.array([math.erfc(edge / math.sqrt(2)) for edge in edges])
        tails = (tails - tails[-1]) / (tails[0] - tails[-1])
        within = np.maximum(exceeding - occurring * tails[1:], 0)
        return within + (np.cumsum(occurring, axis=-1) - occurring) * -np.diff(tails)

    def _modes(self, measure: int, target: int) -> list[Mode]:
        moments = self.moments[measure, target]
        total = moments[:, 0].sum()
        if not total > 0:
            return []
        labels = modes.basins(moments[:, 0])
        peaks = []
        for label in np.unique(labels[labels >= 0]):
            inside = labels == label
            sums = moments[inside].sum(axis=0)
            if sums[0] < MIN_MODE_SHARE * total:
                continue
            rates: dict[str, float] = defaultdict(float)
            for source, cells, added in self.by_source:
                rates[source.name] += added[measure, target] @ inside[cells]
            leader = max(
                (source for source, *_ in self.by_source), key=lambda source: rates[source.name]
            )
            magnitude, rrup_km, rjb_km, depth_km, epsilon = self._means(sums).tolist()
            peaks.append(
                Mode(
                    share=float(sums[0] / total),
                    magnitude=magnitude,
                    distance_km=rrup_km,
                    rjb_km=rjb_km,
                    depth_km=depth_km,
                    epsilon=epsilon,
                    rake_deg=float(leader.rake_deg),
                    source=leader.name,
                )
            )
        return sorted(peaks, key=lambda mode: -mode.share)


def _bin(edges: Sequence[float] | Floats, values: Floats) -> np.ndarray:
    return np.searchsorted(edges[1:-1], values, side="right")
