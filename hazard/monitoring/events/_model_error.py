"""How wrong the velocity model may be: a grid of hypotheses, which residuals then weigh.

A travel time is off for four reasons. Each has a size on the grid, and a pattern of correlation:

- scatter, which no two picks share;
- sediment under a station, which delays its P and its S together;
- the path: what lies aside from the layers, and a wrong Vp/Vs. It grows with travel time;
- the speeds, of all layers together or of each. This too grows with travel time, but it moves a
  hypocentre far more than it shows in residuals, so its size is never inferred from the others.

The weights before any data are a judgement, wide enough for a model that is 5 % wrong.
"""

from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import product
from typing import NamedTuple

import numpy as np

from hazard._units import Booleans, Floats, Integers
from hazard.monitoring.events._problem import Problem

# Standard errors for P, each with its prior weight.
_SCATTER_S = {(0.02,): 0.55, (0.1,): 0.35, (0.35,): 0.1}
_SEDIMENT_S = {(0.01,): 0.4, (0.07,): 0.3, (0.25,): 0.2, (0.8,): 0.1}
_PATH_SHARE = {(0.001,): 0.4, (0.007,): 0.4, (0.025,): 0.2}
# Of all layers' speeds together, and of each layer's own.
_SPEED_SHARES = {(0.005, 0.003): 0.2, (0.05, 0.005): 0.25, (0.03, 0.02): 0.25, (0.04, 0.06): 0.3}
_AXES = _SCATTER_S, _SEDIMENT_S, _PATH_SHARE, _SPEED_SHARES
_SIZES = np.array([sum(sizes, ()) for sizes in product(*_AXES)])
_PRIOR = reduce(np.multiply.outer, [np.array(list(axis.values())) for axis in _AXES])


class Sizes(NamedTuple):
    """The standard error of each cause, for P."""

    scatter_s: float
    sediment_s: float
    path_share: float
    common_speed_share: float
    layer_speed_share: float


_S_SCATTER = 1.5  # times that of P
SEDIMENT_S_DELAY, _SEDIMENT_S_SPREAD = 3.0, 1.0  # times the delay of P
_COMMON_SEDIMENT = 0.7  # sediment is never fast, so the stations' mean delay is not zero
_LAYER_SCALE = 0.5  # layers whose depths differ by this much in logarithm err separately
_LAYER_OFFSET_KM = 5.0
_PATH_P_S_CORRELATION = 0.8
_BENT_RAYS = 0.08  # a path's error, as a share of that of the contrasts between layers
_PATH_WIDTH = 0.2  # paths err together if their stations are closer than this share of their length

# Errors of the model repeat from event to event, so many events count as only so many.
_INDEPENDENT_VOTES = 4
_LOUDEST_VOTE = 10.0  # a log-likelihood beyond this counts for less, so no false event decides
_POORER_EVENTS = 0.2  # the share whose picks may scatter more or less than the network's
_NEGLIGIBLE_WEIGHT = 1e-3


@dataclass(frozen=True)
class ModelError:
    """What a network's events have shown of its velocity model; see `fit_model_error`.

    Parameters
    ----------
    weights
        The probability of each hypothesis about the error's size.
    delay_covariance
        Of fitted station delays, flattened: P and S of the first station, then of the next.
    """

    weights: tuple[float, ...] = tuple(_PRIOR.ravel().tolist())
    delay_covariance: tuple[float, ...] = ()

    @property
    def sizes(self) -> Sizes:
        """The root mean squares over the hypotheses."""
        return Sizes(*np.sqrt(np.array(self.weights) @ _SIZES**2).tolist())


def pooled_weights(log_likelihoods: Floats) -> tuple[float, ...]:
    """The hypotheses' weights after some events, given a row of log-likelihoods for each.

    Each event is heard again when it is located, so a single one changes nothing here.
    """
    count = len(log_likelihoods)
    shortfalls = log_likelihoods.max(1, keepdims=True) - log_likelihoods
    votes = -_LOUDEST_VOTE * np.log1p(shortfalls / _LOUDEST_VOTE).mean(0)
    pooled = min(count - 1, _INDEPENDENT_VOTES) * (votes - votes.max())
    weights = _PRIOR * np.exp(pooled).reshape(_PRIOR.shape)
    any_scatter = np.multiply.outer(_PRIOR.sum((1, 2, 3)), weights.sum(0))
    weights = (1 - _POORER_EVENTS) * weights + _POORER_EVENTS * any_scatter
    weights[weights < _NEGLIGIBLE_WEIGHT * weights.max()] = 0
    return tuple((weights / weights.sum()).ravel().tolist())


class Hypotheses:
    """The covariances that an event's residuals may have. A given error is the only one."""

    def __init__(self, error: ModelError, given_s: float | None) -> None:
        self.given_s = given_s
        weights = np.array(error.weights if given_s is None else [1.0])
        variances = _SIZES**2 if given_s is None else np.array([[given_s**2, 0, 0, 0, 0]])
        self.log_weights, self.variances = np.log(weights[weights > 0]), variances[weights > 0]
        side = round(len(error.delay_covariance) ** 0.5)
        self._of_delays = np.reshape(error.delay_covariance, (side, side))

    def known(self, problem: Problem) -> Floats:
        """The covariance that all hypotheses share: of picking, and of fitted delays."""
        covariance = np.diag(problem.pick_errors_s**2)
        if self._of_delays.size:
            covariance += self._of_delays[np.ix_(problem.delay_rows, problem.delay_rows)]
        return covariance

    @cached_property
    def at_stations(self) -> tuple[Floats, Floats]:
        """The variances of scatter and sediment that occur together, and their log-weights."""
        pairs, rows = np.unique(self.variances[:, :2], axis=0, return_inverse=True)
        return pairs, np.log(np.bincount(rows.ravel(), np.exp(self.log_weights)))

    def patterns(self, problem: Problem, hypocentre: Floats, *, lasting: bool = True) -> Floats:
        """The covariance that each cause gives at unit size, in the order of `Sizes`.

        Without ``lasting``, what is the same for every event is left out.
        """
        count = len(problem.readings)
        patterns = np.zeros((len(Sizes._fields), count, count))
        if self.given_s is not None:
            patterns[0] = np.eye(count)
            return patterns
        times_s = problem.layer_times_s(hypocentre)
        patterns[0] = np.diag(np.where(problem.is_s, _S_SCATTER**2, 1))
        patterns[2] = _path_pattern(problem, hypocentre, times_s.sum(1))
        if lasting:
            s_times_s = times_s.sum(1) * problem.is_s
            patterns[1] = sediment_covariance(problem.stations, problem.is_s)
            patterns[2] += np.outer(s_times_s, s_times_s)
            patterns[3] = np.outer(times_s.sum(1), times_s.sum(1))
            patterns[4] = times_s @ _layer_correlation(problem.tops_km) @ times_s.T
        return patterns


def with_bent_rays(variances: Floats) -> Floats:
    """Wrong contrasts between layers also send rays by other paths, which is an error of each."""
    expected = Sizes(*variances)
    bent = _BENT_RAYS**2 * expected.layer_speed_share
    return np.array(expected._replace(path_share=expected.path_share + bent))


def sediment_covariance(
    stations: Integers,
    is_s: Booleans,
    own_s: Floats | float = 1.0,
    common_s: float = _COMMON_SEDIMENT,
) -> Floats:
    """Of delays by sediment that holds P up by a time of each pick's station, and a common one."""
    delays = np.where(is_s, SEDIMENT_S_DELAY, 1)
    own = np.outer(own_s * delays, own_s * delays)
    own += _SEDIMENT_S_SPREAD**2 * np.outer(own_s * is_s, own_s * is_s)
    return own * (stations[:, None] == stations) + common_s**2 * np.outer(delays, delays)


def slowness_covariance(sizes: Sizes, tops_km: Floats) -> Floats:
    """Of the relative errors of each layer's slowness, and then of Vp/Vs."""
    covariance = np.zeros((len(tops_km) + 1,) * 2)
    covariance[:-1, :-1] = sizes.layer_speed_share**2 * _layer_correlation(tops_km)
    covariance[:-1, :-1] += sizes.common_speed_share**2
    covariance[-1, -1] = sizes.path_share**2
    return covariance


def _layer_correlation(tops_km: Floats) -> Floats:
    levels = np.log(tops_km - tops_km[0] + _LAYER_OFFSET_KM)
    return np.exp(-np.abs(levels[:, None] - levels) / _LAYER_SCALE)


def _path_pattern(problem: Problem, hypocentre: Floats, travel_s: Floats) -> Floats:
    places = problem.readings[:, 0] + 1j * problem.readings[:, 1]
    lengths_km = np.hypot(np.abs(places - complex(*hypocentre[:2])), hypocentre[2])
    width_km = _PATH_WIDTH * lengths_km.mean() + 1e-3
    correlation = np.exp(-np.abs(places[:, None] - places) / width_km)
    correlation *= np.where(problem.is_s[:, None] == problem.is_s, 1, _PATH_P_S_CORRELATION)
    return np.outer(travel_s, travel_s) * correlation
