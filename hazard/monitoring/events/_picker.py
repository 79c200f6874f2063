"""The polarisation picker: the P and S onsets of one event across a network."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hazard._checks import require_positive
from hazard._errors import InputError
from hazard.monitoring import StationWindow
from hazard.monitoring.events._coda import coda_duration
from hazard.monitoring.events._onsets import Motion
from hazard.monitoring.events._origin_time import associate, station_options
from hazard.monitoring.events._stretches import Stretch, seconds_between, unbroken_stretches

_S_AFTER_P_S = 0.15
EARLIEST_P_S = -8.0


@dataclass(frozen=True)
class PickerSettings:
    """What the picker may assume of the events.

    Parameters
    ----------
    band_hz, coda_band_hz
        The bands (low, high) in which onsets are sought, and in which the coda is timed.
    polarisation_window_s
        The window over which the direction of the motion is measured.
    max_s_minus_p_s
        The longest time from P to S at a station.
    max_moveout_s
        How long after the trigger P may reach a station.
    vp_vs
        The ratio by which the stations' onsets must agree on one origin time.
    """

    band_hz: tuple[float, float] = (2.0, 45.0)
    coda_band_hz: tuple[float, float] = (2.0, 15.0)
    polarisation_window_s: float = 0.5
    max_s_minus_p_s: float = 20.0
    max_moveout_s: float = 15.0
    vp_vs: float = 1.75

    def __post_init__(self) -> None:
        require_positive(**vars(self))
        for low_hz, high_hz in (self.band_hz, self.coda_band_hz):
            if high_hz <= low_hz:
                raise InputError(f"a band must be [low, high], not {[low_hz, high_hz]}")
        if self.vp_vs <= 1:
            raise InputError(f"vp_vs must be above 1, not {self.vp_vs:g}")


@dataclass(frozen=True)
class Pick:
    """An onset with its standard error. A P pick carries the length of its coda.

    Parameters
    ----------
    station, phase, time, uncertainty_s
        The phase is "P" or "S", and the time is UTC.
    coda_s, coda_cut
        The time from P to the coda's end, or NaN; and whether it was cut short.
    """

    station: str
    phase: str
    time: np.datetime64
    uncertainty_s: float
    coda_s: float = np.nan
    coda_cut: bool = False


def pick_event(
    records: Sequence[StationWindow],
    trigger: np.datetime64 | None = None,
    next_event: np.datetime64 | None = None,
    settings: PickerSettings | None = None,
) -> list[Pick]:
    """Pick the event that was detected at ``trigger``, or else the clearest one in the records.

    Polarisation filters and STA/LTA give candidates (after Ross and Ben-Zion 2014). Those that
    agree on one origin time are kept, which needs no station coordinates, and each is refined
    by Akaike's criterion. A coda that lasts until ``next_event`` is flagged as cut.

    Parameters
    ----------
    records
        A window for each station, from some seconds of noise before P until after the coda.
    trigger, next_event
        The UTC times at which this event and the next were detected, if they are known.
    settings
        By default, those of `PickerSettings()`.

    Returns
    -------
    list of Pick
        At most one P and one S for each station; none if no event is seen.
    """
    if not records:
        return []
    settings = settings or PickerSettings()
    reference = (records[0].start if trigger is None else trigger).astype("datetime64[us]")
    until_s = np.inf if next_event is None else seconds_between(reference, next_event)
    motions = [
        Motion(stretch, settings.band_hz, settings.polarisation_window_s)
        for record in records
        if (stretch := _with_the_event(unbroken_stretches(record, reference), trigger is not None))
    ]
    p_range_s = (-np.inf, np.inf) if trigger is None else (EARLIEST_P_S, settings.max_moveout_s)
    options = [station_options(motion, settings.max_s_minus_p_s, p_range_s) for motion in motions]
    chosen = associate(options, settings.vp_vs, trigger is not None)
    return [
        pick
        for motion, (p_s, s_s) in zip(motions, chosen, strict=True)
        for pick in with_coda(
            refined_picks(motion, p_s, s_s, reference), motion.stretch, reference, until_s, settings
        )
    ]


def refined_picks(
    motion: Motion, rough_p_s: float, rough_s_s: float, reference: np.datetime64
) -> list[Pick]:
    """A station's picks from rough times of P and S, of which either may be NaN."""

    def pick(phase: str, time_s: float, error_s: float) -> Pick:
        time = reference + np.timedelta64(round(time_s * 1e6), "us")
        return Pick(motion.stretch.station, phase, time, error_s)

    picks, earliest_s_s = [], -np.inf
    if np.isfinite(rough_p_s):
        p_s, error_s = motion.onset("P", rough_p_s)
        picks.append(pick("P", p_s, error_s))
        earliest_s_s = max(p_s + _S_AFTER_P_S, (p_s + rough_s_s) / 2)
    if rough_s_s > earliest_s_s:
        picks.append(pick("S", *motion.onset("S", rough_s_s, earliest_s_s)))
    return picks


def with_coda(
    picks: list[Pick],
    stretch: Stretch,
    reference: np.datetime64,
    until_s: float,
    settings: PickerSettings,
) -> list[Pick]:
    """One station's picks, with the length of the coda on P."""
    if not picks or picks[0].phase != "P":
        return picks
    p_s, s_s = (seconds_between(reference, picks[at].time) - stretch.start_s for at in (0, -1))
    coda_s, coda_cut = coda_duration(
        stretch.samples,
        stretch.rate_hz,
        settings.coda_band_hz,
        (p_s, s_s),
        until_s - stretch.start_s,
    )
    return [replace(picks[0], coda_s=coda_s, coda_cut=coda_cut), *picks[1:]]


def _with_the_event(stretches: list[Stretch], has_trigger: bool) -> Stretch | None:
    """The first stretch that ends after the trigger, which is at time 0; or else the longest."""
    if has_trigger:
        return next((stretch for stretch in stretches if stretch.end_s > 0), None)
    return max(stretches, key=lambda stretch: stretch.samples.shape[1], default=None)
