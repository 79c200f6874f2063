"""A station's triggers for the default detector, and the air-gun shots among them."""

import numpy as np

from hazard._units import Booleans, Floats
from hazard.monitoring.detector import Detector, StationFunction, Triggers
from hazard.monitoring.directions import Component, components

_GROUP_BLOCKS = 4
_RECENT_NOISE = 1.15
_DWARFING = 10.0
_LULL_S, _LOOK_BACK_S = 2.0, 3.0

_SHOT_INTERVAL_S = (4.0, 300.0)
_SHOT_NEIGHBOURS = (-4, -3, -2, -1, 1, 2, 3, 4)
_SHOT_STEPS, _SHOTS_IN_STEP = 6, 5
_SHARE_IN_STEP = 0.4  # a shot may trigger twice, with its echo
_SHOT_JITTER = 0.03
_SHOT_LIKENESS = 2.0


def station_onsets(record: StationFunction, station: int, detector: Detector) -> Triggers:
    """Where enough channels rise above the noise before them, or rise afresh within a signal."""
    from hazard.monitoring import _onset_kernels as kernels

    def blocks(duration_s: float) -> int:
        return max(round(duration_s / detector.block_s), 1)

    function, start_s = record.values, record.start_s
    skipped = -round(start_s / detector.block_s) % _GROUP_BLOCKS
    groups = (function.shape[1] - skipped) // _GROUP_BLOCKS
    function = np.ascontiguousarray(function[:, skipped:][:, : groups * _GROUP_BLOCKS], np.float32)
    noise = np.empty((len(function), groups), np.float32)
    window = max(blocks(detector.background_s) // _GROUP_BLOCKS, 2)
    for channel, out in zip(function, noise, strict=True):
        kernels.trailing_noise(channel, _GROUP_BLOCKS, window, _RECENT_NOISE, out)
    levels = (detector.threshold, detector.threshold**0.5, detector.threshold, _DWARFING)
    lengths = (blocks(_LULL_S), blocks(_LOOK_BACK_S), blocks(detector.max_duration_s))
    rows = np.empty((function.shape[1] // lengths[0] + 1, len(kernels.COLUMNS)))
    n_onsets = kernels.find_onsets(
        function, noise, _GROUP_BLOCKS, detector.min_channels, levels, lengths, rows
    )
    block, length, peak, rise = rows[:n_onsets].T.copy()
    time_s = start_s + (skipped + block) * detector.block_s
    openings = function.take(block.astype(int)[:, None] + np.arange(lengths[0]), 1, mode="clip")
    share = _horizontal_share(openings, components(record.channels, record.dips_deg))
    return Triggers(
        station=np.full(n_onsets, station),
        time_s=time_s,
        duration_s=length * detector.block_s,
        peak_ratio=peak,
        rise=rise,
        horizontal_share=share,
    )


def are_shots(onsets: Triggers, block_s: float) -> Booleans:
    """Which onsets lie in a row of others of their size, at a regular interval."""
    time_s, size = onsets.time_s, np.log(onsets.peak_ratio)
    index = np.arange(len(onsets))[:, None]
    neighbours = np.clip(index + _SHOT_NEIGHBOURS, 0, len(onsets) - 1)
    interval_s = np.abs(time_s[neighbours] - time_s[index])
    plausible = (interval_s >= _SHOT_INTERVAL_S[0]) & (interval_s <= _SHOT_INTERVAL_S[1])
    plausible &= np.abs(size[neighbours] - size[index]) < np.log(_SHOT_LIKENESS)
    tried, interval_s = np.nonzero(plausible)[0], interval_s[plausible]
    slack_s = np.maximum(2 * block_s, _SHOT_JITTER * interval_s)
    hits = np.zeros(len(tried), int)
    for direction in (-1, 1):
        due_s = time_s[tried]
        for _ in range(_SHOT_STEPS):
            due_s = due_s + direction * interval_s
            nearest = np.minimum(np.searchsorted(time_s, due_s - slack_s), len(onsets) - 1)
            hit = np.abs(time_s[nearest] - due_s) <= slack_s
            hit &= np.abs(size[nearest] - size[tried]) < np.log(_SHOT_LIKENESS)
            hits += hit
            due_s = np.where(hit, time_s[nearest], due_s)
    # In a dense sequence some onsets fall in step by chance, but most of their like do not.
    shots = np.zeros(len(onsets), bool)
    for row in np.flatnonzero(hits >= _SHOTS_IN_STEP):
        if not shots[onset := tried[row]]:
            span_s = time_s[onset] + _SHOT_STEPS * interval_s[row] * np.array([-1, 1])
            around = size[slice(*time_s.searchsorted(span_s))]
            alike = np.count_nonzero(np.abs(around - size[onset]) < np.log(_SHOT_LIKENESS))
            shots[onset] = hits[row] >= _SHARE_IN_STEP * alike
    return shots


def _horizontal_share(openings: Floats, kinds: dict[str, Component]) -> Floats:
    """From ``openings[channel, onset, block]``. It is NaN on a station without both kinds."""
    power = np.square(openings, dtype=float).sum(axis=2)
    kind = np.array(list(kinds.values()))
    horizontal, vertical = power[kind == "horizontal"], power[kind == "vertical"]
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.sqrt(horizontal.sum(0) * len(vertical) / (vertical.sum(0) * len(horizontal)))
