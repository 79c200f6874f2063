"""The finite elements of a section, on scikit-fem. Time goes as exp(i w t), and z is upwards.

    (K - w^2 M + i w C + H / w^2) u = f

Triangles are quadratic. Saturated soil is nearly incompressible and would lock, so there they get
a cubic bubble, and their change of volume is kept linear (Crouzeix and Raviart 1973).
The sea is an acoustic fluid, whose unknown is its pressure; H is its inertia.

C holds dashpots on the base and the sides (Lysmer and Kuhlemeyer 1969). Beyond each end of the
section lies a margin of level ground, whose damping grows outwards. Its load is the one under which
it would move as its own 1-D column, so it absorbs only what the section scatters.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
import skfem
from scipy import sparse

from hazard._units import Booleans, Floats, Integers
from hazard.ground.section.grid import ABSORBING_WAVELENGTHS, SEA, Grid, Meshing
from hazard.ground.section.materials import Materials
from hazard.ground.section.stack import Medium
from hazard.ground.section.surroundings import Surroundings
from hazard.ground.section.sweep import Matrices, Problem
from hazard.site.soil import WATER_DENSITY_KG_M3
from hazard.site.thin_layer import WATER_VELOCITY_M_S, Complexes, Wave

_ELEMENT = skfem.ElementTriP2B()
_PRESSURE_PA = 1e7  # the unit of the sea's unknowns: that of a wave of 1 m at about 1 Hz
_QUADRATURE_ORDER = 5
_LOCKING = 10.0  # bulk over shear modulus, from which a triangle gets its bubble


class Elements:
    """One mesh, for the waves across the section and for those in its plane."""

    def __init__(self, medium: Medium, grid: Grid, centre_hz: float, meshing: Meshing) -> None:
        self._medium = medium
        corners_m, triangles, rows, cells = grid.triangles()
        self._mesh = skfem.MeshTri(corners_m, triangles)
        self._basis = skfem.Basis(self._mesh, _ELEMENT, intorder=_QUADRATURE_ORDER)
        self._is_sea = grid.bed[rows] == SEA
        self._is_rock = grid.bed[rows] == len(medium.section.beds)
        self._rock_top_m = grid.x_m, grid.z_m[np.argmax(grid.bed)]
        materials = Materials.of(medium, grid)
        self._density = materials.density_kg_m3[rows, cells]
        self._mean_shear_pa = materials.shear_pa[rows, cells]
        self._bulk_pa = materials.bulk_pa[rows, cells]
        x_m, z_m = np.asarray(self._basis.global_coordinates())
        tilt = materials.tilt[rows, cells][:, None] * (_fraction(grid, rows, cells, x_m, z_m) - 0.5)
        self._shear_pa = self._mean_shear_pa[:, None] / (1 + tilt)
        self._absorbing = self._absorption(x_m, centre_hz, meshing)
        lines = np.abs(grid.x_m - medium.chainage_m[:, None]).argmin(axis=1)
        self._surface = self._basis.nodal_dofs[0, grid.nodes[np.sum(grid.bed == SEA), lines]]
        self._in_ground, self._in_sea = self._used(~self._is_sea), self._used(self._is_sea)
        could_lock = ~self._is_sea & (abs(self._bulk_pa) > _LOCKING * abs(self._mean_shear_pa))
        self._in_ground[self._basis.interior_dofs] = could_lock
        self._in_sea[self._basis.interior_dofs] = False

    def across(self, omega: Floats, slowness_s_m: float = 0.0) -> Problem:
        """SH waves, which travel towards higher chainage with a horizontal slowness."""
        shear = np.sqrt(self._density * self._mean_shear_pa)
        cosine = np.sqrt(1 - (slowness_s_m * self._medium.stacks[0].velocity("SH")[-1]) ** 2)
        dashpots = self._dashpots(on_base=shear * cosine, on_sides=shear)
        matrices = Matrices(stiffness=self._laplacian, mass=self._mass, dashpots=dashpots)
        return self._problem(matrices, [self._in_ground], ("SH",), omega, slowness_s_m)

    def in_plane(self, omega: Floats) -> Problem:
        """Vertical SV and P waves. The unknowns are motion along, motion up, and pressure."""
        shear = np.sqrt(self._density * self._mean_shear_pa)
        normal = np.sqrt(self._density * (self._bulk_pa + self._mean_shear_pa))
        along = self._dashpots(on_base=shear, on_sides=normal)
        up = self._dashpots(on_base=normal, on_sides=shear)
        ground, sea = self._in_ground, self._under_water
        inertia = self._is_sea[:, None] * _PRESSURE_PA**2 / WATER_DENSITY_KG_M3
        no_ground, no_sea = (sparse.csr_array((used.sum(),) * 2) for used in (ground, sea))
        of_sea = self._form(_gradients, inertia, among=sea)
        matrices = Matrices(
            stiffness=self._in_plane_stiffness(),
            mass=sparse.block_diag([self._mass, self._mass, no_sea], "csr"),
            dashpots=sparse.block_diag([along, up, no_sea], "csr"),
            sea=sparse.block_diag([no_ground, no_ground, of_sea], "csr"),
        )
        return self._problem(matrices, [ground, ground, sea], ("SV", "P"), omega, 0.0)

    def _problem(
        self,
        matrices: Matrices,
        fields: list[Booleans],
        waves: tuple[Wave, ...],
        omega: Floats,
        slowness_s_m: float,
    ) -> Problem:
        """``fields`` tell which of the basis's functions each of them has."""
        outer, is_nodal = self._is_outer, np.arange(self._basis.N) < self._basis.interior_dofs.min()
        around = Surroundings(
            medium=self._medium,
            x_m=self._places_m[0, outer],
            z_m=self._places_m[1, outer],
            in_ground=(self._in_ground & is_nodal)[outer],
            in_sea=self._under_water[outer],
            in_rock=self._in_rock[outer],
            fields=np.array(fields)[:, outer],
            pressure_unit_pa=_PRESSURE_PA,
            slowness_s_m=slowness_s_m,
        )
        is_loaded = np.concatenate([outer[field] for field in fields])
        surface = np.cumsum(self._in_ground)[self._surface] - 1
        return Problem(
            matrices=matrices,
            loaded=np.flatnonzero(is_loaded),
            loads=around.loads(matrices.among(is_loaded), waves, omega),
            outputs=np.add.outer(self._in_ground.sum() * np.arange(len(waves)), surface),
        )

    def _in_plane_stiffness(self) -> sparse.csr_array:
        """Distortion and change of volume; the sea's compressibility; its push on the seabed."""
        ground, sea = self._in_ground, self._under_water
        linear = self._basis.with_element(skfem.ElementDG(skfem.ElementTriCR()))  # orthogonal
        along, up = (
            skfem.BilinearForm(lambda u, q, _, axis=axis: u.grad[axis] * q).assemble(
                self._basis, linear
            )[:, ground]
            for axis in (0, 1)
        )
        per_area = np.empty(linear.N, complex)
        per_area[linear.element_dofs] = 3 * ~self._is_sea * self._bulk_pa / linear.dx.sum(axis=1)
        bulk = sparse.diags_array(per_area)
        crossed = sparse.csr_array(self._form(_twist, self._shear_pa) + along.T @ bulk @ up)
        compressibility = (self._is_sea * _PRESSURE_PA**2 / self._bulk_pa)[:, None]
        of_sea = -self._form(_product, compressibility * self._absorbing, among=sea)
        push_along, push_up = (push[ground][:, sea] for push in self._seabed_push())
        blocks = [
            [self._laplacian + along.T @ bulk @ along, crossed, push_along],
            [crossed.T, self._laplacian + up.T @ bulk @ up, push_up],
            [push_along.T, push_up.T, of_sea],
        ]
        rows = [sparse.hstack([*map(sparse.csr_array, blocks.pop(0))]) for _ in range(3)]
        return sparse.vstack(rows, format="csr")

    def _seabed_push(self) -> list[sparse.csr_array]:
        first, second = self._mesh.f2t
        facets = np.flatnonzero((second >= 0) & (self._is_sea[first] != self._is_sea[second]))
        if not facets.size:
            return [sparse.csr_array((self._basis.N, self._basis.N))] * 2
        seabed = skfem.FacetBasis(self._mesh, _ELEMENT, facets=facets, dofs=self._basis.dofs)
        upwards = np.asarray(seabed.normals) * np.sign(seabed.normals[1])
        return [_assembled(_product, _PRESSURE_PA * normal, seabed) for normal in upwards]

    @cached_property
    def _laplacian(self) -> sparse.csr_array:
        return self._form(_gradients, self._shear_pa)

    @cached_property
    def _mass(self) -> sparse.csr_array:
        return self._form(_product, (~self._is_sea * self._density)[:, None] * self._absorbing)

    def _absorption(self, x_m: Floats, frequency_hz: float, meshing: Meshing) -> Complexes:
        """A factor on inertia. Each soil's damping reaches 1 after so many of its own waves."""
        start_m, end_m = self._medium.chainage_m[[0, -1]]
        beyond_m = np.maximum(np.maximum(start_m - x_m, x_m - end_m), 0)
        shear_m_s = np.abs(np.sqrt(self._mean_shear_pa / self._density))
        waves_m = np.where(self._is_sea, WATER_VELOCITY_M_S, shear_m_s)[:, None] / frequency_hz
        ramp = np.minimum(beyond_m / (ABSORBING_WAVELENGTHS * meshing.margins * waves_m), 1)
        return 1 - 2j * ramp**3

    def _dashpots(self, *, on_sides: Complexes, on_base: Complexes) -> sparse.csr_array:
        """From each triangle's impedance."""
        sides, base = (
            self._form(_product, (impedance * ~self._is_sea)[edge.tind, None], edge)
            for impedance, edge in zip((on_sides, on_base), self._edges, strict=True)
        )
        return sides + base

    @cached_property
    def _edges(self) -> list[skfem.FacetBasis]:
        """The sides, and the base."""
        x_m, z_m = self._mesh.p[:, self._mesh.facets]
        on_a_side = (x_m == x_m.min()).all(axis=0) | (x_m == x_m.max()).all(axis=0)
        return [
            skfem.FacetBasis(self._mesh, _ELEMENT, facets=np.flatnonzero(on), dofs=self._basis.dofs)
            for on in (on_a_side, (z_m == z_m.min()).all(axis=0))
        ]

    def _form(
        self, form: Callable, factor: Any, basis: Any = None, among: Booleans | None = None
    ) -> sparse.csr_array:
        """By default over all triangles, and among the ground's functions."""
        among = self._in_ground if among is None else among
        return _assembled(form, factor, basis or self._basis)[among][:, among]

    def _used(self, triangles: Booleans) -> Booleans:
        is_used = np.zeros(self._basis.N, bool)
        is_used[self._basis.element_dofs[:, triangles]] = True
        return is_used

    @cached_property
    def _places_m(self) -> Floats:
        """[2, unknown]. A bubble stands at the middle of its triangle."""
        mesh = self._mesh
        return np.hstack(
            [mesh.p, mesh.p[:, mesh.facets].mean(axis=1), mesh.p[:, mesh.t].mean(axis=1)]
        )

    @cached_property
    def _is_outer(self) -> Booleans:
        x_m, ends_m = self._places_m[0], self._medium.chainage_m
        return (x_m <= ends_m[0]) | (x_m >= ends_m[-1]) | self._used(self._is_rock)

    @cached_property
    def _in_rock(self) -> Booleans:
        """Without its top, whether that is bare or not."""
        x_m, z_m = self._places_m
        return z_m < np.interp(x_m, *self._rock_top_m) - 1e-6

    @cached_property
    def _under_water(self) -> Booleans:
        """The pressure is an unknown, but for sea level, where it is 0."""
        level_m = self._medium.section.sea_level_m or 0.0
        return self._in_sea & (self._places_m[1] < level_m - 1e-9)


def _assembled(form: Callable, factor: Any, basis: Any) -> sparse.csr_array:
    factor = np.broadcast_to(factor, basis.dx.shape).astype(complex)
    return sparse.csr_array(skfem.BilinearForm(form, dtype=complex).assemble(basis, factor=factor))


def _twist(u: Any, v: Any, w: Any) -> Any:
    return w.factor * (u.grad[0] * v.grad[1] - u.grad[1] * v.grad[0])


def _gradients(u: Any, v: Any, w: Any) -> Any:
    return w.factor * (u.grad[0] * v.grad[0] + u.grad[1] * v.grad[1])


def _product(u: Any, v: Any, w: Any) -> Any:
    return w.factor * (u * v)


def _fraction(grid: Grid, rows: Integers, cells: Integers, x_m: Floats, z_m: Floats) -> Floats:
    """How far some points [triangle, point] lie from the top of their row to its base."""
    share = (x_m - grid.x_m[cells, None]) / np.diff(grid.x_m)[cells, None]
    top_m, base_m = (
        (1 - share) * grid.z_m[level, cells, None] + share * grid.z_m[level, cells + 1, None]
        for level in (rows, rows + 1)
    )
    return (top_m - z_m) / (top_m - base_m)
