"""Each kernel against its plain twin."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import sosfilt

from hazard.monitoring.events import _picking_kernels as kernels
from hazard.monitoring.events._onsets import _octave_bank

WEIGHTS = np.array([0.3, 0.7])


@pytest.fixture
def random():
    return np.random.default_rng(0)


def ratio(energies, after, before):
    return WEIGHTS @ (energies[:, after].mean(1) / energies[:, before].mean(1))


def test_filter_bank_and_frame_energies(random):
    samples = random.normal(400_000, 10, (3, 503))
    sections, _ = _octave_bank(100.0, (2.0, 45.0))
    plain = np.stack([sosfilt(band, samples - samples[:, :1]) for band in sections], axis=1)
    filtered = kernels.filter_bank(samples, sections)
    assert_allclose(filtered, plain, atol=1e-4)
    energies = (plain[..., :500] ** 2).reshape(3, -1, 100, 5).mean(-1)
    assert_allclose(kernels.frame_energies(filtered, 5), energies, rtol=1e-5)


def test_polarisation(random):
    motion = random.normal(size=(3, 3)) @ random.normal(size=(3, 200))
    found = np.array(kernels.polarisation(motion, 5, 10))
    for frame in range(40):
        window = motion[:, 5 * frame : 5 * (frame + 10)]
        values, vectors = np.linalg.eigh(window @ window.T)
        rectilinearity = 1 - (values[0] + values[1]) / (2 * values[2])
        assert_allclose(found[:, frame], [rectilinearity, abs(vectors[0, 2])], atol=1e-6)


def test_energy_ratio(random):
    energies = random.exponential(size=(2, 100))
    plain = [ratio(energies, slice(at, at + 4), slice(max(at - 40, 0), at)) for at in range(12, 96)]
    assert_allclose(kernels.energy_ratio(energies, WEIGHTS, 4, 40)[12:96], plain, rtol=1e-6)


def test_pair_evidence(random):
    of_p, of_s = random.exponential(size=(2, 2, 200))
    level = of_s.sum(0)
    found = kernels.pair_evidence(of_p, of_s, level, WEIGHTS, np.array([50]), np.array([82]), 6, 40)
    sums = np.convolve(level, np.ones(10), "valid")
    plain = [
        ratio(of_s, slice(82, 92), slice(66, 82)),
        sums[82:92].max() / sums[50:108].max(),
        ratio(of_p, slice(66, 82), slice(10, 50)),
    ]
    assert_allclose(found[:, 0], np.log(plain), atol=1e-6)


def test_onset_criterion(random):
    power = random.normal(size=(2, 100)) ** 2 * np.repeat([1, 400], [60, 40])
    plain = [
        WEIGHTS
        @ (
            at * np.log(power[:, :at].mean(1))
            + (100 - at) * np.log(power[:, at:].mean(1))
            - 100 * np.log(power.mean(1))
        )
        for at in range(5, 61)
    ]
    found = kernels.onset_criterion(power, WEIGHTS, 5)
    assert_allclose(found[5:61], plain)
    assert found.argmin() == 60
