"""The mesh of a section for a band of frequencies: vertical lines, and rows that follow the beds.

Mesh generators that fit any outline have licences that bar some users. Beds need none: a row thins
with its bed, and vanishes where that pinches out.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hazard._units import Floats, Integers
from hazard.ground.section.geometry import NARROWEST_M
from hazard.ground.section.stack import Medium, Stack
from hazard.site.thin_layer import WATER_VELOCITY_M_S

SEA = -1  # in the place of a bed's index
ABSORBING_WAVELENGTHS = 5.0  # in each margin; fewer reflect the long waves of a layer in resonance

_ELEMENTS_A_WAVELENGTH = 5.0
_ROWS_A_WAVELENGTH = 8.0  # in the beds, whose resonance magnifies an error of phase
_ROCK_WAVELENGTHS = 2.0  # below the lowest soil; with one, echoes of the base reach 4 %
_COARSER_AROUND = 1.25  # rock, sea and margins only carry away what is scattered
_GROWTH = 0.5  # of an element over its neighbour, away from the beds
_BED_SAMPLES = 400


@dataclass(frozen=True, kw_only=True)
class Meshing:
    """A ``refinement`` of 2 halves the elements, and ``margins`` of 2 double the ground around."""

    refinement: float = 1.0
    margins: float = 1.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Grid:
    """Lines at ``x_m``, with the elevations ``z_m[level, line]`` from the top down.

    A row lies between two levels, in one ``bed``, from one ``fraction[row, 2]`` of that bed's
    thickness to another.
    """

    x_m: Floats
    z_m: Floats
    bed: Integers
    fraction: Floats

    @classmethod
    def fitted(
        cls, medium: Medium, band_hz: tuple[float, float], finest_hz: float, meshing: Meshing
    ) -> "Grid":
        """The beds are meshed for ``finest_hz``, and what lies around them for the band."""
        section, per_wave = medium.section, _ELEMENTS_A_WAVELENGTH * meshing.refinement
        rock_m_s = medium.rock_m_s
        has_sea = bool(section.water_depth_at(section.chainage_m).any())
        centre_hz = sum(band_hz) / 2
        growth = _GROWTH / meshing.refinement
        inner_m = _inner_lines_m(medium, finest_hz, meshing.refinement)
        usual_m = float(np.median(np.diff(inner_m)))

        def margin_m(stack: Stack) -> Floats:
            shortest_m = stack.shortest_wave_m(band_hz[1])
            ramp = ABSORBING_WAVELENGTHS * meshing.margins

            def size_m(distance_m: float) -> float:  # a wave that has been absorbed needs no mesh
                resolved_m = max(3 * distance_m / ramp, shortest_m)
                return min(_COARSER_AROUND * resolved_m / per_wave, usual_m + growth * distance_m)

            fastest_m_s = max(rock_m_s, WATER_VELOCITY_M_S if stack.water_depth_m else 0)
            return _graded_m(ramp * fastest_m_s / centre_hz, size_m)[1:]

        before_m = inner_m[0] - margin_m(medium.stacks[0])[::-1]
        x_m = np.concatenate([before_m, inner_m, inner_m[-1] + margin_m(medium.stacks[-1])])
        tops_m = section.tops_at(x_m)
        floor_m = tops_m[-1].min() - _ROCK_WAVELENGTHS * meshing.margins * rock_m_s / centre_hz
        bounds_m = np.vstack([tops_m[0] + section.water_depth_at(x_m), tops_m, 0 * x_m + floor_m])
        thickest_m = (-np.diff(bounds_m, axis=0)).max(axis=1)

        def graded(thickness_m: float, velocity_m_s: float) -> Floats:
            largest_m = _COARSER_AROUND * velocity_m_s / band_hz[1] / per_wave
            return (
                _graded_m(thickness_m, lambda m: min(usual_m + growth * m, largest_m)) / thickness_m
            )

        cuts = {SEA: 1 - graded(thickest_m[0], WATER_VELOCITY_M_S)[::-1]} if has_sea else {}
        for bed in np.flatnonzero(thickest_m[1:-1]).tolist():
            cuts[bed] = _bed_cuts(
                medium, bed, 1 / (finest_hz * _ROWS_A_WAVELENGTH * meshing.refinement)
            )
        cuts[len(section.beds)] = graded(thickest_m[-1], rock_m_s)
        rows = [(bed, pair) for bed, fractions in cuts.items() for pair in pairwise(fractions)]
        beds, fractions = (np.array(column) for column in zip(*rows, strict=True))
        upper_m, lower_m = bounds_m[beds + 1], bounds_m[beds + 2]
        z_m = np.vstack([upper_m + fractions[:, :1] * (lower_m - upper_m), bounds_m[-1]])
        return cls(x_m=x_m, z_m=z_m, bed=beds, fraction=fractions)

    @property
    def nodes(self) -> Integers:
        """The number of the corner at each [level, line]. Levels that meet share one."""
        is_new = np.vstack([np.ones_like(self.x_m, bool), np.diff(self.z_m, axis=0) < 0])
        return np.cumsum(is_new.T).reshape(is_new.T.shape).T - 1

    @property
    def unknowns(self) -> int:
        """Of the P-SV problem, nearly. A cell has 12 in soil, 8 in rock, and 4 in the sea."""
        cells = (np.diff(self.z_m, axis=0) < 0).sum(axis=1)
        return int(np.select([self.bed == SEA, self.bed == self.bed[-1]], [4, 8], 12) @ cells)

    def triangles(self) -> tuple[Floats, Integers, Integers, Integers]:
        """Corners [2, corner]; and each triangle's corners [3, triangle], row and left line."""
        nodes, z_m = self.nodes, self.z_m
        corners_m = np.empty((2, nodes.max() + 1))
        corners_m[0, nodes], corners_m[1, nodes] = self.x_m, z_m
        rows, lines = np.indices((len(self.bed), len(self.x_m) - 1))
        upper_left, upper_right = nodes[:-1, :-1], nodes[:-1, 1:]
        lower_left, lower_right = nodes[1:, :-1], nodes[1:, 1:]
        # A cell is cut along its shorter diagonal, and level ones alternate.
        lead_m = abs(z_m[:-1, :-1] - z_m[1:, 1:]) - abs(z_m[:-1, 1:] - z_m[1:, :-1])
        falls = np.where(abs(lead_m) > 1e-9, lead_m < 0, (rows + lines) % 2 == 0)
        left = [upper_left, lower_left, np.where(falls, lower_right, upper_right)]
        right = [upper_right, lower_right, np.where(falls, upper_left, lower_left)]
        corners = np.stack([left, right], axis=1).reshape(3, -1)
        has_area = corners[0] != corners[1]
        rows, lines = np.tile(rows.ravel(), 2), np.tile(lines.ravel(), 2)
        return (
            corners_m,
            np.ascontiguousarray(corners[:, has_area]),
            rows[has_area],
            lines[has_area],
        )


def _inner_lines_m(medium: Medium, frequency_hz: float, refinement: float) -> Floats:
    """One at each station and column, and more so that no boundary has too long an element."""
    section = medium.section
    fixed_m = np.union1d(section.chainage_m, medium.chainage_m)
    fixed_m = np.append(fixed_m[:-1][np.diff(fixed_m) > NARROWEST_M], fixed_m[-1])
    fixed_m[0] = section.chainage_m[0]
    waves_m = np.array([stack.shortest_wave_m(frequency_hz) for stack in medium.stacks])
    spans = np.searchsorted(medium.chainage_m, fixed_m[:-1], side="right") - 1
    sizes_m = np.minimum(waves_m[spans], waves_m[spans + 1]) / _ELEMENTS_A_WAVELENGTH
    sizes_m = np.minimum(sizes_m, 1.001 * np.diff(medium.chainage_m).max()) / refinement
    lengths_m = np.hypot(np.diff(fixed_m), abs(np.diff(section.tops_at(fixed_m))).max(axis=0))
    pieces = np.ceil(lengths_m / sizes_m).astype(int)
    counts = np.append(0, np.cumsum(pieces))
    return np.interp(np.arange(counts[-1] + 1), counts, fixed_m)


def _bed_cuts(medium: Medium, bed: int, crossing_s: float) -> Floats:
    """Fractions of a bed, between which a shear wave takes ``crossing_s`` or less everywhere."""
    edges = np.linspace(0, 1, _BED_SAMPLES + 1)
    slowest_s = np.zeros(_BED_SAMPLES)
    for stack in medium.stacks:
        if (is_own := stack.bed == bed).any():
            depths_m = np.append(0, np.cumsum(stack.thickness_m[is_own]))
            times_s = np.append(0, np.cumsum(stack.crossing_s[is_own]))
            slowest_s = np.maximum(
                slowest_s, np.diff(np.interp(edges * depths_m[-1], depths_m, times_s))
            )
    times_s = np.append(0, np.cumsum(slowest_s))
    rows = int(np.ceil(times_s[-1] / crossing_s))
    return np.interp(np.linspace(0, times_s[-1], rows + 1), times_s, edges)


def _graded_m(length_m: float, size_m: Callable[[float], float]) -> Floats:
    """Marks from 0 to a length, each at most ``size_m(mark)`` beyond the last."""
    marks_m = [0.0]
    while marks_m[-1] < length_m:
        marks_m.append(marks_m[-1] + size_m(marks_m[-1]))
    return np.array(marks_m) / marks_m[-1] * length_m
