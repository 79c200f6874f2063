"""The places for which hazard is computed."""

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hazard import geodesy
from hazard._cautions import collected_cautions
from hazard._checks import require_between, require_positive
from hazard._errors import InputError, Problems
from hazard._units import Floats, Integers
from hazard.gmm import GroundMotionModel, Scenario
from hazard.gmm.scenario import CATEGORIES, SITE_PREFIX, is_further, require_possible
from hazard.sources.polygon import Polygon

MAX_SITES = 2_000_000
VS30_RANGE_M_S = (50, 5000)
GROUND = ("vs30_m_s", "vs30_measured", "z1_m", "z2p5_km")
_POSITION = {"site_longitude": "longitude", "site_latitude": "latitude", "site_depth": "depth_km"}


@dataclass(frozen=True, eq=False)
class Sites:
    """Arrays over sites, with the ground beneath each as in `hazard.gmm.Scenario`.

    `depth_km` is a site's depth below the level from which the depths of sources count.
    `others` holds any further inputs of models, under their names in a model's ``needs``.

    `Sites.at` makes and checks them. Indexing by a slice or an array of indices gives some of them.
    """

    names: NDArray[Any]
    longitude: Floats
    latitude: Floats
    vs30_m_s: Floats
    vs30_measured: Floats
    z1_m: Floats
    z2p5_km: Floats
    depth_km: Floats
    others: Mapping[str, NDArray[Any]] = field(default_factory=dict)

    @classmethod
    def at(
        cls,
        places: ArrayLike,
        vs30_m_s: ArrayLike = 760.0,
        vs30_measured: ArrayLike = False,
        z1_m: ArrayLike = np.nan,
        z2p5_km: ArrayLike = np.nan,
        names: ArrayLike | None = None,
        depth_km: ArrayLike = 0.0,
        **others: ArrayLike,
    ) -> "Sites":
        """Sites at pairs of longitude and latitude. Without names they are numbered from 1.

        Each argument of the ground is one value for all sites, or one for each.

        Parameters
        ----------
        places
            Longitude and latitude in degrees, as ``[site, 2]``.
        vs30_m_s
            The mean shear-wave velocity of the top 30 m, from 50 to 5000 m/s.
        vs30_measured
            True if it was measured, false if it was inferred.
        z1_m, z2p5_km
            The depths to Vs = 1 and 2.5 km/s. For NaN each model takes its own estimate.
        depth_km
            Below the level from which the depths of sources count; negative on a mountain.
        **others
            ``backarc`` and ``region``, which are NaN where unknown, and any further input that a
            model needs, such as ``site_xvf``.
        """
        pairs = np.asarray(places, dtype=float).reshape(-1, 2)
        _require_countable(len(pairs))
        geodesy.require_places(pairs)
        require_between(*VS30_RANGE_M_S, vs30_m_s=vs30_m_s)
        ground = {
            name: np.broadcast_to(np.asarray(values, dtype=float), len(pairs))
            for name, values in zip(GROUND, (vs30_m_s, vs30_measured, z1_m, z2p5_km), strict=True)
        }
        further = {name: _of_each(name, values, len(pairs)) for name, values in others.items()}
        for name, values in (ground | further).items():
            require_possible(name, values)
        labels = np.arange(1, len(pairs) + 1) if names is None else np.asarray(names, dtype=str)
        require_between(-9, 12, depth_km=depth_km)
        depths_km = np.broadcast_to(np.asarray(depth_km, dtype=float), len(pairs))
        return cls(
            names=labels,
            longitude=pairs[:, 0],
            latitude=pairs[:, 1],
            depth_km=depths_km,
            others=further,
            **ground,
        )

    def __len__(self) -> int:
        return len(self.names)

    def __getitem__(self, which: slice | Integers) -> "Sites":
        arrays = (getattr(self, each.name)[which] for each in fields(self) if each.name != "others")
        others = {name: values[which] for name, values in self.others.items()}
        return Sites(*arrays, others=others)  # type: ignore[misc]

    @cached_property
    def points(self) -> Floats:
        """Their unit vectors."""
        return geodesy.vectors(np.column_stack([self.longitude, self.latitude]))

    @cached_property
    def frames(self) -> Floats:
        """The directions east, north and up at each."""
        return geodesy.frames(self.points)

    def ground(self, which: Integers, needs: Iterable[str] = GROUND) -> dict[str, Floats]:
        """What models need of these sites. What all share stays one value, which saves work."""
        return {
            name: values[:1] if name in self._shared else values[which]
            for name in of_sites(needs)
            for values in [self._input(name)]
        }

    def _input(self, name: str) -> Floats:
        if name in self.others:
            return self.others[name]
        if name in CATEGORIES:
            return np.broadcast_to(np.nan, len(self))
        if is_further(name) and name not in _POSITION:
            raise InputError(f"the sites have no {name.removeprefix(SITE_PREFIX)}; give it")
        return np.asarray(getattr(self, _POSITION.get(name, name)))

    @cached_property
    def _shared(self) -> set[str]:
        names = (*GROUND, *CATEGORIES, *_POSITION, *self.others)
        return {name for name in names if len(np.unique(self._input(name))) == 1}


def of_sites(needs: Iterable[str]) -> list[str]:
    """Those of the inputs of models that belong to a site."""
    known = (*GROUND, *CATEGORIES, *_POSITION)
    return [name for name in dict.fromkeys(needs) if name in known or is_further(name)]


def further_needs(models: Iterable[GroundMotionModel]) -> dict[str, str]:
    """What the models need of a site besides its place and `GROUND`, each with one that does."""
    return {
        name: model.name
        for model in models
        for name in of_sites(model.needs)
        if name not in (*GROUND, *_POSITION)
    }


def require_inputs(sites: Sites, models: Collection[GroundMotionModel]) -> None:
    """Refuse sites that lack an input which a model cannot do without."""
    with Problems() as problems:
        for name, model_name in further_needs(models).items():
            if is_further(name) and name not in sites.others:
                column = name.removeprefix(SITE_PREFIX)
                problems.add(
                    f"{model_name} needs {column} at each site; add that column to a table of sites"
                )
    with collected_cautions():
        caution_of_assumed(sites, models)


def caution_of_assumed(sites: Sites, models: Iterable[GroundMotionModel]) -> None:
    """Say which inputs of the models are assumed at some of the sites."""
    for model in models:
        model.caution_of_assumed(Scenario.of(sites.ground(np.arange(len(sites)), model.needs)))


def _of_each(name: str, given: ArrayLike, count: int) -> NDArray[Any]:
    if name not in CATEGORIES and not is_further(name):
        raise TypeError(f"Sites.at() got an unexpected keyword argument {name!r}")
    is_text = is_further(name) and np.asarray(given).dtype.kind in "USO"
    return np.broadcast_to(np.asarray(given, dtype=str if is_text else float), count)


def _require_countable(count: float) -> None:
    if count > MAX_SITES:
        raise InputError(
            f"{count:.0f} sites are over the limit of {MAX_SITES}; space them wider or split them"
        )
    if not count:
        raise InputError("there are no sites; add some, or space them closer")


def grid_in(polygon: Polygon, spacing_km: float) -> Floats:
    """The places inside a polygon of a longitude-latitude grid, square at its middle latitude."""
    import shapely

    require_positive(spacing_km=spacing_km)
    _require_countable(max(polygon.area_km2 / spacing_km**2 * 0.9, 1))
    outline = geodesy.unwrapped(polygon.outline)
    (west, south), (east, north) = outline.min(axis=0), outline.max(axis=0)
    holes = [(np.array(hole) - (west, -90)) % 360 + (west, -90) for hole in polygon.holes]
    shape = shapely.Polygon(outline, holes)
    shapely.prepare(shape)
    step_deg = spacing_km / geodesy.KM_PER_DEGREE
    longitudes = _centred(west, east, step_deg / math.cos(math.radians((south + north) / 2)))
    rows = []
    for latitude in _centred(south, north, step_deg):
        inside = longitudes[shapely.intersects_xy(shape, longitudes, latitude)]
        rows.append(np.column_stack([geodesy.wrapped(inside), np.full(len(inside), latitude)]))
    return np.concatenate(rows).round(6)


def _centred(low: float, high: float, step: float) -> Floats:
    count = int((high - low) / step) + 1
    return (low + high) / 2 + step * (np.arange(count) - (count - 1) / 2)


def along_route(line: geodesy.Line, spacing_km: float) -> tuple[Floats, Floats]:
    """Places at equal steps along a route and at its end, and their distances from its start.

    >>> along_route(((0, 0), (0.2, 0)), 10)[1].round(1).tolist()
    [0.0, 10.0, 20.0, 22.2]
    """
    require_positive(spacing_km=spacing_km)
    if len(set(line)) < 2:
        raise InputError("a route needs at least two different points")
    geodesy.require_places(line)
    corners = geodesy.vectors(line)
    corner_km = np.append(0, np.cumsum(geodesy.distance_km(corners[:-1], corners[1:])))
    _require_countable(corner_km[-1] / spacing_km)
    chainage_km = np.append(np.arange(0, corner_km[-1] - 1e-3, spacing_km), corner_km[-1])
    position = np.interp(chainage_km, corner_km, np.arange(len(corners)))
    return geodesy.places(geodesy.along(corners, position)).round(6), chainage_km
