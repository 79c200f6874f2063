"""The kinds of source: foci, domains and lineaments."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from hazard import geodesy
from hazard._checks import require_between, require_non_negative, require_positive
from hazard._errors import InputError
from hazard._units import Floats
from hazard.sources.buffers import FaultBuffer
from hazard.sources.composite import Plane, PointCloud, Surface
from hazard.sources.discretisation import Discretisation
from hazard.sources.listed import ListedSource, parts_of, require_exclusive
from hazard.sources.polygon import Polygon
from hazard.sources.recurrence import Density, Recurrence
from hazard.sources.styles import Hypocentre, RuptureStyle, Scaling, require_unit_sum

_BLUR_SIGMAS = 6  # holds the corners of a square kernel that is cut at four deviations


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
    mesh_km
        Its own step, where faults are regular meshes.
    """

    name: str
    surface: Surface
    recurrence: Recurrence
    rake_deg: float
    scaling: Scaling = Scaling()  # noqa: RUF009 - it is frozen
    region: str = ""
    characteristic: bool = False
    hypocentres: tuple[Hypocentre, ...] = ()
    mesh_km: float | None = None

    def __post_init__(self) -> None:
        require_positive(spacing=1 if self.mesh_km is None else self.mesh_km)
        if self.hypocentres:
            require_unit_sum((place.weight for place in self.hypocentres), "the hypocentres")
        require_between(-180, 180, rake_deg=self.rake_deg)

    @property
    def outline(self) -> geodesy.Line:
        """The line that shows it on a map."""
        return self.surface.outline


@dataclass(frozen=True, kw_only=True)
class SourceGroup:
    """Sources whose hazard is not the sum of their rates. It counts as one source.

    Attributes:
        weights: if its members exclude one another, the probability of each.
        probability: that the group is active at all.
        cluster_rate: if its members break together, the annual number of such clusters.
        dispersion: if the count of each rupture is negative binomial, the alpha of its variance,
            ``mean + alpha * mean ** 2``.
    """

    name: str
    members: tuple["Source", ...]
    region: str = ""
    weights: tuple[float, ...] = ()
    probability: float = 1.0
    cluster_rate: float | None = None
    dispersion: float = 0.0

    def __post_init__(self) -> None:
        require_between(0, 1, grp_probability=self.probability)
        require_non_negative(occurrence_rate=self.cluster_rate or 0, alpha=self.dispersion)
        if not self.members:
            raise InputError("the group has no sources; add some")
        if any(member.region != self.region for member in self.members):
            raise InputError(f"all sources of the group must be of its region, {self.region!r}")
        require_exclusive(self.weights, len(self.members), "sources")

    @property
    def outline(self) -> geodesy.Line:
        """The points of its members' outlines."""
        return tuple(point for member in self.members for point in member.outline)

    @property
    def rake_deg(self) -> float:
        """That of its most probable member."""
        return self.members[self.weights.index(max(self.weights)) if self.weights else 0].rake_deg


Source = PointSource | AreaSource | FaultSource | ListedSource | SourceGroup


def members_of(source: Source) -> tuple[PointSource | AreaSource | FaultSource | ListedSource, ...]:
    """The sources of a group, or the source itself."""
    if isinstance(source, SourceGroup):
        return tuple(each for member in source.members for each in members_of(member))
    return (source,)


def is_poissonian(source: Source) -> bool:
    """Whether the hazard of a source is the sum of the rates of its ruptures."""
    if isinstance(source, ListedSource):
        return source.is_poissonian
    return not isinstance(source, SourceGroup)


def has_mesh(source: Source) -> bool:
    """Whether the step on faults bears on a source."""
    if isinstance(source, ListedSource):
        parts = (part for rupture in source.ruptures for part in parts_of(rupture.surface))
    elif isinstance(source, FaultSource):
        parts = (part for part in parts_of(source.surface))
    else:
        return False
    return not all(isinstance(part, Plane | PointCloud) for part in parts)


def recurrences_of(source: Source) -> tuple[Recurrence, ...]:
    """The recurrence of a source, or of each of its points or members."""
    if isinstance(source, SourceGroup):
        return tuple(law for member in source.members for law in recurrences_of(member))
    return source.recurrences if isinstance(source, PointSource) else (source.recurrence,)


def with_recurrences(source: Source, recurrences: Iterable[Recurrence]) -> Source:
    """The source with others in place of its `recurrences_of`."""
    if isinstance(source, PointSource):
        return replace(source, recurrences=tuple(recurrences))
    if isinstance(source, SourceGroup):
        laws = iter(recurrences)
        members = (
            with_recurrences(member, [next(laws) for _ in recurrences_of(member)])
            for member in source.members
        )
        return replace(source, members=tuple(members))
    if isinstance(source, ListedSource):
        raise InputError(f"{source.name!r} lists its ruptures, and has no law to change")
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
