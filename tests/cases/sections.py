"""Sections with known answers: Trifunac's canyon and valley, and a valley run in OpenSees."""

import numpy as np
from scipy.special import h2vp, hankel2, jv, jvp

from hazard.ground import Section, section_transfer
from hazard.site import Layer, Profile

RADIUS_M, ROCK_M_S = 50.0, 600.0
PLACES = np.linspace(-2, 2, 41)  # in radii


def elastic(thickness_m, vs_m_s, density_kg_m3, vp_m_s=None, damping=0.0):
    vp_m_s = vp_m_s or 2 * vs_m_s
    return Layer(
        thickness_m, vs_m_s, density_kg_m3, curves="linear", damping=damping, vp_m_s=vp_m_s
    )


def trifunac(shape, ka, angle_deg, places=PLACES):
    """|u| on the ground under a unit SH wave (Trifunac 1971, 1973).

    The valley's fill has half the rock's Vs, and two thirds of its density.
    """
    n, x = np.arange(41)[:, None], np.asarray(places, float)
    is_inside = abs(x) < 1
    down = np.where(x < 0, np.pi, 0.0)
    radius = abs(x)
    if shape == "canyon":
        down, radius = np.arccos(np.clip(x, -1, 1)), np.maximum(radius, 1)
    heading = np.pi / 2 - np.radians(angle_deg)
    terms = 2 * np.where(n, 2, 1) * (-1j) ** n * np.cos(n * heading) * np.cos(n * down)
    outside = np.maximum(ka * radius, ka)
    if shape == "canyon":
        return abs(
            (terms * (jv(n, outside) - jvp(n, ka) / h2vp(n, ka) * hankel2(n, outside))).sum(0)
        )
    contrast, fill, fill_slope = 1 / 3, jv(n, 2 * ka), jvp(n, 2 * ka)
    divisor = fill * h2vp(n, ka) - contrast * fill_slope * hankel2(n, ka)
    scattered = (contrast * fill_slope * jv(n, ka) - fill * jvp(n, ka)) / divisor
    within = -2j * jv(n, 2 * ka * radius) / (np.pi * ka * divisor)
    beyond = jv(n, outside) + scattered * hankel2(n, outside)
    return abs((terms * np.where(is_inside, within, beyond)).sum(0))


def semicircle(shape, ka, angle_deg, **options):
    """The same by finite elements, on a polygon of 60 sides."""
    arc = np.linspace(np.pi, 0, 61)
    x_m = RADIUS_M * np.array([-2, *np.cos(arc), 2])
    bowl = x_m, -RADIUS_M * np.array([0, *np.sin(arc), 0]).round(12)
    rock = elastic(0, ROCK_M_S, 2400)
    if shape == "canyon":
        section = Section.drawn(Profile(shape, (rock,)), [bowl])
    else:
        layers = elastic(RADIUS_M, ROCK_M_S / 2, 1600), rock
        section = Section.drawn(Profile(shape, layers), [([0], [0]), bowl])
    frequency_hz = ka * ROCK_M_S / (2 * np.pi * RADIUS_M)
    motion, _ = section_transfer(
        section, frequency_hz, RADIUS_M * PLACES, angle_deg=angle_deg, **options
    )
    return 2 * abs(motion[:, 0])


# A valley for P-SV waves, symmetric about 0: 20 m of soil thin to 4 m between 20 and 60 m.
VALLEY = {
    "chainage_m": [0.0, 20.0, 60.0, 100.0],
    "soil_depth_m": [20.0, 20.0, 4.0, 4.0],
    "vs_m_s": [250.0, 600.0],
    "vp_m_s": [500.0, 1100.0],
    "density_kg_m3": [1800.0, 2200.0],
    "places_m": [0.0, 20.0, 40.0, 60.0, 80.0],
    "dt_s": 0.002,
}
# It ends before the edges of OpenSees's mesh are heard.
PULSE_TIME_S = np.arange(0, 1.1, VALLEY["dt_s"])


def ricker(time_s=PULSE_TIME_S, frequency_hz=3.5, centre_s=0.35):
    phase = (np.pi * frequency_hz * (time_s - centre_s)) ** 2
    return (1 - 2 * phase) * np.exp(-phase)


def valley_motions():
    """[SV or P, horizontal or vertical, place, time], when the rock's outcrop moves as `ricker`."""
    x_m, depth_m = np.array(VALLEY["chainage_m"]), np.array(VALLEY["soil_depth_m"])
    soils = zip((20, 0), *(VALLEY[n] for n in ("vs_m_s", "density_kg_m3", "vp_m_s")), strict=True)
    base = np.append(-x_m[:0:-1], x_m), -np.append(depth_m[:0:-1], depth_m)
    profile = Profile("valley", tuple(elastic(*soil) for soil in soils))
    section = Section.drawn(profile, [([0], [0]), base])
    length = 6 * len(PULSE_TIME_S)
    frequencies_hz = np.fft.rfftfreq(length, VALLEY["dt_s"])
    kept = slice(1, np.searchsorted(frequencies_hz, 10))
    spectra = np.zeros((2, 2, len(VALLEY["places_m"]), len(frequencies_hz)), complex)
    for index, wave in enumerate(("SV", "P")):
        spectra[index, ..., kept] = section_transfer(
            section, frequencies_hz[kept], VALLEY["places_m"], wave=wave
        )
    return np.fft.irfft(spectra * np.fft.rfft(ricker(), length), length)[..., : len(PULSE_TIME_S)]
