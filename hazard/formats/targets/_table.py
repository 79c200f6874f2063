"""A target spectrum as a table."""

from pathlib import Path

import numpy as np

from hazard._cautions import caution
from hazard._errors import InputError, located
from hazard._units import Floats
from hazard.design import DesignSpectra, TargetSpectrum, with_vertical
from hazard.design._guide import VerticalRule
from hazard.design._target import RIGID_PERIOD_S
from hazard.formats.tables import Table, read_table

_NEARLY_RIGID_PERIOD_S = 0.05
_USUAL_PEAK_OVER_PGA = 2.5
_BEYOND_ANY_DESIGN_G = 10.0


def read_target(
    path: str | Path, damping: float = 0.05, vertical: VerticalRule | None = None
) -> DesignSpectra:
    """The columns ``period_s`` (or ``frequency_hz``) and ``psa_g``, in any order of rows.

    Period 0 gives the PGA. The vertical spectrum follows the rule ``vertical``; with no rule it
    is the column ``vertical_psa_g``, or else 2/3 of the horizontal.
    """
    table = read_table(path, ["psa_g"])
    periods_s = _periods_s(table)
    horizontal = _spectrum(table, "psa_g", periods_s, damping, Path(path))
    if vertical is None and table.has("vertical_psa_g"):
        return DesignSpectra(
            horizontal, _spectrum(table, "vertical_psa_g", periods_s, damping, Path(path))
        )
    return with_vertical(horizontal, "two-thirds" if vertical is None else vertical)


def _periods_s(table: Table) -> Floats:
    if table.has("frequency_hz") and not table.has("period_s"):
        periods_s: Floats = 1 / table.numbers("frequency_hz", above=0)
    else:
        periods_s = table.numbers("period_s", within=(0, 100))
    seen = set()
    for row, period_s in enumerate(periods_s):
        if period_s in seen:
            raise InputError(
                f"{table.place(row)}: the period {period_s:g} s is given twice; "
                "keep one spectrum in the file"
            )
        seen.add(period_s)
    return periods_s


def _spectrum(
    table: Table, column: str, periods_s: Floats, damping: float, path: Path
) -> TargetSpectrum:
    order = np.argsort(periods_s)
    periods, values = periods_s[order], table.numbers(column, above=0)[order]
    if values.max() > _BEYOND_ANY_DESIGN_G:
        caution(f"{path.name}: {column} reaches {values.max():.3g}; is it really in g?")
    pga_g = values[0]
    if periods[0] > _NEARLY_RIGID_PERIOD_S:
        pga_g = min(pga_g, values.max() / _USUAL_PEAK_OVER_PGA)
    if periods[0] > RIGID_PERIOD_S:
        caution(
            f"{path.name} starts at {periods[0]:g} s, so the PGA of {column} is taken as "
            f"{pga_g:.3g} g; give it in a row with period 0"
        )
    with located(str(path)):
        return TargetSpectrum(periods[periods > 0], values[periods > 0], pga_g, damping)
