"""Response spectra against published ones, closed forms and SciPy's integrator."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lsim

from hazard.formats.accelerograms import read_record
from hazard.motion import Accelerogram, pseudo_acceleration, response_spectrum, rotated_spectrum


def test_peer_spectra_and_rotd50(reference):
    folder = reference / "records/peer_at2"
    published = pd.read_csv(folder / "RSN8883_published_spectra.csv").query("period_s >= 0.1")
    north, east = (
        read_record(folder / f"RSN8883_14383980_13849{n}.AT2")[0] for n in ("360", "090")
    )
    periods_s = published["period_s"]
    for column, found in {
        "psa5_360_g": response_spectrum(north, periods_s).psa_g,
        "psa5_090_g": response_spectrum(east, periods_s).psa_g,
        "rotd50_5pct_g": rotated_spectrum(north, east, periods_s)[0],
        "rotd50_2pct_g": rotated_spectrum(north, east, periods_s, 0.02)[0],
    }.items():
        np.testing.assert_allclose(found, published[column], rtol=0.01, err_msg=column)


@pytest.mark.parametrize(
    ("channel", "kind", "quantity", "scale"),
    [
        *((channel, "SA", "sa_g", 980.665) for channel in ("HNE", "HNN", "HNZ")),
        *(("HNE", "SD", "sd_cm", 1), ("HNE", "PSV", "psv_cm_s", 1)),
    ],
)
def test_esm_spectra(channel, kind, quantity, scale, reference):
    stem = f"{reference}/records/esm/IT.AQK..{channel}.D.20090406.013240.C"
    published = np.loadtxt(f"{stem}.{kind}.ASC", skiprows=64)
    periods_s, expected = published[published[:, 0] >= 0.1].T
    spectrum = response_spectrum(read_record(f"{stem}.ACC.ASC")[0], periods_s)
    np.testing.assert_allclose(scale * getattr(spectrum, quantity), expected, rtol=0.01)


@pytest.mark.parametrize("damping", [0.01, 0.05, 0.2])
@pytest.mark.parametrize("period_s", [0.025, 0.04, 0.3, 2.0])
def test_peaks_between_samples_agree_with_a_fine_integration(period_s, damping):
    samples = np.random.default_rng(1).standard_normal(200) * np.hanning(200)
    time_s = np.arange(0, 4, 0.00025)
    fine = np.interp(time_s, np.arange(200) * 0.01, samples)
    omega = 2 * np.pi / period_s
    displacement = lsim(([1], [1, 2 * damping * omega, omega**2]), fine, time_s)[1]
    expected = omega**2 * np.abs(displacement).max()
    assert pseudo_acceleration(samples, 0.01, [period_s], damping) == pytest.approx(expected, 0.015)


def test_resonance_amplifies_by_one_over_twice_the_damping():
    record = Accelerogram(np.sin(2 * np.pi * np.arange(0, 60, 0.002)), 0.002)
    spectrum = response_spectrum(record, [1.0], 0.05)
    assert spectrum.psa_g == pytest.approx(10, rel=1e-3)
    assert spectrum.sa_g == pytest.approx(np.hypot(10, 1), rel=1e-3)
    assert spectrum.dynamic_factor == pytest.approx(np.hypot(10, 1), rel=1e-3)


def test_motion_along_one_line_has_rotd50_at_45_degrees():
    samples = np.random.default_rng(2).standard_normal(500)
    pair = (Accelerogram(samples * factor, 0.01) for factor in (0.6, 0.8))
    whole = pseudo_acceleration(samples, 0.01, [0.3, 1.0])
    np.testing.assert_allclose(rotated_spectrum(*pair, [0.3, 1.0]), [whole / 2**0.5, whole], 0.01)
