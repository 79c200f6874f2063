"""A table of sites."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import numpy as np

from hazard._errors import InputError, located
from hazard.formats.tables import read_table, units
from hazard.formats.tables.columns import Column
from hazard.formats.tables.vocabulary import LATITUDE, LONGITUDE, VS30
from hazard.formats.tables.words import normalised
from hazard.gmm.scenario import CATEGORIES, SITE_PREFIX, is_further
from hazard.gmm.scenario_table import switches, values_of
from hazard.psha import Sites

# The aliases are OpenQuake's names, and those of GIS exports.
_COLUMNS = (
    LONGITUDE,
    LATITUDE,
    Column("site", "site name, site id, название, пункт, площадка", aliases="name, custom_site_id"),
    replace(VS30, aliases="vs30"),
    Column("vs30_measured", aliases="vs30measured"),
    Column("z1_m", "z1, z1.0, z1pt0", units.METRES, aliases="z1pt0"),
    Column("z2p5_km", "z2.5, z2p5, z2pt5", units.KILOMETRES, aliases="z2pt5"),
    Column("depth_km", aliases="depth"),
)
_OF_THE_GROUND = ("vs30_m_s", "vs30_measured", "z1_m", "z2p5_km")
_RANGES = {
    "vs30_m_s": (50, 5000),
    "z1_m": (-999, 20_000),
    "z2p5_km": (-999, 50),
    "depth_km": (-9, 12),
}
_OF_CLASSES = {
    "backarc": Column("backarc", "back arc"),
    "region": Column("region", "attenuation region, ESHM20 region"),
}
UNKNOWN = -999  # as OpenQuake writes it


def read_sites(path: str | Path, ground: Mapping[str, Any], needs: Collection[str] = ()) -> Sites:
    """Sites with their longitude and latitude. `ground` fills in what the table leaves out.

    A column beyond the usual ones is read if it is among the ``needs`` of the models.
    """
    arguments = {**ground, **read_site_columns(path, ground, needs)}
    with located(str(path)):
        return Sites.at(**arguments)


def read_site_columns(
    path: str | Path,
    ground: Mapping[str, Any],
    needs: Collection[str] = (),
    *,
    unknown_vs30: bool = False,
) -> dict[str, Any]:
    """The arguments of `Sites.at` that a table holds. `ground` fills in its empty cells."""
    further = {
        name: _OF_CLASSES.get(name) or Column(name.removeprefix(SITE_PREFIX).lower())
        for name in needs
        if name in CATEGORIES or is_further(name)
    }
    table = read_table(path, ("longitude", "latitude"), columns=(*_COLUMNS, *further.values()))
    absent = [name for name in _OF_THE_GROUND if not table.has(name)]
    for name in map(normalised, table.unused):
        for meant in get_close_matches(name, absent, n=1, cutoff=0.7):
            raise InputError(f"{path}: unknown column {name!r}; if that is {meant!r}, rename it")
    longitude = table.numbers("longitude", within=(-360, 360))
    latitude = table.numbers("latitude", within=(-90, 90))
    values: dict[str, Any] = {"places": np.column_stack([longitude, latitude])}
    ranges = _RANGES | ({"vs30_m_s": (UNKNOWN, 5000)} if unknown_vs30 else {})
    for name in filter(table.has, ranges):
        given = table.numbers(name, ground.get(name, 0.0), within=ranges[name])
        values[name] = np.where(given == UNKNOWN, np.nan, given)
    if table.has(name := "vs30_measured"):
        values[name] = switches(table, name, float(ground[name]))
    for name, column in further.items():
        if table.has(column.name):
            values[name] = values_of(table, name, column.name)
            if name in ground:
                values[name] = np.where(np.isnan(values[name]), ground[name], values[name])
    if table.has("site"):
        values["names"] = table.texts("site")
        with located(str(path)):
            require_distinct(values["names"])
    return values


def require_distinct(names: Iterable[str]) -> None:
    """Refuse two sites of one name."""
    for name, count in Counter(names).most_common(1):
        if count > 1:
            raise InputError(f"{count} sites are named {name!r}; give each its own name")
