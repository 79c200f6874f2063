"""Scenarios from a table, under the column names of OpenQuake's verification tables."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from hazard._errors import InputError, Problems
from hazard._units import Floats
from hazard.formats.tables import Table, units
from hazard.formats.tables.columns import Bare, Column
from hazard.formats.tables.vocabulary import EPICENTRAL_KM, MAGNITUDE, VS30
from hazard.gmm.scenario import SITE_PREFIX, Scenario, is_further

# For each input: its column, the values that are possible, and what an empty cell stands for.
COLUMNS: dict[str, tuple[str, tuple[float, float], float | None]] = {
    "magnitude": ("rup_mag", (-3, 10), None),
    "rake_deg": ("rup_rake", (-180, 180), None),
    "dip_deg": ("rup_dip", (0, 90), None),
    "ztor_km": ("rup_ztor", (0, 800), None),
    "width_km": ("rup_width", (0, 1000), None),
    "hypo_depth_km": ("rup_hypo_depth", (0, 800), None),
    "rrup_km": ("dist_rrup", (0, 20_000), None),
    "rjb_km": ("dist_rjb", (0, 20_000), None),
    "rx_km": ("dist_rx", (-20_000, 20_000), None),
    "ry0_km": ("dist_ry0", (0, 20_000), None),
    "rhypo_km": ("dist_rhypo", (0, 20_000), None),
    "repi_km": ("dist_repi", (0, 20_000), None),
    "vs30_m_s": ("site_vs30", (10, 5000), None),
    "vs30_measured": ("site_vs30measured", (0, 1), 0),
    "z1_m": ("site_z1pt0", (0, 20_000), np.nan),
    "z2p5_km": ("site_z2pt5", (0, 30), np.nan),
    "backarc": ("site_backarc", (0, 1), np.nan),
    "region": ("site_region", (0, 5), np.nan),
    "site_longitude": ("site_lon", (-180, 180), None),
    "site_latitude": ("site_lat", (-90, 90), None),
}
_SPELT = {
    "magnitude": MAGNITUDE,
    "rake_deg": Column("", "rake, rake angle", units.DEGREES, Bare.USUAL),
    "dip_deg": Column("", "dip, dip angle", units.DEGREES, Bare.USUAL),
    "ztor_km": Column("", "ztor, depth to top of rupture", units.KILOMETRES),
    "width_km": Column("", "rupture width, width", units.KILOMETRES),
    "hypo_depth_km": Column("", "hypo depth, hypocentre depth, hypocenter depth", units.KILOMETRES),
    "rrup_km": Column("", "rrup, rupture distance", units.KILOMETRES),
    "rjb_km": Column("", "rjb, Joyner-Boore distance", units.KILOMETRES),
    "rx_km": Column("", "rx", units.KILOMETRES),
    "ry0_km": Column("", "ry0", units.KILOMETRES),
    "rhypo_km": Column("", "rhypo, rhyp, hypocentral distance", units.KILOMETRES),
    "repi_km": EPICENTRAL_KM,
    "vs30_m_s": VS30,
    "vs30_measured": Column("", "vs30 measured"),
    "z1_m": Column("", "z1, z1.0", units.METRES),
    "z2p5_km": Column("", "z2.5, z2p5", units.KILOMETRES),
    "backarc": Column("", "backarc, back arc"),
    "region": Column("", "region, ESHM20 region"),
    "site_longitude": Column("", "site longitude", units.DEGREES, Bare.USUAL),
    "site_latitude": Column("", "site latitude", units.DEGREES, Bare.USUAL),
}
_SWITCHES = dict.fromkeys(("1", "1.0", "1,0", "true", "yes", "истина", "да"), 1.0)
_SWITCHES |= dict.fromkeys(("0", "0.0", "0,0", "false", "no", "ложь", "нет"), 0.0)


def column_of(name: str) -> str:
    """The column of an input."""
    return name if is_further(name) else COLUMNS[name][0]


def required_columns(inputs: Iterable[str]) -> list[str]:
    """The columns that a table must have for these inputs."""
    return [column_of(name) for name in inputs if is_further(name) or COLUMNS[name][2] is None]


def columns_of(inputs: Iterable[str]) -> list[Column]:
    """The columns of these inputs, which people also call by their usual symbols."""
    return [
        Column(name.lower(), aliases=name.removeprefix(SITE_PREFIX))
        if is_further(name)
        else replace(_SPELT[name], name=column_of(name))
        for name in inputs
    ]


def scenarios_of(table: Table, inputs: Iterable[str]) -> Scenario:
    """One scenario a row, holding these inputs."""
    values = {}
    with Problems() as problems:
        for name in inputs:
            with problems.caught():
                values[name] = values_of(table, name, column_of(name))
    return Scenario.of(values)


def values_of(table: Table, name: str, column: str) -> Floats:
    """One input from a column. A further input of the site may be a switch, a number or a text."""
    if is_further(name):
        return as_site_values(table.texts(column), lambda: table.numbers(column))
    _, possible, blank = COLUMNS[name]
    if name in ("vs30_measured", "backarc"):
        return switches(table, column, blank or 0.0)
    return table.numbers(column, blank, within=possible)


def as_site_values(texts: Sequence[str], numbers: Callable[[], ArrayLike]) -> Floats:
    """Numbers if all the texts are switches, or none holds a word; otherwise the texts."""
    if all(text.lower() in _SWITCHES for text in texts):
        return np.array([_SWITCHES[text.lower()] for text in texts])
    if any(text[:1].isalpha() for text in texts):
        return np.array(texts)
    return np.asarray(numbers(), dtype=float)


def switches(table: Table, column: str, blank: float) -> Floats:
    """A column of true and false, or of 1 and 0."""
    meanings = {**_SWITCHES, "": blank}
    texts = [text.lower() for text in table.texts(column, "")]
    for row, text in enumerate(texts):
        if text not in meanings:
            raise InputError(
                f"{table.place(row, column)}: write true or false; as a number it must be 1 or 0, "
                f"not {text}"
            )
    return np.array([meanings[text] for text in texts])
