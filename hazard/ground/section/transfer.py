"""The transfer functions of a section, band by band."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from hazard._checks import require_between
from hazard._errors import InputError
from hazard._units import Floats
from hazard.ground.section.geometry import Section
from hazard.ground.section.grid import Grid, Meshing
from hazard.ground.section.stack import Medium, column_chainages_m
from hazard.site.analysis import Analysis
from hazard.site.thin_layer import Complexes, Wave

MOST_UNKNOWNS = 300_000  # which take a worker nearly 2 GB
LOWEST_HZ, HIGHEST_HZ = 0.01, 100.0
WAVES: tuple[Wave, ...] = ("SV", "SH", "P")  # which move level ground along, across, and up

_USUAL_WIDTH_HZ = 0.8
_COARSEST = 1 / 4  # of the highest frequency: the beds of lower bands are meshed for that
_STEEPEST_DEG = 30.0  # the base is tuned to the incident wave, and beyond this reflects the others


@dataclass(frozen=True)
class Band:
    """Frequencies that share a mesh and a factorisation. The beds are meshed for ``finest_hz``."""

    low_hz: float
    high_hz: float
    finest_hz: float

    @classmethod
    def spanning(cls, lowest_hz: float, highest_hz: float) -> list["Band"]:
        """From the lowest. Their width keeps in step with that of lightly damped resonances."""
        edges_hz = [highest_hz]
        while (top_hz := edges_hz[-1]) > lowest_hz or len(edges_hz) == 1:
            edges_hz.append(top_hz - max(min(top_hz / 3, _USUAL_WIDTH_HZ), top_hz / 8))
        finest_hz = _COARSEST * highest_hz
        return [cls(low, high, max(high, finest_hz)) for low, high in pairwise(edges_hz[::-1])]

    def grid(self, medium: Medium, meshing: Meshing) -> Grid:
        """Its mesh, unless that is past the limit."""
        grid = Grid.fitted(medium, (self.low_hz, self.high_hz), self.finest_hz, meshing)
        if grid.unknowns > MOST_UNKNOWNS:
            raise InputError(
                f"the mesh needs {grid.unknowns} unknowns at {self.high_hz:.3g} Hz, over the limit "
                f"of {MOST_UNKNOWNS}; their number grows with the area and the square of the "
                "frequency, so lower max_frequency_hz or refinement, or shorten the section"
            )
        return grid

    def solved(
        self,
        medium: Medium,
        frequencies_hz: Floats,
        meshing: Meshing,
        *,
        waves: tuple[Wave, ...] = WAVES,
        slowness_s_m: float = 0.0,
    ) -> Complexes:
        """The surface [column, along or across or up, by SV or SH or P, frequency]."""
        from hazard.ground.section.equations import Elements
        from hazard.ground.section.sweep import swept

        omega, centre_hz = 2 * np.pi * frequencies_hz, (self.low_hz + self.high_hz) / 2
        elements = Elements(medium, self.grid(medium, meshing), centre_hz, meshing)
        motion = np.zeros((len(medium.stacks), 3, 3, len(omega)), complex)
        if "SH" in waves:
            motion[:, 1, 1] = swept(elements.across(omega, slowness_s_m), omega)[0, :, 0]
        if "SV" in waves or "P" in waves:
            problem = elements.in_plane(omega)
            del elements
            motion[:, ::2, ::2] = swept(problem, omega).swapaxes(0, 1)
        return motion


def section_transfer(
    section: Section,
    frequencies_hz: ArrayLike,
    chainage_m: ArrayLike,
    *,
    wave: Wave = "SH",
    angle_deg: float = 0.0,
    refinement: float = 1.0,
    margins: float = 1.0,
) -> tuple[Complexes, Complexes]:
    """The motion of a section's surface at small strain, over the outcrop motion of its rock.

    Parameters
    ----------
    section
        The ground.
    frequencies_hz
        From 0.01 to 100 Hz.
    chainage_m
        Places on the section.
    wave
        "SH" moves the ground across the section, "SV" along it, and "P" up.
    angle_deg
        From the vertical, towards higher chainage. Only SH waves may be oblique, by up to 30.
    refinement, margins
        2 halves the elements, or doubles the ground around the section.

    Returns
    -------
    horizontal, vertical : numpy.ndarray
        Complex ratios [place, frequency]. Time goes as exp(i w t), from when the wave reaches the
        lowest top of the rock under the section's start.
    """
    frequencies = np.array(frequencies_hz, float, ndmin=1)
    places_m = np.array(chainage_m, float, ndmin=1)
    require_between(LOWEST_HZ, HIGHEST_HZ, frequencies_hz=frequencies)
    require_between(section.chainage_m[0], section.chainage_m[-1], chainage_m=places_m)
    require_between(-_STEEPEST_DEG, _STEEPEST_DEG, angle_deg=angle_deg)
    require_between(0.5, 8, refinement=refinement, margins=margins)
    if wave not in WAVES:
        raise InputError(f"wave must be SH, SV or P, not {wave!r}")
    if angle_deg and wave != "SH":
        raise InputError("a section takes SV and P waves only from straight below")
    columns_m = np.union1d(column_chainages_m(section), places_m)
    medium = Medium.at_small_strain(section, columns_m, Analysis("linear"))
    slowness_s_m = np.sin(np.radians(angle_deg)) / medium.rock_m_s
    meshing = Meshing(refinement=refinement, margins=margins)
    distinct_hz, order = np.unique(frequencies, return_inverse=True)
    bands = Band.spanning(distinct_hz[0], distinct_hz[-1])
    bands[-1].grid(medium, meshing)
    holders = np.searchsorted([band.high_hz for band in bands], distinct_hz)
    blocks = [
        bands[index].solved(
            medium, distinct_hz[holders == index], meshing, waves=(wave,), slowness_s_m=slowness_s_m
        )
        for index in np.unique(holders)
    ]
    motion = np.concatenate(blocks, axis=-1)[np.searchsorted(columns_m, places_m)][..., order]
    along, across, up = motion[:, :, WAVES.index(wave)].swapaxes(0, 1)
    return along + across, up
