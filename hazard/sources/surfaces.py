"""The surfaces of faults, and their meshes."""

import math
from dataclasses import dataclass

import numpy as np

from hazard import geodesy
from hazard._checks import require_between
from hazard._errors import InputError
from hazard._units import EARTH_RADIUS_KM
from hazard.sources.discretisation import Discretisation, nearest_whole, require_few
from hazard.sources.mesh import Mesh, filled, nodes_of, paced

MAX_DEPTH_KM = 800
_LONGEST_CELL_KM = 100
_LEVEL_KM = 1e-9  # the edges of a flat detachment differ only by rounding
CELL_STEPS = 5  # a curved surface has cells this many steps of its ruptures wide


def require_layer(upper_depth_km: float, lower_depth_km: float, *, least_km: float = 0) -> None:
    """Refuse a seismogenic layer that has no thickness."""
    depths_km = {"upper_depth_km": upper_depth_km, "lower_depth_km": lower_depth_km}
    require_between(least_km, MAX_DEPTH_KM, **depths_km)
    if lower_depth_km <= upper_depth_km:
        raise InputError(
            f"lower_depth_km {lower_depth_km:g} must be below upper_depth_km {upper_depth_km:g}"
        )


@dataclass(frozen=True)
class SimpleSurface:
    """A trace carried down dip, to the right of the line from its first point to its last.

    The trace marks the top edge or, with ``trace_at_surface``, where the plane would crop out.

    Parameters
    ----------
    trace
        Two or more points, as longitude and latitude in degrees.
    dip_deg
        From the horizontal, 1 to 90.
    upper_depth_km, lower_depth_km
        The depths of its top and bottom edges.
    """

    trace: geodesy.Line
    dip_deg: float
    upper_depth_km: float
    lower_depth_km: float
    trace_at_surface: bool = False

    def __post_init__(self) -> None:
        import shapely

        if len(set(self.trace)) < 2 or self.trace[0] == self.trace[-1]:
            raise InputError("a trace needs two different ends")
        geodesy.require_places(self.trace)
        require_between(1, 90, dip_deg=self.dip_deg)
        require_layer(self.upper_depth_km, self.lower_depth_km)
        if not shapely.LineString(geodesy.unwrapped(self.trace)).is_simple:
            raise InputError("the trace crosses itself; list its points in order along it")

    @property
    def outline(self) -> geodesy.Line:
        """The line that shows it on a map."""
        return self.trace

    def mesh(self, steps: Discretisation) -> Mesh:
        """One cell for each piece of the trace, or OpenQuake's mesh of equal cells."""
        trace = geodesy.vectors(self.trace)
        lengths_km = geodesy.distance_km(trace[:-1], trace[1:])
        trace, lengths_km = trace[np.append(True, lengths_km > 0)], lengths_km[lengths_km > 0]
        dip = math.radians(self.dip_deg)
        width_km = (self.lower_depth_km - self.upper_depth_km) / math.sin(dip)
        if steps.openquake:
            step_km = steps.fault_step_km
            require_few(lengths_km.sum() * width_km / step_km**2, "mesh cells")
            top = paced(np.pad(trace, ((0, 0), (0, 1))), step_km)[:, :3]
            down_km = step_km * np.arange(nearest_whole(width_km / step_km) + 1)
        else:
            top = geodesy.along(trace, geodesy.subdivisions(np.ceil(lengths_km / _LONGEST_CELL_KM)))
            down_km = np.array([0, width_km])
        depths_km = self.upper_depth_km + down_km[:, None] * math.sin(dip)
        aside_km = (depths_km - (0 if self.trace_at_surface else depths_km[0])) / math.tan(dip)
        strike = np.radians(geodesy.azimuth_deg(trace[0], trace[-1]))
        points = geodesy.moved(top, aside_km * np.cos(strike), -aside_km * np.sin(strike))
        return Mesh.through(points, depths_km, only_nodes=steps.openquake)


@dataclass(frozen=True)
class ComplexSurface:
    """A surface through two or more edges, from the top one down. Their points have depths.

    Parameters
    ----------
    edges
        Lines of longitude and latitude in degrees and depth in km. All run the same way, so that
        the fault dips to the right of them.
    """

    edges: tuple[geodesy.Line, ...]

    def __post_init__(self) -> None:
        if len(self.edges) < 2 or any(len(set(edge)) < 2 for edge in self.edges):
            raise InputError("a complex fault needs two or more edges, each of two or more points")
        for edge in self.edges:
            require_points_with_depths(edge)
        if (np.diff([np.mean(edge, axis=0)[2] for edge in self.edges]) < -_LEVEL_KM).any():
            raise InputError("no edge may lie above the one before; start with the top")
        if len(set(self.edges)) < len(self.edges):
            raise InputError("two edges are the same; move or drop one")
        ends = geodesy.vectors([(edge[0], edge[-1]) for edge in self.edges])
        headings = ends[:, 1] - ends[:, 0]
        if (headings @ headings[0] <= 0).any():
            raise InputError("the edges run in opposite directions; reverse one")
        aside = (ends[-1] - ends[0]).mean(axis=0) * EARTH_RADIUS_KM
        if aside @ geodesy.normalised(np.cross(headings[0], ends[0, 0])) < -0.1:
            raise InputError("the fault must dip to the right of its edges; reverse them all")

    @property
    def outline(self) -> geodesy.Line:
        """The line that shows it on a map."""
        return tuple(point[:2] for point in self.edges[0])

    def mesh(self, steps: Discretisation) -> Mesh:
        """Equal parts of each edge, joined by lines that are cut into equal parts."""
        step_km = steps.complex_fault_step_km or steps.fault_step_km
        if not steps.openquake:
            step_km *= CELL_STEPS
        least = 0 if steps.openquake else 4
        nodes = filled([nodes_of(edge) for edge in self.edges], step_km, least=least).swapaxes(0, 1)
        return Mesh.through(nodes[..., :3], nodes[..., 3], only_nodes=steps.openquake)


def require_points_with_depths(line: geodesy.Line) -> None:
    """Refuse anything but longitudes, latitudes and depths in km."""
    if any(len(point) != 3 for point in line):
        raise InputError("each point needs a longitude, a latitude and a depth in km")
    geodesy.require_places(line)
    require_between(0, MAX_DEPTH_KM, depth_km=[point[2] for point in line])
