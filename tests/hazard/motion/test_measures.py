"""Measures and processing, on signals whose answers are known."""

import numpy as np
import pytest

from hazard.motion import (
    Accelerogram,
    baseline_corrected,
    filtered,
    fourier_spectrum,
    measures,
    resampled,
    vector_peak_g,
)

G = 9.80665
TIME_S = np.arange(0, 20, 0.002)


def cosine(hz, amplitude_g=0.2):
    return Accelerogram(amplitude_g * np.cos(2 * np.pi * hz * TIME_S), 0.002)


def test_a_steady_cosine():
    found, omega = measures(cosine(2)), 4 * np.pi
    expected = {
        "pgv_cm_s": 20 * G / omega,
        "pgd_cm": 2 * 20 * G / omega**2,
        "rms_g": 0.2 / 2**0.5,
        "arias_m_s": np.pi / (2 * G) * (0.2 * G) ** 2 / 2 * 20,
        "cav_m_s": 0.2 * G * 2 / np.pi * 20,
        "duration_5_75_s": 14,
        "duration_5_95_s": 18,
        "pulse_width_s": 20,
    }
    assert {name: getattr(found, name) for name in expected} == pytest.approx(expected, rel=0.003)
    assert found.predominant_period_s == pytest.approx(0.5, rel=0.025)
    assert found.log_width < 0.5
    hertz, amplitude, phase = fourier_spectrum(cosine(2))
    assert (hertz[40], amplitude[40], phase[40]) == pytest.approx((2, 0.2 * 10, 0), abs=1e-9)


@pytest.mark.parametrize(("pause_s", "pulses", "width_s"), [(1.5, 1, 3), (3, 2, 2)])
def test_groups_up_to_two_seconds_apart_are_one_pulse(pause_s, pulses, width_s):
    first, second = np.abs(TIME_S - 3) < 1, np.abs(TIME_S - 4.5 - pause_s) < 0.5
    found = measures(Accelerogram(cosine(10).acceleration_g * (0.1 + first + 0.9 * second), 0.002))
    assert (found.n_pulses, found.pulse_width_s) == (pulses, pytest.approx(width_s, abs=0.15))


def test_the_vector_peak():
    assert vector_peak_g(*(cosine(1, size) for size in (0.2, 0.3, 0.6))) == pytest.approx(0.7)


def test_baseline_correction_removes_an_offset_and_a_trend():
    envelope = np.exp(-(((TIME_S - 10) / 2) ** 2))
    clean = np.gradient(np.gradient(envelope * np.sin(9 * TIME_S), 0.002), 0.002)
    corrected = baseline_corrected(Accelerogram(clean + 0.3 - 0.05 * TIME_S, 0.002))
    np.testing.assert_allclose(corrected.acceleration_g, clean, atol=1e-6)


@pytest.mark.parametrize(("hz", "gain"), [(0.5, 1 / 257), (1, 0.5), (4, 1), (16, 0.5)])
def test_the_filter_has_butterworths_gain_and_no_delay(hz, gain):
    middle = slice(4000, 6000)
    passed = filtered(cosine(hz), 1, 16).acceleration_g[middle]
    np.testing.assert_allclose(passed, gain * cosine(hz).acceleration_g[middle], atol=1e-4)


def test_resampling_keeps_the_band_and_folds_nothing_into_it():
    mixed = Accelerogram(cosine(30).acceleration_g + cosine(70).acceleration_g, 0.002)
    kept = resampled(mixed, 0.01).acceleration_g
    np.testing.assert_allclose(kept[100:-100], cosine(30).acceleration_g[::5][100:-100], atol=1e-3)
