"""Tuning an ensemble of Sabetta-Pugliese motions until its mean spectrum meets a target."""

from collections.abc import Sequence

import numpy as np

from hazard._units import Floats
from hazard.design import TargetSpectrum, check_frequencies_hz
from hazard.motion import pseudo_acceleration
from hazard.synthesis._sabetta_pugliese import Frame, SabettaPugliese

_ROUNDS = 25
_CLOSE_ENOUGH = 0.05
_AIM = 1.015  # a little above the target, which the guide's clauses treat as a floor
# How freely the logarithms of energy, frequency and bandwidth move: for all, and for one member.
_SHARED_FREEDOM = np.array([10.0, 2.0, 1.0])
_OWN_FREEDOM = np.array([0.5, 0.3, 0.2])
_LONGEST_STEP = np.array([1.0, 0.4, 0.3])
_MISFIT_SCALE = 0.02
_FREQUENCIES_HZ = np.geomspace(0.02, 1000, 700)


def tuning_periods_s(target: TargetSpectrum) -> Floats:
    """The PGA, and periods 3 % apart over the guide's frequencies, as far as the target reaches."""
    lowest_hz, highest_hz = check_frequencies_hz()[[0, -1]]
    return np.append(0, np.geomspace(1 / highest_hz, min(1 / lowest_hz, target.periods_s[-1]), 140))


def tuned(
    members: Sequence[SabettaPugliese],
    frames: Sequence[Frame],
    phases: Sequence[Floats],
    target: TargetSpectrum,
    dt_s: float,
) -> tuple[list[SabettaPugliese], Floats]:
    """Members whose mean spectrum follows the target, and its ratio to the target.

    Each member keeps its duration and its phases (component, cosine). Gauss-Newton steps move
    the energy, frequency and bandwidth of all together, and of each by as little as will do.
    The misfit is that of the motions themselves; its slopes come from their expected spectra.
    """
    periods_s = tuning_periods_s(target)
    wanted_g = target.at(periods_s)
    gains = _power_gains(periods_s, target.damping, dt_s)
    covariance = np.kron(np.ones((len(members),) * 2), np.diag(_SHARED_FREEDOM**2))
    covariance += np.diag(np.tile(_OWN_FREEDOM**2, len(members)))
    shifts, weights = np.zeros((len(members), 3)), np.ones(periods_s.size)
    best: tuple[float, list[SabettaPugliese], Floats] = (np.inf, [], wanted_g)
    for _ in range(_ROUNDS):
        models = [_shifted(*pair) for pair in zip(members, shifts, strict=True)]
        motions = (f.motions(m, p) for f, m, p in zip(frames, models, phases, strict=True))
        spectra = np.array(
            [pseudo_acceleration(m, dt_s, periods_s, target.damping).mean(axis=0) for m in motions]
        )
        ratio = spectra.mean(axis=0) / wanted_g
        scale = _scale(ratio, periods_s)
        if (worst := np.abs(ratio * scale - 1).max()) < best[0]:
            best = worst, [model.times([scale**2, 1, 1, 1]) for model in models], ratio * scale
        if worst < _CLOSE_ENOUGH:
            break
        misfit = np.log(ratio * scale / _AIM)
        misfit[0] -= 0.01  # the PGA has no tolerance below
        shifts[:, 0] += 2 * np.log(scale)
        if worst < 4 * _CLOSE_ENOUGH:  # lean on the worst periods, towards a minimax fit
            weights = np.minimum(weights * np.clip(np.abs(misfit) / _MISFIT_SCALE, 1, 2), 30)
        slopes = [_slopes(*pair, gains) for pair in zip(models, frames, strict=True)]
        shares = spectra / spectra.sum(axis=0)
        jacobian = (shares[:, np.newaxis] * np.array(slopes)).reshape(shifts.size, -1).T
        system = jacobian @ covariance @ jacobian.T + np.diag(_MISFIT_SCALE**2 / weights)
        pull = np.linalg.solve(system, jacobian @ shifts.ravel() - misfit)
        step = (covariance @ jacobian.T @ pull).reshape(shifts.shape) - shifts
        shifts += step / max(1, np.abs(step / _LONGEST_STEP).max())
    return best[1], best[2]


def _shifted(model: SabettaPugliese, shifts: Floats) -> SabettaPugliese:
    energy, frequency, bandwidth = np.exp(shifts)
    return model.times([energy, 1, frequency, bandwidth])


def _scale(ratio: Floats, periods_s: Floats) -> float:
    """The factor that centres the ratio, or else the least that meets clauses 5.3.1 and 5.3.2."""
    checked = np.interp(1 / check_frequencies_hz(), periods_s[1:], ratio[1:])
    return float(max(2 / (ratio.max() + ratio.min()), 1.001 / ratio[0], 1.005 / checked.mean()))


def _power_gains(periods_s: Floats, damping: float, dt_s: float) -> Floats:
    """(frequency, period): what each oscillator takes of the power in each band."""
    tuning = np.outer(_FREQUENCIES_HZ, periods_s)
    gains = 1 / ((1 - tuning**2) ** 2 + (2 * damping * tuning) ** 2)
    return gains * np.where(0.5 / dt_s > _FREQUENCIES_HZ, _FREQUENCIES_HZ, 0)[:, np.newaxis]


def _slopes(model: SabettaPugliese, frame: Frame, gains: Floats) -> Floats:
    """(parameter, period): the change of ln(response) with ln(energy, frequency, bandwidth)."""
    nudge = 0.01
    variants = [model, *(_shifted(model, shifts) for shifts in nudge * np.eye(3)[1:])]
    densities = [each.density(_FREQUENCIES_HZ, np.array([frame.mean_decline])) for each in variants]
    ln_rms = np.log(np.concatenate(densities) @ gains) / 2
    return np.vstack([np.full(gains.shape[1], 0.5), (ln_rms[1:] - ln_rms[0]) / nudge])
