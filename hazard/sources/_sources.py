"""The kinds of source: foci, domains and lineaments."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from hazard._checks import require_between, require_positive
from hazard._errors import InputError
from hazard.sources import _sphere as sphere
from hazard.sources._discretisation import Discretisation
from hazard.sources._polygon import Polygon
from hazard.sources._recurrence import Recurrence
from hazard.sources._scaling import area_relation
from hazard.sources._surfaces import Surface, require_layer


def require_unit_sum(weights: Iterable[float], of_what: str) -> None:
    """Refuse weights that are negative or do not sum to 1."""
    values = list(weights)
    require_between(0, 1, **{f"each weight of {of_what}": values})
    if not math.isclose(sum(values), 1, abs_tol=1e-5):
        raise InputError(f"the weights of {of_what} sum to {sum(values):.6g}; make them sum to 1")


@dataclass(frozen=True)
class Scaling:
    """The size of ruptures.

    Attributes:
        relation: the name of the relation between magnitude and area.
        aspect_ratio: length over width, as long as the rupture fits.
        area_sigma: the standard deviation of lg area on faults, cut at two deviations.
    """

    relation: str = "WC1994"
    aspect_ratio: float = 1.5
    area_sigma: float = 0.0

    def __post_init__(self) -> None:
        area_relation(self.relation)
        require_positive(aspect_ratio=self.aspect_ratio)
        require_between(0, 1, area_sigma=self.area_sigma)


@dataclass(frozen=True)
class NodalPlane:
    """One orientation of ruptures, which dip to the right of the strike, and its probability."""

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
    """Rectangular ruptures about a hypocentre, which slide along the dip to fit into a layer."""

    planes: tuple[NodalPlane, ...]
    depths_km: tuple[float, ...]
    depth_weights: tuple[float, ...]
    upper_depth_km: float
    lower_depth_km: float
    scaling: Scaling = Scaling()

    def __post_init__(self) -> None:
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
    """A focus or, with several epicentres, a multi-point source. Each has its own recurrence."""

    name: str
    epicentres: sphere.Line
    recurrences: tuple[Recurrence, ...]
    style: RuptureStyle
    region: str = ""

    def __post_init__(self) -> None:
        if not self.epicentres or len(self.epicentres) != len(self.recurrences):
            raise InputError(
                f"{len(self.epicentres)} epicentres have {len(self.recurrences)} recurrences; "
                "give one for each"
            )
        sphere.require_places(self.epicentres)

    @property
    def outline(self) -> sphere.Line:
        """The places that show it on a map."""
        return self.epicentres

    @property
    def rake_deg(self) -> float:
        """Its most probable rake."""
        return self.style.rake_deg


@dataclass(frozen=True)
class AreaSource:
    """A domain of evenly spread epicentres.

    Attributes:
        smoothing_km: the standard deviation of a Gaussian error in location, which blurs the step
            in activity at the border, as in SEISRISK III (Bender and Perkins 1987).
        grid_km: its own step, where areas are regular grids.
    """

    name: str
    polygon: Polygon
    recurrence: Recurrence
    style: RuptureStyle
    region: str = ""
    smoothing_km: float = 0.0
    grid_km: float | None = None

    def __post_init__(self) -> None:
        require_between(0, 200, smoothing_km=self.smoothing_km)
        require_positive(discretization=1 if self.grid_km is None else self.grid_km)

    @property
    def outline(self) -> sphere.Line:
        """The line that shows it on a map."""
        return (*self.polygon.outline, self.polygon.outline[0])

    @property
    def rake_deg(self) -> float:
        """Its most probable rake."""
        return self.style.rake_deg


@dataclass(frozen=True)
class FaultSource:
    """A lineament. Its ruptures float over it or, if it is characteristic, always fill it."""

    name: str
    surface: Surface
    recurrence: Recurrence
    rake_deg: float
    scaling: Scaling = Scaling()
    region: str = ""
    characteristic: bool = False

    def __post_init__(self) -> None:
        require_between(-180, 180, rake_deg=self.rake_deg)

    @property
    def outline(self) -> sphere.Line:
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


def surface_area_km2(surface: Surface) -> float:
    """The area of a fault."""
    return float(surface.mesh(Discretisation()).areas_km2.sum())
