"""The kinds of source: foci, domains and lineaments."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from hazard import geodesy
from hazard._checks import require_between, require_positive
from hazard._errors import InputError
from hazard._units import Floats
from hazard.sources.buffers import FaultBuffer
from hazard.sources.discretisation import Discretisation
from hazard.sources.polygon import Polygon
from hazard.sources.recurrence import Density, Recurrence
from hazard.sources.scaling import area_relation
from hazard.sources.surfaces import Surface, require_layer

_BLUR_SIGMAS = 6  # holds the corners of a square kernel that is cut at four deviations


def require_unit_sum(weights: Iterable[float], of_what: str) -> None:
    """Refuse weights that are negative or do not sum to 1."""
    values = list(weights)
    require_between(0, 1, **{f"each weight of {of_what}": values})
    if not math.isclose(sum(values), 1, abs_tol=1e-5):
        raise InputError(f"the weights of {of_what} sum to {sum(values):.6g}; make them sum to 1")


@dataclass(frozen=True)
class Scaling:
    """The size of ruptures.

    Parameters
    ----------
    relation
        The relation between magnitude and area, as NRML names it, such as WC1994,
        Leonard2014_SCR, StrasserInterface or ThingbaijamStrikeSlip.
    aspect_ratio
        Length over width, as long as the rupture fits. Or pairs of a magnitude and a ratio,
        between which it is interpolated.
    area_sigma
        The standard deviation of lg area on faults, cut at two deviations.
    """

    relation: str = "WC1994"
    aspect_ratio: float | tuple[tuple[float, float], ...] = 1.5
    area_sigma: float = 0.0

    def __post_init__(self) -> None:
        area_relation(self.relation)
        if isinstance(self.aspect_ratio, tuple):
            magnitudes, ratios = np.reshape(self.aspect_ratio, (-1, 2)).T
            require_positive(aspect_ratio=ratios)
            if not len(magnitudes) or (np.diff(magnitudes) <= 0).any():
                raise InputError("give aspect ratios at magnitudes that ascend")
        else:
            require_positive(aspect_ratio=self.aspect_ratio)
        require_between(0, 1, area_sigma=self.area_sigma)

    def aspect_ratio_at(self, magnitude: ArrayLike) -> Floats:
        """Length over width at these magnitudes."""
        pairs = self.aspect_ratio
        magnitudes, ratios = np.transpose(pairs if isinstance(pairs, tuple) else [(0, pairs)])
        return np.interp(np.asarray(magnitude, dtype=float), magnitudes, ratios)


@dataclass(frozen=True)
class NodalPlane:
    """One orientation of ruptures, which dip to the right of the strike, and its probability.

    Parameters
    ----------
    strike_deg
        Clockwise from north, 0 to 360.
    dip_deg
        From the horizontal, 1 to 90.
    rake_deg
        0 strike-slip, 90 reverse, -90 normal.
    weight
        Those of the planes of one `RuptureStyle` sum to 1.
    """

    strike_deg: float
    dip_deg: float
    rake_deg: float
    weight: float = 1.0

    def __post_init__(self) -> None:
        require_between(0, 360, strike_deg=self.strike_deg)
        require_between(1, 90, dip_deg=self.dip_deg)
        require_between(-180, 180, rake_deg=self.rake_deg)


@dataclass(frozen=True)
class RuptureStyle:
    """Rectangular ruptures about a hypocentre, which slide along the dip to fit into a layer.

    Parameters
    ----------
    planes
        The orientations that ruptures may have.
    depths_km, depth_weights
        The depths of hypocentres, and their probabilities, which sum to 1.
    upper_depth_km, lower_depth_km
        The seismogenic layer.
    scaling
        The size of a rupture of each magnitude.
    dip_fractions
        For each depth, how far down its rupture the hypocentre lies, from 0 to 1. By default it is
        halfway.
    """

    planes: tuple[NodalPlane, ...]
    depths_km: tuple[float, ...]
    depth_weights: tuple[float, ...]
    upper_depth_km: float
    lower_depth_km: float
    scaling: Scaling = Scaling()
    dip_fractions: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        if len(self.dip_fractions) not in (0, len(self.depths_km)):
            raise InputError("give one of dip_fractions for each of depths_km, or none")
        require_between(0, 1, dip_fractions=self.dip_fractions)
        require_layer(self.upper_depth_km, self.lower_depth_km)
        require_between(self.upper_depth_km, self.lower_depth_km, depths_km=self.depths_km)
        if len(self.depths_km) != len(self.depth_weights):
            raise InputError("give one of depth_weights for each of depths_km")
        require_unit_sum(self.depth_weights, "the depths")
        require_unit_sum((plane.weight for plane in self.planes), "the nodal planes")

    @property
    def rake_deg(self) -> float:
        """The rake of the most probable plane."""
        return max(self.planes, key=lambda plane: plane.weight).rake_deg


@dataclass(frozen=True)
class PointSource:
    """A focus or, with several epicentres, a multi-point source. Each has its own recurrence.

    Parameters
    ----------
    name
        Its name in tables and messages.
    epicentres
        Pairs of longitude and latitude in degrees.
    recurrences
        A `GutenbergRichter`, a `RateTable` or the like for each epicentre.
    style
        The depths, orientations and sizes of its ruptures.
    region
        The tectonic region, which chooses its ground-motion models.
    """

    name: str
    epicentres: geodesy.Line
    recurrences: tuple[Recurrence, ...]
    style: RuptureStyle
    region: str = ""

    def __post_init__(self) -> None:
        if not self.epicentres or len(self.epicentres) != len(self.recurrences):
            raise InputError(
                f"{len(self.epicentres)} epicentres have {len(self.recurrences)} recurrences; "
                "give one for each"
            )
        geodesy.require_places(self.epicentres)

    @property
    def outline(self) -> geodesy.Line:
        """The places that show it on a map."""
        return self.epicentres

    @property
    def rake_deg(self) -> float:
        """Its most probable rake."""
        return self.style.rake_deg


@dataclass(frozen=True, eq=False)
class Pattern:
    """Uneven activity: the earthquakes a km2, on any scale, about each of some unit vectors."""

    points: Floats
    densities: Floats

    def at(self, points: Floats) -> Floats:
        """The density of the nearest of its own points."""
        from scipy.spatial import KDTree

        return self.densities[KDTree(self.points).query(points)[1]]

    def mean_in(self, polygon: Polygon) -> float:
        """The mean density in a polygon."""
        grid = polygon.cells(Discretisation.area_step_km)
        return float(grid.times(self.at(grid.points)).sum())


@dataclass(frozen=True)
class AreaSource:
    """A domain of epicentres, which are spread evenly unless it has a pattern.

    Parameters
    ----------
    name
        Its name in tables and messages.
    polygon
        Where its epicentres lie.
    recurrence
        The rates of the whole domain, not of a unit of area.
    style
        The depths, orientations and sizes of its ruptures.
    region
        The tectonic region, which chooses its ground-motion models.
    smoothing_km
        The standard deviation of a Gaussian error in location, which blurs the step in activity at
        the border, as in SEISRISK III (Bender and Perkins 1987).
    grid_km
        Its own step, where areas are regular grids.
    pattern
        How its rate is spread, as by smoothed seismicity.
    buffers
        The places and magnitudes that it leaves to faults. Their part of ``recurrence`` is dropped.
    """

    name: str
    polygon: Polygon
    recurrence: Recurrence
    style: RuptureStyle
    region: str = ""
    smoothing_km: float = 0.0
    grid_km: float | None = None
    pattern: Pattern | None = None
    buffers: tuple[FaultBuffer, ...] = ()

    def __post_init__(self) -> None:
        require_between(0, 200, smoothing_km=self.smoothing_km)
        require_positive(discretization=1 if self.grid_km is None else self.grid_km)

    @property
    def blur_km(self) -> float:
        """How far beyond the border smoothing may put an epicentre."""
        return _BLUR_SIGMAS * self.smoothing_km

    @property
    def outline(self) -> geodesy.Line:
        """The line that shows it on a map."""
        return (*self.polygon.outline, self.polygon.outline[0])

    @property
    def rake_deg(self) -> float:
        """Its most probable rake."""
        return self.style.rake_deg


@dataclass(frozen=True)
class Hypocentre:
    """Where in a rupture of a fault the earthquake starts, and how probable that is.

    Attributes:
        along, down: fractions of the rupture's length and width.
        depth_km: if given, it serves only the ruptures that span this depth, and lies there unless
            ``down`` is given too.
    """

    weight: float
    along: float = 0.5
    down: float | None = None
    depth_km: float | None = None

    def __post_init__(self) -> None:
        require_between(0, 1, **{"a hypocentre's place": (self.along, self.down or 0)})


@dataclass(frozen=True)
class FaultSource:
    """A lineament. Its ruptures float over it or, if it is characteristic, always fill it.

    Parameters
    ----------
    name
        Its name in tables and messages.
    surface
        A `SimpleSurface` or a `ComplexSurface`.
    recurrence
        The rates of the whole fault.
    rake_deg
        0 strike-slip, 90 reverse, -90 normal.
    scaling
        The size of a floating rupture of each magnitude.
    region
        The tectonic region, which chooses its ground-motion models.
    hypocentres
        Where its ruptures start. By default that is in their middle.
    """

    name: str
    surface: Surface
    recurrence: Recurrence
    rake_deg: float
    scaling: Scaling = Scaling()
    region: str = ""
    characteristic: bool = False
    hypocentres: tuple[Hypocentre, ...] = ()

    def __post_init__(self) -> None:
        if self.hypocentres:
            require_unit_sum((place.weight for place in self.hypocentres), "the hypocentres")
        require_between(-180, 180, rake_deg=self.rake_deg)

    @property
    def outline(self) -> geodesy.Line:
        """The line that shows it on a map."""
        return self.surface.outline


Source = PointSource | AreaSource | FaultSource


def recurrences_of(source: Source) -> tuple[Recurrence, ...]:
    """The recurrence of a source, or of each of its points."""
    return source.recurrences if isinstance(source, PointSource) else (source.recurrence,)


def with_recurrences(source: Source, recurrences: Iterable[Recurrence]) -> Source:
    """The source with others in place of its `recurrences_of`."""
    if isinstance(source, PointSource):
        return replace(source, recurrences=tuple(recurrences))
    (recurrence,) = recurrences
    return replace(source, recurrence=recurrence)


def at_unit_rate(source: Source) -> tuple[Source, float]:
    """A source, and a factor on its rates. The slip branches of a fault share that source."""
    if isinstance(source, FaultSource) and isinstance(law := source.recurrence, Density):
        return replace(source, recurrence=replace(law, annual_rate=1.0)), law.annual_rate
    return source, 1.0


def surface_area_km2(surface: Surface) -> float:
    """The area of a fault."""
    return float(surface.mesh(Discretisation()).areas_km2.sum())
