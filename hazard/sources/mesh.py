"""A surface as a grid of nodes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from hazard import geodesy
from hazard._errors import InputError
from hazard._units import EARTH_RADIUS_KM, Booleans, Floats
from hazard.sources.discretisation import nearest_whole, require_few


@dataclass(frozen=True, eq=False)
class Mesh:
    """A surface as rows of nodes from the top down, and columns along strike.

    Attributes:
        nodes: ``[row, column]``, each a unit vector and a depth in km.
        solid: for each column of cells, false if it only joins two separate surfaces.
        only_nodes: whether distances are measured to the nodes, and not to the cells.
        given: if the surface is ragged, which nodes it has. The others repeat the nearest one in
            their column.
    """

    nodes: Floats
    solid: Booleans
    only_nodes: bool = False
    given: Booleans | None = None

    @classmethod
    def through(cls, points: Floats, depths_km: Floats, only_nodes: bool = False) -> "Mesh":
        """The unbroken mesh through these nodes."""
        if min(points.shape[:2]) < 2:
            raise InputError("the fault is smaller than half a cell of its mesh; shorten the step")
        depths = np.broadcast_to(depths_km, points.shape[:2])[..., None]
        nodes = np.ascontiguousarray(np.concatenate([points, depths], axis=-1))
        return cls(nodes, np.ones(points.shape[1] - 1, dtype=bool), only_nodes)

    @classmethod
    def joined(cls, meshes: Sequence["Mesh"]) -> "Mesh":
        """Several side by side. The shallower ones repeat their last row."""
        rows = np.arange(max(len(mesh.nodes) for mesh in meshes))
        nodes = np.hstack([mesh.nodes.take(rows, axis=0, mode="clip") for mesh in meshes])
        return cls(nodes, np.concatenate([np.append(mesh.solid, False) for mesh in meshes])[:-1])

    @cached_property
    def circle(self) -> geodesy.Circle:
        """A circle that holds it."""
        return geodesy.Circle.around(self.nodes[..., :3])

    @cached_property
    def _sides_km(self) -> tuple[Floats, Floats]:
        """Each cell's mean sides along strike and down dip: three horizontal parts, and depth."""
        scaled = self.nodes * (EARTH_RADIUS_KM, EARTH_RADIUS_KM, EARTH_RADIUS_KM, 1)
        along, down = np.diff(scaled, axis=1), np.diff(scaled, axis=0)
        along, down = (along[:-1] + along[1:]) / 2, (down[:, :-1] + down[:, 1:]) / 2
        if self.only_nodes:  # OpenQuake measures a cell at its depth, and not as seen from above
            depths_km = self.nodes[:-1, :-1, 3:] + (along[..., 3:] + down[..., 3:]) / 2
            along[..., :3] *= 1 - depths_km / EARTH_RADIUS_KM
            down[..., :3] *= 1 - depths_km / EARTH_RADIUS_KM
        return along, down

    @cached_property
    def lengths_km(self) -> Floats:
        """Each cell's extent along strike."""
        return np.linalg.norm(self._sides_km[0], axis=-1)

    @cached_property
    def widths_km(self) -> Floats:
        """Each cell's extent down dip."""
        return np.linalg.norm(self._sides_km[1], axis=-1)

    @cached_property
    def areas_km2(self) -> Floats:
        """Each cell's area."""
        return _spanned(*self._sides_km) * self.solid

    @cached_property
    def dips_deg(self) -> Floats:
        """Each cell's dip."""
        seen_from_above = _spanned(*(side[..., :3] for side in self._sides_km))
        return np.degrees(np.arccos(np.minimum(seen_from_above / (self.areas_km2 + 1e-12), 1)))

    def at(self, row: Floats, column: Floats) -> Floats:
        """Points between the nodes."""
        i = np.minimum(row.astype(int), self.nodes.shape[0] - 2)
        j = np.minimum(column.astype(int), self.nodes.shape[1] - 2)
        down, on = (row - i)[:, None], (column - j)[:, None]
        upper = (1 - on) * self.nodes[i, j] + on * self.nodes[i, j + 1]
        lower = (1 - on) * self.nodes[i + 1, j] + on * self.nodes[i + 1, j + 1]
        return (1 - down) * upper + down * lower


def _spanned(first: Floats, second: Floats) -> Floats:
    """The area of the parallelogram on two vectors."""
    squared = (first**2).sum(-1) * (second**2).sum(-1) - (first * second).sum(-1) ** 2
    return np.sqrt(np.maximum(squared, 0))


def nodes_of(line: geodesy.Line) -> Floats:
    """Points with depths as nodes: each a unit vector and a depth in km."""
    return np.column_stack([geodesy.vectors(line), np.array(line)[:, 2]])


def chainage_km(line: Floats) -> Floats:
    """The distance of each node along a line, or along each of several."""
    apart_km = geodesy.distance_km(line[..., :-1, :3], line[..., 1:, :3])
    distances_km = np.zeros(line.shape[:-1])
    distances_km[..., 1:] = np.hypot(apart_km, np.diff(line[..., 3])).cumsum(axis=-1)
    return distances_km


def filled(lines: Sequence[Floats], step_km: float, *, least: int) -> Floats:
    """Nodes ``[along, across]`` some lines: equal parts of each, joined by lines of equal parts."""
    length_km = np.mean([chainage_km(line)[-1] for line in lines])
    along = max(nearest_whole(length_km / step_km), least)
    require_few(along * chainage_km(np.array([line[0] for line in lines]))[-1] / step_km, "cells")
    ribs = np.stack([_divided(line[None], along)[0] for line in lines], axis=1)
    across = max(nearest_whole(chainage_km(ribs)[:, -1].mean() / step_km), least)
    require_few(along * across, "cells")
    return _divided(ribs, across)


def _divided(lines: Floats, parts: int) -> Floats:
    """The nodes that cut each of some lines ``[line, node]`` into equal parts."""
    vertices, fractions = np.arange(lines.shape[1]), np.linspace(0, 1, parts + 1)
    position = np.array([np.interp(fractions * km[-1], km, vertices) for km in chainage_km(lines)])
    segment = np.minimum(position.astype(int), len(vertices) - 2)
    onward, line = position - segment, np.arange(len(lines))[:, None]
    start, end = lines[line, segment], lines[line, segment + 1]
    depths_km = np.where(onward < 1, start[..., 3] + onward * (end - start)[..., 3], end[..., 3])
    return np.dstack([geodesy.between(start[..., :3], end[..., :3], onward), depths_km])


def paced(line: Floats, step_km: float, *, rounds: bool = True) -> Floats:
    """Where a pair of dividers lands along a line of nodes.

    If it `rounds`, a last step of over a half is taken in full.
    """
    view = geodesy.frames(geodesy.Circle.around(line[:, :3]).centre)
    corners = np.column_stack([EARTH_RADIUS_KM * line[:, :3] @ view[:2].T, line[:, 3]])
    marks, heading = [corners[0]], np.zeros(3)
    for start, end in pairwise(corners):
        if length_km := math.dist(start, end):
            heading = (end - start) / length_km
        while math.dist(end, marks[-1]) > 0.9999 * step_km:
            seen = marks[-1] - start
            ahead = seen @ heading
            ahead += math.sqrt(max(step_km**2 - (seen @ seen - ahead**2), 0))
            marks.append(start + heading * ahead)
    if rounds and math.dist(corners[-1], marks[-1]) > step_km / 2:
        marks.append(marks[-1] + heading * step_km)
    flat, depths_km = np.array(marks)[:, :2] / EARTH_RADIUS_KM, np.array(marks)[:, 2]
    points = np.column_stack([flat, np.sqrt(1 - (flat**2).sum(axis=1))]) @ view
    return np.column_stack([points, depths_km])
