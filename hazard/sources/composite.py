"""Surfaces that only ever break whole: planes, clouds of points, and several parts together."""

from dataclasses import dataclass

import numpy as np

from hazard import geodesy
from hazard._errors import InputError
from hazard.sources.discretisation import Discretisation
from hazard.sources.kites import KiteSurface
from hazard.sources.mesh import Mesh, filled, nodes_of
from hazard.sources.surfaces import ComplexSurface, SimpleSurface, require_points_with_depths

_PLANE_CELL_KM = 20.0  # a cell's middle then sags 8 m below the sphere


@dataclass(frozen=True)
class Plane:
    """A rectangle, by its top left, top right, bottom left and bottom right corners."""

    corners: geodesy.Line

    def __post_init__(self) -> None:
        corners = self.corners
        require_points_with_depths(corners)
        if len(set(corners)) != 4 or corners[2][2] <= corners[0][2]:
            raise InputError("a plane needs four different corners, the top ones first")
        top, bottom = np.diff(geodesy.vectors(corners), axis=0)[::2]
        if top @ bottom <= 0:
            raise InputError(
                "the top and the bottom of a plane run opposite ways; swap two corners"
            )

    @property
    def outline(self) -> geodesy.Line:
        """The line that shows it on a map."""
        return tuple(point[:2] for point in self.corners[:2])

    def mesh(self, steps: Discretisation) -> Mesh:
        """Cells small enough to follow the Earth's curve."""
        left, right = nodes_of(self.corners[::2]), nodes_of(self.corners[1::2])
        nodes = filled([left, right], _PLANE_CELL_KM, least=1)
        return Mesh.through(nodes[..., :3], nodes[..., 3])


Section = SimpleSurface | ComplexSurface | KiteSurface | Plane


@dataclass(frozen=True)
class Sections:
    """Surfaces that break together. They need not touch."""

    parts: tuple[Section, ...]

    def __post_init__(self) -> None:
        if not self.parts:
            raise InputError("a rupture needs one or more surfaces")

    @property
    def outline(self) -> geodesy.Line:
        """The line that shows it on a map."""
        return tuple(point for part in self.parts for point in part.outline)

    def mesh(self, steps: Discretisation) -> Mesh:
        """Those of its parts, side by side."""
        return Mesh.joined([part.mesh(steps) for part in self.parts])


@dataclass(frozen=True)
class PointCloud:
    """A surface known only by points, which NRML calls gridded. It has no top edge or width."""

    points: geodesy.Line

    def __post_init__(self) -> None:
        require_points_with_depths(self.points)

    @property
    def outline(self) -> geodesy.Line:
        """The line that shows it on a map: its longest span."""
        points = geodesy.vectors(self.points)
        first = int((points @ points.mean(axis=0)).argmin())
        return self.points[first][:2], self.points[int((points @ points[first]).argmin())][:2]


Surface = Section | Sections
