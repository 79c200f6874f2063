"""One column of a section with its complex moduli, and the plane waves in it: the 1-D answer."""

from dataclasses import dataclass, replace

import numpy as np

from hazard._errors import InputError
from hazard._units import Floats, Integers
from hazard.ground.section.geometry import Section
from hazard.site.analysis import Analysis
from hazard.site.column import Column, Layering
from hazard.site.soil import WATER_DENSITY_KG_M3
from hazard.site.thin_layer import (
    WATER_VELOCITY_M_S,
    Complexes,
    Wave,
    complex_velocity,
    compression_velocity,
    seabed_reflection,
    sh_waves,
)

MOST_COLUMNS = 500

_USUAL_STEPS = 50
_CROWDED = 0.3  # of a step: an even point so near a station is left out


@dataclass(frozen=True, eq=False)
class Stack(Layering):
    """Each sublayer's ``bed`` and moduli. The half-space counts as the bed after the last."""

    bed: Integers
    shear_pa: Complexes
    constrained_pa: Complexes  # that of P waves
    water_depth_m: float

    @classmethod
    def of(cls, section: Section, chainage_m: float, column: Column) -> "Stack":
        """At small strain. The column is the mesh of the section's profile at that chainage."""
        beds = section.beds_at(chainage_m)[column.strength.layer - 1]
        vs, vp = complex_velocity(
            np.array([column.vs_m_s, compression_velocity(column)]), column.damping
        )
        return cls(
            thickness_m=column.thickness_m,
            density_kg_m3=column.density_kg_m3,
            bed=np.append(beds, len(section.beds)),
            shear_pa=column.density_kg_m3 * vs**2,
            constrained_pa=column.density_kg_m3 * vp**2,
            water_depth_m=column.water_depth_m,
        )

    def softened(self, g_over_gmax: Floats, damping: Floats) -> "Stack":
        """With the shear modulus and the damping of strained soil. The bulk modulus stays."""
        shear_pa = self.shear_pa.copy()
        shear_pa[:-1] = np.abs(shear_pa[:-1]) * complex_velocity(g_over_gmax**0.5, damping) ** 2
        constrained_pa = self.constrained_pa + 4 / 3 * (shear_pa - self.shear_pa)
        return replace(self, shear_pa=shear_pa, constrained_pa=constrained_pa)

    def velocity(self, wave: Wave) -> Complexes:
        """In m/s."""
        return np.sqrt((self.constrained_pa if wave == "P" else self.shear_pa) / self.density_kg_m3)

    @property
    def crossing_s(self) -> Floats:
        """The time that a shear wave takes through each sublayer."""
        return self.thickness_m / np.abs(self.velocity("SH"))

    def shortest_wave_m(self, frequency_hz: float) -> float:
        """Four times the least way that shear goes in a quarter period: no thin bed sets it."""
        quarter_s = 0.25 / frequency_hz
        times_s = np.append(0, np.cumsum([*self.crossing_s[:-1], quarter_s]))
        depths_m = np.append(self.top_m, self.depth_m + abs(self.velocity("SH")[-1]) * quarter_s)
        return 4 * float(
            np.min(np.interp(times_s[:-1] + quarter_s, times_s, depths_m) - self.top_m)
        )

    def motion(
        self, wave: Wave, omega: Floats, depths_m: Floats, slowness_s_m: float = 0.0
    ) -> Complexes:
        """[depth, frequency], over the outcrop motion at the top of the half-space."""
        rising, sinking = self._waves(wave, omega, depths_m, slowness_s_m)
        return (rising + sinking) / 2

    def sea_pressure_pa(self, omega: Floats, under_water_m: Floats) -> Complexes:
        """[depth below sea level, frequency], for a P wave whose outcrop rises by 1 m."""
        (rising,), (sinking,) = self._waves("P", omega, np.zeros(1), 0.0)
        impedance = self.density_kg_m3[0] * self.velocity("P")[0]
        wavenumber = omega / WATER_VELOCITY_M_S
        phase = wavenumber * self.water_depth_m
        # The seabed's stress and its motion each give the amplitude, but each has its own nodes.
        by_stress = 1j * omega * impedance * (rising - sinking) / 2
        by_motion = -omega * WATER_DENSITY_KG_M3 * WATER_VELOCITY_M_S * (rising + sinking) / 2
        amplitude = by_stress * np.sin(phase) + by_motion * np.cos(phase)
        return amplitude * np.sin(np.outer(under_water_m, wavenumber))

    def _waves(
        self, wave: Wave, omega: Floats, depths_m: Floats, slowness_s_m: float
    ) -> tuple[Complexes, Complexes]:
        velocity = self.velocity(wave)
        reflection: Complexes | float = 1.0
        if wave == "P":
            impedance = self.density_kg_m3[0] * velocity[0]
            reflection = seabed_reflection(impedance, self.water_depth_m, omega)
        return sh_waves(self, velocity, omega, depths_m, slowness_s_m, top_reflection=reflection)


@dataclass(frozen=True, eq=False)
class Medium:
    """A section, with a stack at each of some chainages. Two of them are at its ends."""

    section: Section
    chainage_m: Floats
    stacks: tuple[Stack, ...]

    @property
    def rock_m_s(self) -> float:
        """The velocity of shear waves in the half-space."""
        return abs(self.stacks[0].velocity("SH")[-1])

    @property
    def travel_time_s(self) -> float:
        """The longest of a shear wave through any column."""
        return float(max(stack.crossing_s.sum() for stack in self.stacks))

    @classmethod
    def at_small_strain(cls, section: Section, chainage_m: Floats, analysis: Analysis) -> "Medium":
        """With the sublayers of an analysis."""
        return cls(
            section,
            chainage_m,
            tuple(
                Stack.of(section, place_m, analysis.column(section.profile_at(place_m)))
                for place_m in chainage_m.tolist()
            ),
        )


def outcrop_motion(
    section: Section,
    stack: Stack,
    wave: Wave,
    omega: Floats,
    elevation_m: Floats | float,
    slowness_s_m: float = 0.0,
) -> Complexes:
    """Twice the rising wave [elevation, frequency], if that is 1 at the rock's lowest top."""
    rise_m = elevation_m - section.tops_at(section.chainage_m)[-1].min()
    vertical_s_m = np.sqrt(stack.velocity(wave)[-1] ** -2 - slowness_s_m**2)
    return np.exp(-1j * vertical_s_m * np.outer(rise_m, omega))


def level_ground_motion(
    section: Section,
    stack: Stack,
    chainage_m: float,
    wave: Wave,
    omega: Floats,
    *,
    depths_m: Floats | None = None,
    slowness_s_m: float = 0.0,
) -> Complexes:
    """[depth, frequency] in the stack at a chainage, if its layers were flat; by default on top."""
    rock_m = section.tops_at(chainage_m)[-1]
    within = stack.motion(wave, omega, np.zeros(1) if depths_m is None else depths_m, slowness_s_m)
    return within * outcrop_motion(section, stack, wave, omega, rock_m, slowness_s_m)


def column_chainages_m(section: Section, spacing_m: float | None = None) -> Floats:
    """Where properties and motions are computed: evenly, at a few stations, and in every bed."""
    stations_m = section.chainage_m
    length_m = stations_m[-1] - stations_m[0]
    steps = _USUAL_STEPS if spacing_m is None else max(round(length_m / spacing_m), 1)
    if steps >= MOST_COLUMNS:
        raise InputError(
            f"a spacing of {spacing_m:g} m makes {steps + 1} points, over the limit of "
            f"{MOST_COLUMNS}; give {length_m / (MOST_COLUMNS - 1.5):.3g} m or more"
        )
    even_m = np.linspace(stations_m[0], stations_m[-1], steps + 1)
    thickest_m = [stations_m[bed.thickness_m.argmax()] for bed in section.beds]
    marked_m = stations_m if len(stations_m) <= _USUAL_STEPS else stations_m[[0, -1]]
    kept_m = np.union1d(marked_m, thickest_m)
    is_apart = np.abs(even_m[:, None] - kept_m).min(axis=1) > _CROWDED * length_m / steps
    return np.union1d(kept_m, even_m[is_apart])
