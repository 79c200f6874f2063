"""Earthquakes through a section: its strain-compatible soil, and the motions of its surface."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hazard._cautions import collected_cautions
from hazard._errors import InputError
from hazard._units import Floats
from hazard.ground.section.geometry import Section
from hazard.ground.section.grid import Meshing
from hazard.ground.section.stack import Medium, Stack, level_ground_motion
from hazard.ground.section.transfer import LOWEST_HZ, WAVES, Band
from hazard.motion import Accelerogram
from hazard.site.analysis import Analysis
from hazard.site.response import DIVERGED, NOT_CONVERGED
from hazard.site.thin_layer import WATER_VELOCITY_M_S, Complexes, padded_length

DIRECTIONS = ("along", "across", "vertical")

_FREQUENCIES_A_BAND = 33
_QUASI_STATIC = 0.2  # of the lowest resonance: what is scattered below is in step with frequency
_FADING = 1.05  # from the highest frequency to so many times it, the 1-D answer takes over


@dataclass(frozen=True, eq=False, kw_only=True)
class Strained:
    """A stack, with the largest median strain in it, and how many of its runs did not settle."""

    stack: Stack
    peak_strain: float = np.nan
    unsettled: int = 0


def column_analysis(analysis: Analysis) -> Analysis:
    """What stands in a section for a study's method: soil that yields is equivalent-linear."""
    return replace(
        analysis,
        method="linear" if analysis.method == "linear" else "eql",
        wave="SH",
        output_field="within",
        viscosity_s=None,
        max_step_s=None,
    )


def strained(
    section: Section, chainage_m: float, analysis: Analysis, records: Sequence[Accelerogram]
) -> Strained:
    """The column at a chainage, with the median of its properties under some outcrop motions."""
    with collected_cautions():  # its layers' doubts have been said of the logs
        column = analysis.column(section.profile_at(chainage_m))
    stack = Stack.of(section, chainage_m, column)
    if not column.curves or not records:
        return Strained(stack=stack)
    runs = [analysis.respond(column, record.acceleration_g, record.dt_s) for record in records]
    if 2 * sum(run.outcome[0] == DIVERGED for run in runs) >= len(runs):
        raise InputError(
            f"at a chainage of {chainage_m:g} m the soil cannot carry these motions: its strain "
            "grows without bound; check its strength, or take weaker motions for the section"
        )
    finite = [run for run in runs if run.outcome[0] != DIVERGED]
    if analysis.method == "eql":
        properties = np.median([(run.g_over_gmax, run.damping) for run in finite], axis=0)
        stack = stack.softened(*properties[:, 0])
    return Strained(
        stack=stack,
        peak_strain=float(np.median([run.peak_strain for run in finite], axis=0).max()),
        unsettled=sum(run.outcome[0] >= NOT_CONVERGED for run in runs),
    )


def bands_for(medium: Medium, max_frequency_hz: float) -> list[Band]:
    """Those that the motions need, from the lowest. Below them, the section moves as a whole."""
    section, rock_m_s = medium.section, medium.rock_m_s
    relief_m = np.ptp(section.tops_at(section.chainage_m)[-1])
    sea_s = section.water_depth_at(section.chainage_m).max() / WATER_VELOCITY_M_S
    period_s = 4 * max(medium.travel_time_s + relief_m / rock_m_s, sea_s, 1 / max_frequency_hz)
    return Band.spanning(max(_QUASI_STATIC / period_s, LOWEST_HZ), _FADING * max_frequency_hz)


def scattered(band: Band, medium: Medium, meshing: Meshing) -> Complexes:
    """What a section adds to the 1-D answer [column, direction, wave, frequency], over a band."""
    frequencies_hz = _frequencies_hz(band)
    motion = band.solved(medium, frequencies_hz, meshing)
    for column, (place_m, stack) in enumerate(zip(medium.chainage_m, medium.stacks, strict=True)):
        level = _level(medium.section, stack, place_m, frequencies_hz)
        motion[column] -= np.eye(3)[..., None] * level
    return motion


@dataclass(frozen=True, eq=False, kw_only=True)
class SurfacePoint:
    """One column of a section, with what is ``scattered[band, direction, wave, frequency]`` to it.

    ``travel_time_s`` is the longest of any column, and tells how long the section may ring.
    """

    section: Section
    chainage_m: float
    stack: Stack
    bands: Sequence[Band]
    scattered: Complexes
    max_frequency_hz: float
    travel_time_s: float

    def motions_g(self, outcrop_g: Floats, dt_s: float) -> tuple[Floats, Floats, Floats]:
        """In 2-D; in 1-D; and in 1-D without what lies above the highest frequency.

        Each is [member, direction, time], as is the outcrop motion of the rock.
        """
        from scipy import fft

        samples = outcrop_g.shape[-1]
        length = padded_length(samples, dt_s, self.travel_time_s)
        frequencies_hz = np.fft.rfftfreq(length, dt_s)
        spectra = fft.rfft(outcrop_g, length)
        level = spectra * _level(self.section, self.stack, self.chainage_m, frequencies_hz)
        beyond = np.clip((frequencies_hz / self.max_frequency_hz - 1) / (_FADING - 1), 0, 1)
        fading = np.cos(np.pi / 2 * beyond) ** 2
        added = np.einsum("dwf,mwf->mdf", fading * self._interpolated(frequencies_hz), spectra)
        whole, flat, solved = (
            fft.irfft(each, length)[..., :samples]
            for each in (level + added, level, level * fading)
        )
        return whole, flat, solved

    def _interpolated(self, frequencies_hz: Floats) -> Complexes:
        from scipy.interpolate import CubicSpline

        rise = frequencies_hz / self.bands[0].low_hz
        values = self.scattered[0, ..., :1] * np.where(rise < 1, rise, 0)
        for band, known in zip(self.bands, self.scattered, strict=True):
            inside = (frequencies_hz >= band.low_hz) & (frequencies_hz < band.high_hz)
            spline = CubicSpline(_frequencies_hz(band), known, axis=-1)
            values[..., inside] = spline(frequencies_hz[inside])
        return values


def _frequencies_hz(band: Band) -> Floats:
    return np.linspace(band.low_hz, band.high_hz, _FREQUENCIES_A_BAND)


def _level(section: Section, stack: Stack, chainage_m: float, frequencies_hz: Floats) -> Complexes:
    """[direction, frequency]"""
    omega = 2 * np.pi * frequencies_hz
    shear, pressure = (
        level_ground_motion(section, stack, chainage_m, wave, omega)[0] for wave in WAVES[1:]
    )
    return np.array([shear, shear, pressure])
