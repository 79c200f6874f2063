"""Response in the frequency domain: linear, and equivalent-linear as in SHAKE."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hazard._checks import require_between, require_positive
from hazard._units import GRAVITY_M_S2, Floats
from hazard.site._relaxation import PLAIN_STEPS, Relaxation
from hazard.site.column import Column
from hazard.site.response import (
    DIVERGED,
    NOT_CONVERGED,
    Response,
    WaveField,
    checked_depths,
    checked_motions,
    judge,
    require_wave_field,
)
from hazard.site.thin_layer import (
    Complexes,
    Wave,
    column_transfer,
    complex_velocity,
    padded_length,
    sh_waves,
)

LINEAR_STRAIN_LIMIT = 1e-3
EQUIVALENT_LINEAR_STRAIN_LIMIT = 1e-2

STRAIN_RATIO = 0.65  # effective over peak strain, as in SHAKE
TOLERANCE = 1e-3  # the change of a modulus or a damping at which iteration stops
MAX_ITERATIONS = 200


@dataclass(frozen=True, eq=False, kw_only=True)
class _Problem:
    """A column, where its input is given, and where its output is wanted."""

    column: Column
    samples: int
    dt_s: float
    depths_m: Floats
    output_field: WaveField
    input_depth_m: float | None
    input_field: WaveField
    max_frequency_hz: float | None

    def __post_init__(self) -> None:
        require_wave_field(self.input_field)
        require_wave_field(self.output_field)
        if self.input_depth_m is not None:
            checked_depths(self.input_depth_m, self.column.depth_m)
        if self.max_frequency_hz is not None:
            require_positive(max_frequency_hz=self.max_frequency_hz)

    @property
    def length(self) -> int:
        return padded_length(self.samples, self.dt_s, self.column.travel_time_s)

    @property
    def omega(self) -> Floats:
        return 2 * np.pi * np.fft.rfftfreq(self.length, self.dt_s)

    def transfer(self, vs: Complexes, depths_m: Floats, field: WaveField) -> Complexes:
        """Motion [depth, frequency] over the outcrop motion of the base."""
        rising, sinking = sh_waves(self.column, vs, self.omega, depths_m)
        return rising if field == "outcrop" else (rising + sinking) / 2

    def base_spectrum(self, vs: Complexes, spectrum: Complexes) -> Complexes:
        """The outcrop motion of the base that gives ``spectrum`` at the place of the input."""
        spectrum = spectrum * low_pass(self.omega / (2 * np.pi), self.max_frequency_hz)
        if self.input_depth_m is None and self.input_field == "outcrop":
            return spectrum
        depth_m = self.column.depth_m if self.input_depth_m is None else self.input_depth_m
        transfer = self.transfer(vs, np.array([depth_m]), self.input_field)[0]
        return np.divide(spectrum, transfer, out=np.zeros_like(spectrum), where=spectrum != 0)

    def strain_spectra(self, vs: Complexes, base_g: Complexes) -> Complexes:
        """Strain [sublayer, frequency], in single precision."""
        from hazard.site._linear_kernel import BLOCK, strain_spectra

        column, omega = self.column, self.omega
        velocity = np.append(0, base_g[1:] * GRAVITY_M_S2 / (1j * omega[1:]))
        strain = np.empty((len(column.curves), len(omega)), np.complex64)
        impedance = column.density_kg_m3 * vs
        half_delay = (-0.5j * column.thickness_m / vs)[:-1, None]
        phases = (
            np.exp(half_delay * omega[1] * np.arange(BLOCK)),
            np.exp(half_delay * omega[::BLOCK]),
        )
        strain_spectra(impedance[:-1] / impedance[1:], 1 / vs, *phases, velocity, strain)
        mass = (column.density_kg_m3 * column.thickness_m)[:-1]
        modulus = np.abs(column.density_kg_m3 * vs**2)[:-1]
        strain[:, 0] = base_g[0] * GRAVITY_M_S2 * (np.cumsum(mass) - mass / 2) / modulus
        return strain

    def history(self, spectra: Complexes) -> Floats:
        from scipy import fft

        return fft.irfft(spectra, self.length)[..., : self.samples]

    def response(
        self, vs: Complexes, transfer: Complexes, spectrum: Complexes, strain_limit: float
    ) -> Response:
        """The response of one member, with the given complex velocities."""
        base = self.base_spectrum(vs, spectrum)
        acceleration = self.history(transfer * base)[None]
        spectra = self.strain_spectra(vs, base)
        modulus_kpa = (self.column.density_kg_m3 * vs**2 / 1000)[:-1, None].astype(np.complex64)
        strain, stress = self.history(spectra), self.history(spectra * modulus_kpa)
        holders = np.minimum(self.column.index_at(self.depths_m), len(strain) - 1)

        def held(series: Floats) -> Floats:
            return series[holders][None].astype(float) if len(series) else 0 * acceleration

        peak_strain = _peak(strain)[None]
        return Response(
            dt_s=self.dt_s,
            depths_m=self.depths_m,
            sublayer_depths_m=self.column.middle_m,
            acceleration_g=acceleration,
            strain=held(strain),
            stress_kpa=held(stress),
            peak_strain=peak_strain,
            peak_stress_kpa=_peak(stress)[None],
            outcome=judge(acceleration, peak_strain, strain_limit),
        )


def linear_response(
    column: Column,
    acceleration_g: ArrayLike,
    dt_s: float,
    depths_m: ArrayLike = (0.0,),
    *,
    output_field: WaveField = "within",
    input_depth_m: float | None = None,
    input_field: WaveField = "outcrop",
    max_frequency_hz: float | None = None,
) -> Response:
    """The response to ``acceleration_g[member, time]`` with Gmax and small-strain damping.

    The input acts at the base unless ``input_depth_m`` says otherwise. An input above the output
    is a deconvolution (RB-006-98, 6.6), which magnifies noise: set ``max_frequency_hz`` for it.
    """
    motions = checked_motions(acceleration_g, dt_s)
    depths = checked_depths(depths_m, column.depth_m)
    problem = _Problem(
        column=column,
        samples=motions.shape[1],
        dt_s=dt_s,
        depths_m=depths,
        output_field=output_field,
        input_depth_m=input_depth_m,
        input_field=input_field,
        max_frequency_hz=max_frequency_hz,
    )
    vs = complex_velocity(column.vs_m_s, column.damping)
    transfer = problem.transfer(vs, depths, output_field)
    spectra = (np.fft.rfft(motion, problem.length) for motion in motions)
    return _stacked(
        [problem.response(vs, transfer, spectrum, LINEAR_STRAIN_LIMIT) for spectrum in spectra]
    )


def equivalent_linear_response(
    column: Column,
    acceleration_g: ArrayLike,
    dt_s: float,
    depths_m: ArrayLike = (0.0,),
    *,
    output_field: WaveField = "within",
    input_depth_m: float | None = None,
    input_field: WaveField = "outcrop",
    max_frequency_hz: float | None = None,
    strain_ratio: float = STRAIN_RATIO,
    tolerance: float = TOLERANCE,
    max_iterations: int = MAX_ITERATIONS,
) -> Response:
    """Repeat `linear_response` until modulus and damping suit the strain (Schnabel et al. 1972).

    The effective strain is ``strain_ratio`` of the peak. A member has converged when no modulus
    or damping changes by more than the fraction ``tolerance``.
    """
    motions = checked_motions(acceleration_g, dt_s)
    depths = checked_depths(depths_m, column.depth_m)
    require_between(0.1, 1, strain_ratio=strain_ratio)
    require_positive(tolerance=tolerance, max_iterations=max_iterations)
    problem = _Problem(
        column=column,
        samples=motions.shape[1],
        dt_s=dt_s,
        depths_m=depths,
        output_field=output_field,
        input_depth_m=input_depth_m,
        input_field=input_field,
        max_frequency_hz=max_frequency_hz,
    )
    with np.errstate(over="ignore", invalid="ignore"):  # a divergence is reported as the outcome
        return _stacked(
            [
                _iterate(problem, motion, strain_ratio, tolerance, max_iterations)
                for motion in motions
            ]
        )


def plane_wave_response(
    column: Column,
    acceleration_g: ArrayLike,
    dt_s: float,
    depths_m: ArrayLike,
    *,
    wave: Wave,
    angle_deg: float,
    output_field: WaveField,
    input_depth_m: float | None,
    input_field: WaveField,
    max_frequency_hz: float | None,
) -> Response:
    """The linear response to any plane wave: vertical for P, horizontal for S. Strains are NaN.

    At the outcrop of the base the input is twice the incident wave. Anywhere else it is the
    motion recorded there, in the same direction as the output.
    """
    motions = checked_motions(acceleration_g, dt_s)
    depths = checked_depths(depths_m, column.depth_m)
    members, samples = motions.shape
    length = padded_length(samples, dt_s, column.travel_time_s)
    frequencies_hz = np.fft.rfftfreq(length, dt_s)

    def transfers(depths_m: ArrayLike, field: WaveField) -> Complexes:
        pair = column_transfer(
            column, frequencies_hz, depths_m, wave=wave, angle_deg=angle_deg, field=field
        )
        return np.array(pair[::-1] if wave == "P" else pair)

    spectra = np.fft.rfft(motions, length) * low_pass(frequencies_hz, max_frequency_hz)
    if input_depth_m is not None or input_field == "within":
        depth_m = column.depth_m if input_depth_m is None else input_depth_m
        at_input = transfers([depth_m], input_field)[0, 0]
        spectra = np.divide(spectra, at_input, out=np.zeros_like(spectra), where=spectra != 0)
    direct, converted = (
        np.fft.irfft(spectra[:, None] * transfer, length)[..., :samples]
        for transfer in transfers(depths, output_field)
    )
    histories = np.broadcast_to(np.nan, direct.shape)
    peaks = np.full((members, len(column.curves)), np.nan)
    return Response(
        dt_s=dt_s,
        depths_m=depths,
        sublayer_depths_m=column.middle_m,
        acceleration_g=direct,
        strain=histories,
        stress_kpa=histories,
        peak_strain=peaks,
        peak_stress_kpa=peaks,
        outcome=judge(direct, np.zeros_like(peaks), LINEAR_STRAIN_LIMIT),
        converted_g=converted,
    )


def low_pass(frequencies_hz: Floats, max_frequency_hz: float | None) -> Floats:
    """A cosine taper from 1 at four fifths of the highest frequency to 0 at it."""
    if max_frequency_hz is None:
        return np.ones_like(frequencies_hz)
    return np.sin(np.pi / 2 * np.clip(5 * (1 - frequencies_hz / max_frequency_hz), 0, 1)) ** 2


def _iterate(
    problem: _Problem, motion_g: Floats, strain_ratio: float, tolerance: float, max_iterations: int
) -> Response:
    column = problem.column
    spectrum = np.fft.rfft(motion_g, problem.length)
    properties = np.stack([np.ones_like(column.damping), column.damping])  # G/Gmax and damping
    vs = complex_velocity(column.vs_m_s, column.damping)
    iterations, converged, relaxation = 0, False, Relaxation()
    while iterations < max_iterations and not converged:
        base = problem.base_spectrum(vs, spectrum)
        effective = strain_ratio * _peak(problem.history(problem.strain_spectra(vs, base)))
        if not np.isfinite(effective).all():
            break
        previous, properties = properties, _properties(column, effective)
        converged = bool(np.all(np.abs(properties - previous) <= tolerance * properties))
        iterations += 1
        relaxed = relaxation.next_strain(effective)
        if iterations > PLAIN_STEPS and not converged:
            properties = _properties(column, relaxed)
        vs = complex_velocity(column.vs_m_s * np.sqrt(properties[0]), properties[1])
    transfer = problem.transfer(vs, problem.depths_m, problem.output_field)
    response = problem.response(vs, transfer, spectrum, EQUIVALENT_LINEAR_STRAIN_LIMIT)
    settled = converged or response.outcome[0] == DIVERGED
    return replace(
        response,
        outcome=response.outcome if settled else np.array([NOT_CONVERGED]),
        iterations=np.array([iterations]),
        g_over_gmax=properties[:1, :-1],
        damping=properties[1:, :-1],
    )


def _properties(column: Column, strain: Floats) -> Floats:
    """G/Gmax and damping [2, sublayer] at the strains of the soil; the half-space keeps its own."""
    of_soil = (curves.at(value) for curves, value in zip(column.curves, strain, strict=True))
    return np.array([*of_soil, (1.0, column.damping[-1])], float).T


def _peak(series: Floats) -> Floats:
    return np.maximum(series.max(axis=-1), -series.min(axis=-1)).astype(float)


def _stacked(members: list[Response]) -> Response:
    first = members[0]
    by_member: dict[str, Any] = {
        field.name: np.concatenate([getattr(member, field.name) for member in members])
        for field in fields(Response)
        if field.name not in ("depths_m", "sublayer_depths_m")
        and isinstance(getattr(first, field.name), np.ndarray)
    }
    return replace(first, **by_member)
