"""The soil of each cell of a grid, from the stacks on either side of it."""

from dataclasses import dataclass

import numpy as np

from hazard._units import Floats
from hazard.ground.section.grid import SEA, Grid
from hazard.ground.section.stack import Medium, Stack
from hazard.site.soil import WATER_DENSITY_KG_M3
from hazard.site.thin_layer import WATER_VELOCITY_M_S, Complexes

_STEEPEST_TILT = 1.8  # at 2, the compliance would fall to nothing at one side of a row


@dataclass(frozen=True, eq=False, kw_only=True)
class Materials:
    """Values [row, cell]. Sublayers add as compliances, as they do under a shear stress.

    Shear compliance is ``1 + tilt * (f - 1/2)`` times its mean, at the fraction f of a row's
    height from the top. ``bulk_pa`` is the bulk modulus in plane strain.
    """

    density_kg_m3: Floats
    shear_pa: Complexes
    tilt: Complexes
    bulk_pa: Complexes

    @classmethod
    def of(cls, medium: Medium, grid: Grid) -> "Materials":
        """Between two stacks they are interpolated, and beyond a bed's last they are kept."""
        centres_m = (grid.x_m[1:] + grid.x_m[:-1]) / 2
        values = np.ones((4, len(grid.bed), len(centres_m)), complex)
        for bed in np.unique(grid.bed[grid.bed != SEA]):
            rows = np.flatnonzero(grid.bed == bed)
            holders = [n for n, stack in enumerate(medium.stacks) if bed in stack.bed]
            means = np.array([_means(medium.stacks[n], bed, grid.fraction[rows]) for n in holders])
            for quantity, row in np.ndindex(means.shape[1:]):
                logs = np.log(means[:, quantity, row])
                between = np.interp(centres_m, medium.chainage_m[holders], logs)
                values[quantity, rows[row]] = np.exp(between)
        density, upper, lower, constrained = values
        shear_pa, is_sea = 2 / (upper + lower), (grid.bed == SEA)[:, None]
        tilt = 2 * (lower - upper) * shear_pa
        water_pa = WATER_DENSITY_KG_M3 * WATER_VELOCITY_M_S**2
        return cls(
            density_kg_m3=np.where(is_sea, WATER_DENSITY_KG_M3, density.real),
            shear_pa=np.where(is_sea, 0, shear_pa),
            tilt=tilt / np.maximum(np.abs(tilt) / _STEEPEST_TILT, 1),
            bulk_pa=np.where(is_sea, water_pa, 1 / constrained - shear_pa),
        )


def _means(stack: Stack, bed: int, fractions: Floats) -> Complexes:
    """[4, row]: density, shear compliance in the upper and the lower half, and P compliance."""
    is_own = stack.bed == bed
    thickness_m = stack.thickness_m[is_own]
    shares = thickness_m / thickness_m.sum() if thickness_m.any() else np.ones(1)
    edges = np.append(0, np.cumsum(shares))
    top, base = fractions.T
    middle = (top + base) / 2

    def mean(values: Floats | Complexes, start: Floats, end: Floats) -> Complexes:
        sums = np.append(0j, np.cumsum(values[is_own] * shares))
        return (np.interp(end, edges, sums) - np.interp(start, edges, sums)) / (end - start)

    return np.array(
        [
            mean(stack.density_kg_m3, top, base),
            mean(1 / stack.shear_pa, top, middle),
            mean(1 / stack.shear_pa, middle, base),
            mean(1 / stack.constrained_pa, top, base),
        ]
    )
