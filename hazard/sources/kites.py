"""Surfaces through profiles down the dip, which NRML calls kite surfaces."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from hazard import geodesy
from hazard._errors import InputError
from hazard._units import EARTH_RADIUS_KM, Floats
from hazard.sources.discretisation import Discretisation, require_few
from hazard.sources.mesh import Mesh, chainage_km, filled, nodes_of, paced
from hazard.sources.surfaces import CELL_STEPS, SimpleSurface, require_points_with_depths

# OpenQuake draws the profiles of a simple fault a little over a step apart, and never upright.
_PROFILE_STEPS, _STEEPEST_DEG = 1.01, 89.9


@dataclass(frozen=True)
class KiteSurface:
    """A surface whose mesh has rows at equal distances down its profiles, which may differ.

    Attributes:
        profiles: in order along the fault, each of longitudes, latitudes and depths from the top
            down. Or a simple surface, on which they are drawn.
    """

    profiles: tuple[geodesy.Line, ...] | SimpleSurface

    def __post_init__(self) -> None:
        if isinstance(self.profiles, SimpleSurface):
            return
        if len(self.profiles) < 2 or any(len(set(line)) < 2 for line in self.profiles):
            raise InputError("a kite surface needs two or more profiles of two or more points")
        for line in self.profiles:
            require_points_with_depths(line)
            if line[-1][2] <= line[0][2]:
                raise InputError("each profile must run downwards; start with its top")

    @property
    def outline(self) -> geodesy.Line:
        """The line that shows it on a map."""
        if isinstance(self.profiles, SimpleSurface):
            return self.profiles.outline
        return tuple(line[0][:2] for line in self.profiles)

    def mesh(self, steps: Discretisation, aspect_ratio: float = 1.0) -> Mesh:
        """Cells of this length over width. The surface dips to the right of its rows.

        Under OpenQuake's conventions each row is paced out both ways from the longest profile,
        and what is left of a step is dropped. Otherwise the mesh fills the surface.
        """
        step_km = steps.fault_step_km
        profiles = self._profiles(steps)
        tops = np.array([line[0] for line in profiles])
        width_km = max(chainage_km(line)[-1] for line in profiles)
        require_few(chainage_km(tops)[-1] * width_km * aspect_ratio / step_km**2, "mesh cells")
        if not steps.openquake:
            nodes = filled(profiles, CELL_STEPS * step_km, least=1)
            return Mesh.through(*_split(_right_handed(nodes)))
        lines = [paced(line, step_km / aspect_ratio) for line in profiles]
        ribs, longest = _stacked(lines), _longest(lines)
        onward, backward = (
            _paced_rows(side, step_km) for side in (ribs[longest:], ribs[longest::-1])
        )
        backward[:, 0] = np.fmax(backward[:, 0], onward[:, 0])  # a row may run one way only
        nodes = _right_handed(_trimmed(np.hstack([onward[:, :0:-1], backward])))
        given = np.isfinite(nodes[..., 3])
        rows = np.arange(len(nodes))
        nearest = np.where(given, np.abs(rows[:, None, None] - rows[:, None]), np.inf).argmin(1)
        closed = np.take_along_axis(nodes, nearest[..., None], axis=0)
        return replace(Mesh.through(*_split(closed), only_nodes=True), given=given)

    def _profiles(self, steps: Discretisation) -> list[Floats]:
        if not isinstance(self.profiles, SimpleSurface):
            return [nodes_of(line) for line in self.profiles]
        surface = replace(self.profiles, dip_deg=min(self.profiles.dip_deg, _STEEPEST_DEG))
        mesh = surface.mesh(replace(steps, fault_step_km=_PROFILE_STEPS * steps.fault_step_km))
        return list(mesh.nodes.swapaxes(0, 1))


def _longest(lines: list[Floats]) -> int:
    """The first, if all have as many steps. OpenQuake measures the flatter of two as the longer."""
    if len(set(map(len, lines))) == 1:
        return 0
    sizes = [(len(line), geodesy.distance_km(line[0, :3], line[-1, :3]).round(6)) for line in lines]
    return sizes.index(max(sizes))


def _split(nodes: Floats) -> tuple[Floats, Floats]:
    return nodes[..., :3], nodes[..., 3]


def _stacked(lines: list[Floats]) -> Floats:
    """Lines of any lengths as ``[line, node]``, padded with NaN."""
    table = np.full((len(lines), max(1, *map(len, lines)), 4), np.nan)
    for row, line in zip(table, lines, strict=True):
        row[: len(line)] = line
    return table


def _paced_rows(ribs: Floats, step_km: float) -> Floats:
    """Nodes ``[row, column]`` from the first of the profiles ``[profile, row]`` to the last.

    Beyond a profile that is too short for it, a row goes on below the nodes of the top row.
    """
    rows: list[Floats] = []
    top_positions = np.empty(0)
    for edge in ribs.swapaxes(0, 1):
        row = np.full((max(len(top_positions), 1), 4), np.nan)
        for first, stop in _runs(np.isfinite(edge[:, 3])):
            if first == 0:
                marks = paced(edge[:stop], step_km, rounds=False)
                marks = marks if len(marks) > 1 else edge[[0, stop - 1]]
                row = np.concatenate([marks, row[len(marks) :]])
                continue
            below = np.flatnonzero((top_positions >= first) & (top_positions <= stop - 1))
            for axis, values in enumerate(edge[first:stop].T):
                row[below, axis] = np.interp(top_positions[below], range(first, stop), values)
        if not rows:
            top_positions = np.interp(chainage_km(row), chainage_km(edge), range(len(edge)))
        rows.append(row)
    return _stacked(rows)


def _runs(present: np.ndarray) -> Iterator[tuple[int, int]]:
    """The start and the stop of each run of two or more."""
    for first, stop in np.flatnonzero(np.diff(np.pad(present, 1))).reshape(-1, 2):
        if stop - first > 1:
            yield first, stop


def _trimmed(nodes: Floats) -> Floats:
    """Without the nodes that lack a neighbour in their row or column, and then any empty lines."""
    given = np.pad(np.isfinite(nodes[..., 3]), 1)
    in_row, in_column = given[1:-1, :-2] | given[1:-1, 2:], given[:-2, 1:-1] | given[2:, 1:-1]
    kept = given[1:-1, 1:-1] & in_row & in_column
    if not kept.any():
        raise InputError("the fault is smaller than half a cell of its mesh; shorten the step")
    return np.where(kept[..., None], nodes, np.nan)[kept.any(axis=1)][:, kept.any(axis=0)]


def _right_handed(nodes: Floats) -> Floats:
    """With its columns in the order that puts the dip on their right."""
    points = nodes[..., :3]
    along, down = np.diff(points, axis=1)[:-1], np.diff(points, axis=0)[:, :-1]
    right_km2 = np.nansum(np.cross(down, along) * points[:-1, :-1]) * EARTH_RADIUS_KM**2
    return nodes[:, ::-1] if right_km2 < -1e-6 else nodes
