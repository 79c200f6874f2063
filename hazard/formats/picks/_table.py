"""Picks from a CSV or Excel table."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hazard._cautions import caution
from hazard._errors import InputError
from hazard.formats.catalogues.table import flags
from hazard.formats.picks._cautions import PICKS_AT_WHOLE_SECONDS
from hazard.formats.picks._reading import Reading, weighted
from hazard.formats.tables import read_table, units
from hazard.formats.tables.columns import Column
from hazard.formats.tables.vocabulary import DATE, EVENT_ID, SIMULATED, STATION, TIME

_TOO_MANY_FOR_CHANCE = 4
_COLUMNS = (
    EVENT_ID,
    STATION,
    Column("phase", "phase, phase name, phase type, phase hint, фаза, волна"),
    replace(TIME, spellings="arrival time, pick time, phase time, время вступления, time, время"),
    DATE,
    Column("uncertainty_s", "uncertainty, time uncertainty, погрешность", units.SECONDS),
    Column("weight_code"),
    Column("use"),
    Column("coda_s", "coda, coda duration, длительность коды", units.SECONDS),
    Column("coda_cut"),
    Column("kind"),
    Column("amplitude_nm"),
    Column("amplitude_counts"),
    Column("clipped"),
    SIMULATED,
)


def read_pick_table(path: Path) -> list[Reading]:
    """A stated ``uncertainty_s`` goes before the one that a ``weight_code`` implies."""
    table = read_table(path, required=("event_id", "station", "phase", "time"), columns=_COLUMNS)
    names = [table.texts(column) for column in ("event_id", "station", "phase")]
    times = table.times("time")
    _require_fractions(times, path)
    uncertainties_s = table.numbers("uncertainty_s", np.nan, above=0)
    codes = table.numbers("weight_code", np.nan, within=(0, 9))
    use = flags(table, "use", blank=True)
    codas_s = table.numbers("coda_s", np.nan, above=0)
    cut = flags(table, "coda_cut", blank=False)
    kinds = table.texts("kind", "")
    amplitudes = [
        table.numbers("amplitude_nm", np.nan, above=0),
        table.numbers("amplitude_counts", np.nan, above=0),
        flags(table, "clipped", blank=False),
    ]
    for row in np.flatnonzero(np.isfinite(codes)):
        implied_s, usable = weighted(codes[row])
        use[row] &= usable
        if np.isnan(uncertainties_s[row]):
            uncertainties_s[row] = implied_s
    return list(map(Reading, *names, times, uncertainties_s, use, codas_s, cut, kinds, *amplitudes))


def _require_fractions(times: NDArray[np.datetime64], path: Path) -> None:
    """A spreadsheet saves a time as it shows it, which is often without its seconds."""
    if len(times) < _TOO_MANY_FOR_CHANCE:
        return
    if (times == times.astype("datetime64[m]")).all():
        fix = PICKS_AT_WHOLE_SECONDS.remedy.english
        raise InputError(f"{path}, time: no pick has seconds; {fix}")
    if (times == times.astype("datetime64[s]")).all():
        caution(PICKS_AT_WHOLE_SECONDS, file=path)
