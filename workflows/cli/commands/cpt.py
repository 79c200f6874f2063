"""`shelfquake cpt`."""

from typing import TYPE_CHECKING, Annotated

import typer

from hazard import InputError
from workflows.cli.ground import (
    AreaRatio,
    Locations,
    Nkt,
    WaterDepth,
    WaterTable,
    ZeroedAt,
    ground_settings,
)
from workflows.cli.output import print_table

if TYPE_CHECKING:
    import pandas as pd

    from hazard.site.sounding import Sounding

_PGA_RANGE_G = (0.001, 2.0)


def command(
    files: Annotated[
        list[str],
        typer.Argument(help="Cone tests in AGS4, GEF or a table, and any AGS4 logs of them."),
    ],
    water_table: WaterTable = None,
    water_depth: WaterDepth = None,
    area_ratio: AreaRatio = None,
    nkt: Nkt = None,
    zeroed_at: ZeroedAt = None,
    location: Locations = None,
    pga: Annotated[
        float | None,
        typer.Option(metavar="G", help="Peak acceleration of the ground's surface, or the seabed."),
    ] = None,
    magnitude: Annotated[
        float | None, typer.Option(metavar="M", help="With --pga, assesses liquefaction.")
    ] = None,
) -> None:
    """Interpret cone tests: soil type, Vs, strength and liquefaction at each reading."""
    import pandas as pd

    from hazard.formats.ground import read_locations
    from hazard.site.sounding import few_of_a_kind, interpret, with_water
    from workflows.stages.site.soundings import sounding_table
    from workflows.study.fields import local_file

    options = ground_settings(
        water_table_m=water_table,
        water_depth_m=water_depth,
        area_ratio=area_ratio,
        nkt=nkt,
        zeroed_at=zeroed_at,
        locations=location,
    ).options()
    if (pga is None) != (magnitude is None):
        raise InputError("liquefaction needs both --pga and --magnitude; give both, or neither")
    locations = read_locations(map(local_file, files), options.locations)
    with few_of_a_kind():
        interpreted = [interpret(with_water(at, options), options) for at in locations if at.cone]
    soundings = [sounding for sounding, _ in interpreted if sounding]
    if not soundings:
        raise InputError(
            f"{', '.join(files)}: there are no cone readings; `shelfquake site` takes a log alone"
        )
    tables = {sounding.location: sounding_table(sounding) for sounding in soundings}
    if pga is not None and magnitude is not None:
        for name, columns in _liquefaction(soundings, pga, magnitude).items():
            tables[name] = tables[name].join(columns)
    print_table(pd.concat(tables.values()))


def _liquefaction(
    soundings: list["Sounding"], pga_g: float, magnitude: float
) -> dict[str, "pd.DataFrame"]:
    from hazard._checks import require_between
    from hazard.ground.liquefaction import MAGNITUDE_RANGE, stress_reduction
    from hazard.ground.settlement import Liquefaction, with_sleeve
    from hazard.site.sounding import few_of_a_kind
    from workflows.stages.site.soundings import liquefaction_columns

    require_between(*_PGA_RANGE_G, **{"--pga, in g,": pga_g})
    require_between(*MAGNITUDE_RANGE, **{"--magnitude": magnitude})
    tables = {}
    with few_of_a_kind():
        for sounding in with_sleeve(soundings):
            stress_ratio = pga_g * stress_reduction(sounding.cone.depth_m, magnitude)
            found = Liquefaction.under(sounding, stress_ratio, magnitude)
            found.caution_limits()
            tables[sounding.location] = liquefaction_columns(found)
    return tables
