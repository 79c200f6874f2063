"""What a job's tables of equivalent distances do to its foci and domains.

They were meant to stand for the size and the orientations of ruptures. OpenQuake 3.26 shrinks the
ruptures to points, and then never looks the distances up. A job follows that, and warns.
"""

from dataclasses import replace

import numpy as np

from hazard._cautions import Caution, Weight, Words, caution
from hazard._errors import InputError
from hazard.formats.nrml._ini import Ini
from hazard.psha import SourceModel
from hazard.sources import AreaSource, NodalPlane, PointSource, RuptureStyle, Scaling
from hazard.sources.sources import Source, SourceGroup

RUPTURES_SHRUNK_TO_POINTS = Caution(
    kind="ruptures-shrunk-to-points",
    weight=Weight.DESIGN,
    message=Words(
        "{file}: as in OpenQuake 3.26, equivalent distances shrink the ruptures of foci and "
        "domains to points, and their tables are not used; this lowers the hazard near them",
        "{file}: как и в OpenQuake 3.26, эквивалентные расстояния стягивают разрывы очагов и "
        "доменов в точки, а их таблицы не используются; вблизи них опасность занижена",
    ),
    remedy=Words(
        "remove the tables (reqv_file) from the job to compute ruptures of their full size",
        "удалите таблицы (reqv_file) из задания, чтобы учесть размеры разрывов",
    ),
)


def with_equivalent_distances(models: tuple[SourceModel, ...], ini: Ini) -> tuple[SourceModel, ...]:
    """The models, with points for ruptures in the regions for which the job has a table."""
    regions = _regions(ini, {source.region for model in models for source in model.versions()})
    spared = ini.text("reqv_ignore_sources", "").replace(",", " ").split()

    def shrunk(source: Source) -> Source:
        if isinstance(source, SourceGroup):
            return replace(source, members=tuple(map(shrunk, source.members)))
        is_meant = source.region in regions and source.name not in spared
        if is_meant and isinstance(source, AreaSource | PointSource):
            return replace(source, style=_as_point(source.style))
        return source

    if not regions:
        return models
    caution(RUPTURES_SHRUNK_TO_POINTS, file=ini.path.name)
    return tuple(model.with_each(lambda source: [shrunk(source)]) for model in models)


def _regions(ini: Ini, in_use: set[str]) -> set[str]:
    """In the oldest jobs the region itself is the key, which matches only in small letters."""
    regions = {region for region in in_use if ini.text(region, "").endswith(".hdf5")}
    for key in (key for key in ("reqv_file", "reqv_hdf5") if key in ini):
        tables = ini.literal(key)
        if not isinstance(tables, dict):
            raise InputError(f'{ini.place(key)}: write it as {{"region": "table.hdf5"}}')
        regions |= in_use & tables.keys()
    return regions


def _as_point(style: RuptureStyle) -> RuptureStyle:
    """With the mean of its planes, at the mean of its depths."""
    angles_deg = [(plane.strike_deg, plane.dip_deg, plane.rake_deg) for plane in style.planes]
    weights = [plane.weight for plane in style.planes]
    plane = NodalPlane(*np.average(angles_deg, axis=0, weights=weights).round(9).tolist())
    return replace(
        style,
        planes=(plane,),
        depths_km=(round(float(np.average(style.depths_km, weights=style.depth_weights)), 9),),
        depth_weights=(1.0,),
        scaling=Scaling("PointMSR"),
        dip_fractions=(),
    )
