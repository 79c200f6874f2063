"""The distances of ruptures that are listed one by one.

The ruptures of a fault system share their sections. Each section is measured once, and a rupture
takes the least of its sections' distances, and the means of their attitudes by area.
"""

from collections.abc import Collection, Iterator
from functools import cache, cached_property

import numpy as np

from hazard import geodesy
from hazard._errors import InputError
from hazard._units import EARTH_RADIUS_KM, Floats, Integers
from hazard.psha._gc2 import Strands
from hazard.psha._sections import MEASURED, Shape, shape_of
from hazard.sources.composite import PointCloud, Sections, Surface
from hazard.sources.discretisation import Discretisation
from hazard.sources.listed import ListedSource, Rupture, parts_of
from hazard.sources.mesh import nodes_of
from hazard.sources.sources import FaultSource, Source
from hazard.sources.surfaces import ComplexSurface, SimpleSurface

_SECTION_PAIRS_AT_ONCE = 300_000
_ARC_OVER_RRUP = 1.05  # a generous margin, for Rrup is a chord
_BYTES_A_MEMBER = 2000  # roughly, for the strands of each section in each rupture
_ATTITUDES = ("dip_deg", "ztor_km", "width_km")


def is_listed(fault: FaultSource) -> bool:
    """Whether a fault is one of planes or sections, all of which each rupture fills."""
    return fault.characteristic and not isinstance(fault.surface, SimpleSurface | ComplexSurface)


def as_listed(source: Source, steps: Discretisation) -> ListedSource | None:
    """A listed source, or a fault of planes or sections as one rupture of each magnitude."""
    if isinstance(source, ListedSource):
        return source
    if not isinstance(source, FaultSource) or not is_listed(source):
        return None
    ruptures = tuple(
        Rupture(magnitude=size, rake_deg=source.rake_deg, surface=source.surface, annual_rate=rate)
        for size, rate in zip(*source.recurrence.bins(steps), strict=True)
    )
    return ListedSource(name=source.name, ruptures=ruptures, region=source.region)


class ListedRuptures:
    """Arrays over the ruptures of a source."""

    def __init__(self, source: ListedSource, steps: Discretisation) -> None:
        self.source, self._steps = source, steps
        by_identity: dict[int, int] = {}  # spares hashing a section for each rupture that has it
        numbers: dict[Surface | PointCloud, int] = {}
        for rupture in source.ruptures:
            for part in parts_of(rupture.surface):
                if id(part) not in by_identity:
                    by_identity[id(part)] = numbers.setdefault(part, len(numbers))
        self._sections = list(numbers)
        self._members = [
            tuple(by_identity[id(part)] for part in parts_of(rupture.surface))
            for rupture in source.ruptures
        ]
        self.magnitudes = np.array([rupture.magnitude for rupture in source.ruptures], dtype=float)
        self.annual_rates = np.array(source.annual_rates, dtype=float)
        self._shape = cache(self._new_shape)
        self._strands = cache(self._new_strands)
        self._middle = cache(self._new_middle)

    @property
    def nbytes(self) -> int:
        """About how much memory it takes once it has been used."""
        return _BYTES_A_MEMBER * sum(map(len, self._members))

    def require_inputs(self, needed: Collection[str]) -> None:
        """Refuse a section that cannot be meshed, or lacks what a model needs."""
        for number, section in enumerate(self._sections):
            undefined = ["dip_deg"] if np.isnan(self._shape(number).dip_deg) else []
            if isinstance(section, PointCloud):
                undefined += ["rx_km", "ry0_km", "width_km"]
            for name in (name for name in undefined if name in needed):
                raise InputError(
                    f"a gridded surface has no {name}, which a ground-motion model needs; "
                    "give the rupture another kind of surface, or take another model"
                )

    def inputs(
        self, sites: Floats, depths_km: Floats, reach_km: Floats, wanted: Collection[str]
    ) -> Iterator[tuple[Integers, dict[str, Floats]]]:
        """In batches: for each pair within reach its site, in ascending order, and its inputs.

        The input ``rupture`` is the index of the pair's rupture.
        """
        near = [circle.within(sites, _ARC_OVER_RRUP * reach_km.max()) for circle in self._circles]
        is_near = np.array([len(indices) > 0 for indices in near])
        counted = [
            index
            for index in np.flatnonzero((reach_km > 0) & (self.annual_rates > 0))
            if is_near[list(self._members[index])].any()
        ]
        if not counted:
            return
        ruptures, reached = np.array(counted), np.unique(np.concatenate(near))
        traits = self._traits(ruptures)
        at_once = max(_SECTION_PAIRS_AT_ONCE // sum(len(self._members[n]) for n in counted), 1)
        for first in range(0, len(reached), at_once):
            block = reached[first : first + at_once]
            measured = self._distances(ruptures, sites[block], depths_km[block], wanted)
            site, rupture = np.nonzero(reach_km[ruptures] >= measured["rrup_km"].T)
            if not len(site):
                continue
            inputs = {name: values[rupture, site] for name, values in measured.items()}
            inputs |= {name: values[rupture] for name, values in traits.items()}
            repi_km = geodesy.distance_km(inputs.pop("epicentre"), sites[block[site]])
            below_km = inputs["hypo_depth_km"] - depths_km[block[site]]
            shrunk = 1.0 if self._steps.openquake else 1 - below_km / EARTH_RADIUS_KM
            inputs |= {"repi_km": repi_km, "rhypo_km": np.sqrt(repi_km**2 * shrunk + below_km**2)}
            yield block[site], inputs

    @cached_property
    def _circles(self) -> list[geodesy.Circle]:
        return [self._shape(number).circle for number in range(len(self._sections))]

    def _traits(self, indices: Integers) -> dict[str, Floats]:
        ruptures = [self.source.ruptures[index] for index in indices]
        shapes = [self._shape(number) for number in range(len(self._sections))]
        members, starts = self._flat_members(indices)
        areas_km2 = np.array([shape.area_km2 for shape in shapes])[members]
        attitudes = {
            name: np.add.reduceat(
                areas_km2 * np.array([getattr(shape, name) for shape in shapes])[members], starts
            )
            / np.add.reduceat(areas_km2, starts)
            for name in _ATTITUDES
        }
        hypocentres = np.array(
            [
                nodes_of((rupture.hypocentre,))[0]
                if rupture.hypocentre
                else self._middle(self._members[index])
                for index, rupture in zip(indices, ruptures, strict=True)
            ]
        )
        return attitudes | {
            "rupture": indices.astype(float),
            "annual_rate": self.annual_rates[indices],
            "magnitude": self.magnitudes[indices],
            "rake_deg": np.array([rupture.rake_deg for rupture in ruptures], dtype=float),
            "hypo_depth_km": hypocentres[:, 3],
            "epicentre": geodesy.normalised(hypocentres[:, :3]),
        }

    def _flat_members(self, indices: Integers) -> tuple[Integers, Integers]:
        """The sections of these ruptures in one array, and where those of each start."""
        counts = np.array([len(self._members[index]) for index in indices])
        return np.concatenate([self._members[index] for index in indices]), counts.cumsum() - counts

    def _distances(
        self, indices: Integers, sites: Floats, depths_km: Floats, wanted: Collection[str]
    ) -> dict[str, Floats]:
        """Each of `MEASURED`, as ``[rupture, site]``."""
        members, starts = self._flat_members(indices)
        used, rows = np.unique(members, return_inverse=True)
        own = [self._shape(number).distances(sites, depths_km) for number in used.tolist()]
        by_member = {name: np.array([each[name] for each in own])[rows] for name in MEASURED}
        least_km = np.minimum.reduceat(by_member["rrup_km"], starts)
        counts = np.diff(starts, append=len(members))
        is_nearest = by_member["rrup_km"] == np.repeat(least_km, counts, axis=0)
        nearest = np.maximum.reduceat(is_nearest * np.arange(len(members))[:, None], starts)
        result = {name: np.take_along_axis(by_member[name], nearest, axis=0) for name in MEASURED}
        result["rjb_km"] = np.minimum.reduceat(by_member["rjb_km"], starts)
        if "rx_km" in wanted or "ry0_km" in wanted:
            about = cache(lambda number: self._shape(number).top_edge.coordinates(sites))
            for row, index in enumerate(indices):
                if isinstance(self.source.ruptures[index].surface, Sections):
                    parts = self._members[index]
                    sides = self._strands(parts).rx_and_ry0_km(np.array([*map(about, parts)]))
                    result["rx_km"][row], result["ry0_km"][row] = sides
        return result

    def _new_shape(self, number: int) -> Shape:
        return shape_of(self._sections[number], self._steps)

    def _new_strands(self, parts: tuple[int, ...]) -> Strands:
        edges = [self._shape(number).top_edge for number in parts]
        return Strands(edges, from_west=self._steps.openquake)

    def _new_middle(self, parts: tuple[int, ...]) -> Floats:
        """That of the section which is nearest to the middle of them all."""
        shapes = [self._shape(number) for number in parts]
        if len(shapes) == 1:
            return shapes[0].middle
        places = geodesy.unwrapped(geodesy.places(np.concatenate([s.nodes[:, :3] for s in shapes])))
        (west, south), (east, north) = places.min(axis=0), places.max(axis=0)
        centre = geodesy.normalised(geodesy.vectors([(west, north), (east, south)]).sum(axis=0))
        return min(shapes, key=lambda shape: shape.rrup_km(centre)).middle
