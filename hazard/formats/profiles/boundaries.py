"""The boundaries of a 2-D section."""

from pathlib import Path

import numpy as np

from hazard._errors import InputError, Problems, suggestion
from hazard._units import Floats
from hazard.formats.tables import read_table, units
from hazard.formats.tables.columns import Column
from hazard.site import Profile

_COLUMNS = (
    Column("layer", "layer, material, top of, boundary, слой, материал, граница"),
    Column("chainage_m", "chainage, distance, x, station, расстояние, пикетаж", units.METRES),
    Column("elevation_m", "elevation, level, отметка, абсолютная отметка, высота", units.METRES),
)
_MOST_POINTS = 20_000


def read_boundaries(path: str | Path, profile: Profile) -> list[tuple[Floats, Floats]]:
    """The chainages and elevations, in m, of the top of each layer of a profile.

    A row's ``layer`` is its number in the profile, from 1, or its material if that is its own.
    """
    table = read_table(path, [column.name for column in _COLUMNS], columns=_COLUMNS)
    if len(table) > _MOST_POINTS:
        raise InputError(f"{path}: over the limit of {_MOST_POINTS} points; thin the boundaries")
    chainages_m = table.numbers("chainage_m", within=(-1e7, 1e7))
    elevations_m = table.numbers("elevation_m", within=(-12_000, 9000))
    materials = [layer.material.casefold() for layer in profile.layers]
    known = {str(index + 1): index for index in range(len(materials))}
    known |= {name: materials.index(name) for name in materials if materials.count(name) == 1}
    names = [name.casefold() for name in table.texts("layer")]
    with Problems() as problems:
        for name in dict.fromkeys(name for name in names if name not in known):
            place = table.place(names.index(name), "layer")
            if name in materials:
                problems.add(f"{place}: {profile.name} has several of {name!r}; give its number")
            else:
                fix = suggestion(name, filter(None, known))
                problems.add(f"{place}: {profile.name} has no layer {name!r}; {fix}")
    layers = np.array([known[name] for name in names])
    if lacking := [str(n + 1) for n in range(len(materials)) if n not in layers]:
        raise InputError(
            f"{path}: there is no top of layer {', '.join(lacking)} of {profile.name}; give one "
            f"for each, from 1, the surface, to {len(materials)}, the half-space"
        )
    tops = [(chainages_m[layers == n], elevations_m[layers == n]) for n in range(len(materials))]
    return [(x[::-1], z[::-1]) if x[0] > x[-1] else (x, z) for x, z in tops]
