"""What shakes a section: the wave that rises through its rock, and the level ground beside it."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from hazard._units import Booleans, Floats
from hazard.ground.section.stack import Medium, level_ground_motion, outcrop_motion
from hazard.ground.section.sweep import Matrices
from hazard.site.thin_layer import Complexes, Wave

_FREQUENCIES_AT_ONCE = 6  # for the sake of memory


@dataclass(frozen=True, eq=False, kw_only=True)
class Surroundings:
    """The functions of the basis that lie in the rock, or at or beyond the section's ends.

    Those ``in_ground`` and ``in_sea`` are values at a point, as a bubble is not. Those ``in_rock``
    touch nothing else. ``fields[field, function]`` are the unknowns: of motion across the section,
    or else of motion along it, motion up, and pressure.
    """

    medium: Medium
    x_m: Floats
    z_m: Floats
    in_ground: Booleans
    in_sea: Booleans
    in_rock: Booleans
    fields: Booleans
    pressure_unit_pa: float
    slowness_s_m: float

    def loads(self, matrices: Matrices, waves: tuple[Wave, ...], omega: Floats) -> Complexes:
        """[unknown, wave, frequency]: the rock then carries the incident wave, a margin its column.

        Such a load is nil where a wave meets the equations of motion. It is left on the dashpots,
        in the margins' damping, and wherever the mesh would distort the wave.
        """
        ends_m, functions = self.medium.chainage_m, np.nonzero(self.fields)[1]
        in_margin = ((self.x_m < ends_m[0]) | (self.x_m > ends_m[-1]))[functions]
        in_rock = self.in_rock[functions] & ~in_margin
        of_margin, of_rock = matrices.rows(in_margin), matrices.rows(in_rock)
        loads = np.zeros((len(functions), len(waves), len(omega)), np.complex64)
        for first, index in product(range(0, len(omega), _FREQUENCIES_AT_ONCE), range(len(waves))):
            some = slice(first, first + _FREQUENCIES_AT_ONCE)
            field = np.zeros((*self.fields.shape, len(omega[some])), complex)
            field[index] = self._incident(waves[index], omega[some])
            loads[in_rock, index, some] = of_rock.times(field[self.fields], omega[some])
            field[index] = self._level_ground(waves[index], omega[some])
            if waves[index] == "P":
                field[-1] = self._level_sea_pa(omega[some]) / self.pressure_unit_pa
            loads[in_margin, index, some] = of_margin.times(field[self.fields], omega[some])
        return loads

    def _incident(self, wave: Wave, omega: Floats) -> Complexes:
        section, stack = self.medium.section, self.medium.stacks[0]
        outcrop = outcrop_motion(section, stack, wave, omega, self.z_m, self.slowness_s_m)
        return self.in_ground[:, None] * outcrop / 2 * self._passage(omega)

    def _level_ground(self, wave: Wave, omega: Floats) -> Complexes:
        """The motion of each end's 1-D column."""
        medium = self.medium
        motion = np.zeros((len(self.x_m), len(omega)), complex)
        for end, beyond in self._sides(self.in_ground):
            below_m = medium.section.surface_m[end] - self.z_m[beyond]
            depths_m, index = np.unique(np.maximum(below_m, 0), return_inverse=True)
            motion[beyond] = level_ground_motion(
                medium.section,
                medium.stacks[end],
                medium.chainage_m[end],
                wave,
                omega,
                depths_m=depths_m,
                slowness_s_m=self.slowness_s_m,
            )[index]
        return motion * self._passage(omega)

    def _level_sea_pa(self, omega: Floats) -> Complexes:
        """The pressure over each end's column, under a P wave."""
        section = self.medium.section
        pressure_pa = np.zeros((len(self.x_m), len(omega)), complex)
        for end, beyond in self._sides(self.in_sea):
            stack, rock_m = self.medium.stacks[end], section.tops_at(section.chainage_m[end])[-1]
            depths_m = (section.sea_level_m or 0.0) - self.z_m[beyond]
            outcrop = outcrop_motion(section, stack, "P", omega, rock_m)
            pressure_pa[beyond] = outcrop * stack.sea_pressure_pa(omega, depths_m)
        return pressure_pa

    def _sides(self, among: Booleans) -> Iterator[tuple[int, Booleans]]:
        yield 0, among & (self.x_m <= self.medium.chainage_m[0])
        yield -1, among & (self.x_m >= self.medium.chainage_m[-1])

    def _passage(self, omega: Floats) -> Complexes:
        along_m = self.x_m - self.medium.chainage_m[0] if self.slowness_s_m else 0.0
        return np.exp(-1j * self.slowness_s_m * np.outer(along_m, omega))
