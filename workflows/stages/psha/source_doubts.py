"""Where a source model of faults and a background may lose earthquakes, or count them twice."""

from collections import defaultdict

import numpy as np

from hazard import geodesy
from hazard._cautions import caution, first_few
from hazard._units import EARTH_RADIUS_KM, Booleans, Floats
from hazard.psha import Calculation, LogicTree, Sites
from hazard.psha.disaggregation import source_weights
from hazard.psha.sharing import Background, Sharing, magnitude_limits
from hazard.psha.source_rates import rates_above
from hazard.sources import AreaSource, FaultSource
from hazard.sources.buffers import FaultBuffer
from hazard.sources.sources import recurrences_of
from workflows.stages.psha.background import BACKGROUND
from workflows.stages.psha.source_cautions import (
    DOMAINS_IN_BACKGROUND,
    FAULTS_STARVED,
    OBSERVED_BEYOND_SOURCES,
    SITES_NEAR_BORDER,
    SITES_OUTSIDE,
)

_OVERLAP = 0.05  # of the smaller domain; less is a border drawn twice
_OTHER_LAYER_KM = 20.0  # between mean depths
_NEAR_KM = 30.0  # most of the PGA hazard of even seismicity comes from within this
_BEARINGS = np.radians(np.arange(0, 360, 45))
_THIN = 0.2  # laws and catalogues often differ threefold
_ROUNDING = 0.05  # of a magnitude


def caution_if_exceeded(tree: LogicTree, observed: float) -> None:
    """Warn if the catalogue has a larger earthquake than any source can give."""
    laws = (law for source, _ in tree.sources() for law in recurrences_of(source))
    if (largest := max(law.max_magnitude for law in laws)) < observed - _ROUNDING:
        caution(OBSERVED_BEYOND_SOURCES, observed=observed, largest=largest)


def caution_if_starved(
    whole: Calculation, shared: LogicTree, sharing: Sharing, sites: Sites
) -> None:
    """Name the faults beside the sites whose moderate earthquakes the background hardly replaces.

    `whole` is the calculation before the sources share the magnitudes, and `shared` the tree after.
    """
    starts = {
        source.name: magnitude_limits(source.recurrence)[0]
        for source in source_weights(shared)
        if isinstance(source, FaultSource) and source.name in sharing.mapped_faults
    }
    weights = source_weights(whole.tree)
    backgrounds = {s: weight for s, weight in weights.items() if isinstance(s, Background)}
    names = []
    for fault, weight in weights.items():
        if not (isinstance(fault, FaultSource) and fault.name in starts and backgrounds):
            continue
        lowest = min(magnitude_limits(law)[0] for s in backgrounds for law in recurrences_of(s))
        band = np.array([max(magnitude_limits(fault.recurrence)[0], lowest), starts[fault.name]])
        beside = FaultBuffer(fault.surface, sharing.buffer_km, min_magnitude=0.0)
        if band[0] >= band[1] or not beside.holds(sites.points).any():
            continue
        implied = weight * rates_above(fault, band, whole.steps) @ [1, -1]
        supplied = sum(
            share * rates_above(source, band, whole.steps, [beside]) @ [1, -1]
            for source, share in backgrounds.items()
        )
        if supplied < _THIN * implied:
            names.append(f"{fault.name} {supplied / implied:.0%}")
    if names:
        caution(FAULTS_STARVED, names=first_few(names))


def caution_of_cover(tree: LogicTree, fitted: frozenset[str], sites: Sites) -> None:
    """Name the sites that lie outside the background, or just inside it."""
    domains = [source for source in source_weights(tree) if isinstance(source, AreaSource)]
    outside = ~_is_covered(sites.points, domains, fitted)
    offsets = np.column_stack([np.sin(_BEARINGS), np.cos(_BEARINGS)]) * _NEAR_KM / EARTH_RADIUS_KM
    ring = sites.points[:, None] + offsets @ geodesy.frames(sites.points)[:, :2]
    near = ~_is_covered(ring.reshape(-1, 3), domains, fitted).reshape(len(sites), -1).all(axis=1)
    if names := sites.names[outside].astype(str).tolist():
        caution(SITES_OUTSIDE, count=len(names), names=first_few(names))
    if names := sites.names[near & ~outside].astype(str).tolist():
        caution(SITES_NEAR_BORDER, count=len(names), km=_NEAR_KM, names=first_few(names))


def _is_covered(points: Floats, domains: list[AreaSource], fitted: frozenset[str]) -> Booleans:
    """Smoothed seismicity and zones are alternatives, so each must hold a point."""
    held: dict[str, Booleans] = defaultdict(lambda: np.zeros(len(points), bool))
    for source in domains:
        kind = "zones" if source.name != BACKGROUND else "smoothed"
        held[kind if source.name in fitted else ""] |= source.polygon.holds(points)
    by_others = held.pop("", False)
    return np.logical_and.reduce([inside | by_others for inside in held.values()])


def caution_of_overlaps(tree: LogicTree, fitted: frozenset[str]) -> None:
    """Name the written domains that have the background's earthquakes again."""
    names = set()
    for model in tree.source_models:
        domains = [s for s in dict.fromkeys(model.versions()) if isinstance(s, AreaSource)]
        names |= {
            written.name
            for written in domains
            if written.name not in fitted
            and any(_coincide(written, own) for own in domains if own.name in fitted)
        }
    if names:
        caution(DOMAINS_IN_BACKGROUND, names=first_few(sorted(names)))


def _coincide(first: AreaSource, second: AreaSource) -> bool:
    """Whether two domains have earthquakes of the same magnitudes, depths and places."""
    lows, highs = zip(*(magnitude_limits(each.recurrence) for each in (first, second)), strict=True)
    depths_km = [np.dot(each.style.depths_km, each.style.depth_weights) for each in (first, second)]
    smaller_km2 = min(first.polygon.area_km2, second.polygon.area_km2)
    return bool(
        max(lows) < min(highs)
        and np.ptp(depths_km) < _OTHER_LAYER_KM
        and first.polygon.shared_area_km2(second.polygon) > _OVERLAP * smaller_km2
    )
