"""Trial hypocentres, from a robust search that takes the picks' errors as independent."""

import numpy as np

from hazard._units import Floats
from hazard.monitoring.events._problem import UNKNOWNS, Problem

BIWEIGHT_CUTOFF = 4.685
KM_PER_S_OF_S_MINUS_P = 8.0
# The search allows for a good model only; what it rejects may be taken back.
_ERROR_S, _ERROR_SHARE = 0.1, 0.01
_FEW_PICKS = 14
_SUSPECT_DEVIATION = 1.5
_TRIAL_DEPTHS_KM = (2.0, 8.0, 20.0)
_TRIAL_DIRECTIONS = np.exp(2j * np.pi * (np.arange(6) + 0.25) / 6)


def precisions_of(problem: Problem, error_s: float | None = None) -> Floats:
    """One over each pick's standard error, with that of the model, which by default is good."""
    moveouts_s = problem.times_s - problem.times_s.min()
    of_model_s = np.hypot(_ERROR_S, _ERROR_SHARE * moveouts_s) if error_s is None else error_s
    return 1 / np.hypot(problem.pick_errors_s, of_model_s)


def search(problem: Problem, precisions: Floats) -> tuple[Floats, Floats]:
    """The minima of Huber's misfit, which keeps all picks, and of Tukey's; the best first."""
    starts = _starting_points(problem)
    lenient = starts.copy()
    lenient = lenient[problem.descend(lenient, precisions=precisions, cutoff=np.inf).argsort()]
    lenient = distinct(lenient)
    strict = lenient.copy()
    misfits = problem.descend(strict, precisions=precisions, cutoff=BIWEIGHT_CUTOFF)

    # One wrong pick among few drags every start its way, so try without each pick in turn.
    count, best = len(precisions), strict[misfits.argmin()]
    worst = np.abs(problem.system(best)[:, -1] * precisions).max()
    if UNKNOWNS + 1 < count <= _FEW_PICKS and worst > _SUSPECT_DEVIATION:
        trials = np.repeat([best, starts[1]], count, axis=0)
        without_one = np.tile(precisions * (1 - np.eye(count)), (2, 1))
        problem.descend(trials, precisions=without_one, cutoff=np.inf)
        more = problem.descend(trials, precisions=precisions, cutoff=BIWEIGHT_CUTOFF)
        strict, misfits = np.vstack([strict, trials]), np.append(misfits, more)
    return lenient, strict[misfits.argsort()]


def distinct(hypocentres: Floats, apart_km: float = 0.5) -> Floats:
    """Those that lie apart from all before them."""
    gaps_km = np.abs(hypocentres[:, None, :3] - hypocentres[:, :3]).max(-1)
    return hypocentres[~np.tril(gaps_km < apart_km, -1).any(1)]


def mirrored(hypocentre: Floats, readings: Floats) -> Floats:
    """The image across the stations' long axis, which a network in a line cannot tell apart."""
    stations = readings[:, 0] + 1j * readings[:, 1]
    centre = stations.mean()
    twice_the_axis = np.exp(1j * np.angle(((stations - centre) ** 2).sum()))
    image = centre + twice_the_axis * np.conj(complex(*hypocentre[:2]) - centre)
    return np.array([image.real, image.imag, *hypocentre[2:]])


def _starting_points(problem: Problem) -> Floats:
    """Four depths under the first station, and a ring as far out as the least S-P suggests."""
    east, north, depth, time, is_s = problem.readings.T
    offsets_km, lags_s = np.hypot(east, north), problem.lags_s
    first = np.lexsort((time, offsets_km))[0]
    range_km = KM_PER_S_OF_S_MINUS_P * lags_s.min() if len(lags_s) else offsets_km.max() / 2
    radius_km = max(range_km, offsets_km.max() / 2, 1.0)
    epicentres = np.concatenate([np.full(3, 0.1 + 0.1j), radius_km * _TRIAL_DIRECTIONS, [0.1]])
    depths = depth[first] + np.append(np.resize(_TRIAL_DEPTHS_KM, 9), range_km)
    depths = depths.clip(*problem.depth_range_km)
    speed = problem.speeds_km_s[int(is_s[first])].mean()
    origins = time[first] - np.hypot(np.abs(epicentres), depths - depth[first]) / speed
    return np.column_stack([epicentres.real, epicentres.imag, depths, origins])
