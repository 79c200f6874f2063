"""One section of a listed rupture: its size and attitude, and its distances from sites."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np
import shapely

from hazard import geodesy
from hazard._units import EARTH_RADIUS_KM, Floats
from hazard.psha._flat_planes import FlatPlanes, in_space_km, offsets_km
from hazard.psha._gc2 import Strand
from hazard.sources.composite import Plane, PointCloud, Surface
from hazard.sources.discretisation import Discretisation
from hazard.sources.kites import KiteSurface
from hazard.sources.mesh import Mesh, nodes_of

MEASURED = ("rrup_km", "rjb_km", "rx_km", "ry0_km", "east_km", "north_km")
_CORNER_DEG = 1.0  # OpenQuake straightens a top edge where it turns by less
_OUTLINE_WITHIN_KM = 40.0  # beyond it, OpenQuake takes Rjb from the nodes


class Shape(ABC):
    """A section, ready to be measured. What it does not define is NaN.

    Attributes:
        nodes: its points, each a unit vector and a depth in km.
        middle: one such point.
    """

    nodes: Floats
    middle: Floats
    top_edge: Strand
    area_km2: float
    dip_deg: float
    ztor_km: float
    width_km: float

    @cached_property
    def circle(self) -> geodesy.Circle:
        """A circle that holds it."""
        return geodesy.Circle.around(self.nodes[:, :3])

    def rrup_km(self, point: Floats) -> float:
        """The distance of its nearest node from a unit vector."""
        return float(np.linalg.norm(self.places_km - EARTH_RADIUS_KM * point, axis=1).min())

    @cached_property
    def places_km(self) -> Floats:
        """Its nodes, from the Earth's centre."""
        return in_space_km(self.nodes[:, :3], self.nodes[:, 3])

    @abstractmethod
    def distances(self, sites: Floats, depths_km: Floats) -> dict[str, Floats]:
        """Each of `MEASURED`, for some unit vectors."""


def shape_of(section: Surface | PointCloud, steps: Discretisation) -> Shape:
    """A section under the conventions of a calculation."""
    if isinstance(section, PointCloud):
        return _Cloud(section)
    if isinstance(section, Plane) and steps.openquake:
        return _Flat(section)
    return _Meshed(section.mesh(steps), middle_at_node=isinstance(section, KiteSurface))


class _Flat(Shape):
    def __init__(self, plane: Plane) -> None:
        self.nodes = nodes_of(plane.corners)
        points, depths_km = self.nodes[:, :3], self.nodes[:, 3]
        self._plane = FlatPlanes(points, depths_km, geodesy.azimuth_deg(points[0], points[1]))
        self.middle = self.nodes[[0, 3]].mean(axis=0)
        self.top_edge = Strand(points[:2])
        self.width_km, self.ztor_km = float(self._plane.width_km), float(depths_km[0])
        self.area_km2 = self.width_km * float(self._plane.length_km)
        breadth_km = geodesy.distance_km(points[0], points[2])
        self.dip_deg = float(np.degrees(np.arctan2(depths_km[2] - depths_km[0], breadth_km)))

    def distances(self, sites: Floats, depths_km: Floats) -> dict[str, Floats]:
        return self._plane.distances(sites, depths_km)

    def rrup_km(self, point: Floats) -> float:
        return float(self._plane.distances(point, np.array(0.0))["rrup_km"])


class _Meshed(Shape):
    def __init__(self, mesh: Mesh, *, middle_at_node: bool) -> None:
        self._mesh = mesh
        given = np.ones(mesh.nodes.shape[:2], dtype=bool) if mesh.given is None else mesh.given
        self.nodes = mesh.nodes[given]
        rows, columns = mesh.areas_km2.shape
        (self.middle,) = mesh.at(np.array([rows / 2]), np.array([columns / 2]))
        if middle_at_node and mesh.only_nodes:
            places = self.places_km
            self.middle = self.nodes[np.linalg.norm(places - places.mean(0), axis=1).argmin()]
        edge = mesh.nodes[0, given[:2].any(axis=0), :3]
        self.top_edge = Strand(_corners(edge) if mesh.only_nodes else edge)
        self.ztor_km = float(mesh.nodes[0, :, 3].min())
        is_whole = given[:-1, :-1] & given[1:, :-1] & given[:-1, 1:] & given[1:, 1:]
        areas_km2 = mesh.areas_km2 * (is_whole if is_whole.any() else 1)
        self.area_km2 = float(areas_km2.sum())
        across_km = geodesy.distance_km(mesh.nodes[:-1, :, :3], mesh.nodes[1:, :, :3])
        down_km = np.diff(mesh.nodes[..., 3], axis=0)
        sides_km = np.hypot(across_km, down_km)
        self.width_km = float(sides_km.sum(axis=0).mean())
        # OpenQuake's kite dips as its profiles do, even where they are not square to its strike.
        if middle_at_node and mesh.only_nodes:
            dips_deg = np.degrees(np.arctan2(down_km, across_km))
            self.dip_deg = float(np.average(dips_deg, weights=sides_km))
        else:
            self.dip_deg = float(np.average(mesh.dips_deg, weights=areas_km2))

    def distances(self, sites: Floats, depths_km: Floats) -> dict[str, Floats]:
        from hazard.psha._fault_kernels import FIELDS, fault_distances

        rows, columns = self._mesh.areas_km2.shape
        fields, _ = fault_distances(
            frames=geodesy.frames(sites),
            site_depths_km=depths_km,
            nodes=self._mesh.nodes,
            only_nodes=self._mesh.only_nodes,
            windows=np.array([[0.0, rows, 0.0, columns]]),
            centres=self.middle[None, :3].copy(),
            traits=np.zeros((1, FIELDS.index("rrup_km"))),
            reach_km=np.array([np.inf]),
            slack=np.zeros(len(FIELDS)),
        )
        return {name: fields[:, FIELDS.index(name)] for name in MEASURED}


def _corners(line: Floats) -> Floats:
    turns_deg = np.abs(np.diff(geodesy.azimuth_deg(line[:-1], line[1:])))
    return line[np.concatenate([[True], turns_deg > _CORNER_DEG, [True]])]


class _Cloud(Shape):
    def __init__(self, cloud: PointCloud) -> None:
        self.nodes = nodes_of(cloud.points)
        self._view = EARTH_RADIUS_KM * geodesy.frames(self.circle.centre)[:2].T
        local = np.column_stack([self.nodes[:, :3] @ self._view, self.nodes[:, 3]])
        local -= local.mean(axis=0)
        self.middle = self.nodes[np.hypot(*local.T[:2]).argmin()]
        self.ztor_km, self.area_km2, self.width_km = float(self.nodes[:, 3].min()), 1.0, np.nan
        spreads, axes = np.linalg.eigh(local.T @ local)
        is_a_sheet = spreads[1] > 1e-9 * spreads[2]
        self.dip_deg = float(np.degrees(np.arccos(abs(axes[2, 0])))) if is_a_sheet else np.nan

    def distances(self, sites: Floats, depths_km: Floats) -> dict[str, Floats]:
        from scipy.spatial import KDTree

        places = self.places_km
        rrup_km, nearest = KDTree(places).query(in_space_km(sites, depths_km))
        rjb_km = EARTH_RADIUS_KM * KDTree(self.nodes[:, :3]).query(sites)[0]
        if (near := rjb_km < _OUTLINE_WITHIN_KM).any():
            rjb_km[near] = shapely.distance(self._outline, shapely.points(sites[near] @ self._view))
        unknown = np.full(len(sites), np.nan)
        return {
            "rrup_km": rrup_km,
            "rjb_km": rjb_km,
            "rx_km": unknown,
            "ry0_km": unknown,
            **offsets_km(sites, places[nearest]),
        }

    @cached_property
    def _outline(self) -> shapely.Geometry:
        """The tightest alpha shape that is of one piece and holds all (Edelsbrunner 1983)."""
        points = shapely.multipoints(self.nodes[:, :3] @ self._view)
        triangles = shapely.get_parts(shapely.delaunay_triangles(points))
        if not len(triangles):
            return shapely.convex_hull(points)
        corners = shapely.get_coordinates(triangles).reshape(-1, 4, 2)
        sides_km = np.linalg.norm(np.diff(corners, axis=1), axis=-1)
        radii_km = sides_km.prod(axis=1) / np.maximum(4 * shapely.area(triangles), 1e-12)
        triangles = triangles[radii_km.argsort()]
        fewest, most = 1, len(triangles)
        while fewest < most:
            count = (fewest + most) // 2
            shape = shapely.coverage_union_all(triangles[:count])
            if isinstance(shape, shapely.Polygon) and shape.covers(points):
                most = count
            else:
                fewest = count + 1
        return shapely.coverage_union_all(triangles[:most])
