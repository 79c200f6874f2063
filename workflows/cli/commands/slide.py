"""`shelfquake slide`."""

from typing import Annotated

import typer

from hazard import InputError
from workflows.cli.output import print_table
from workflows.cli.records import Files, Inventory, Step, Units, read_files

_STRONGEST_G = 5.0


def command(
    records: Files,
    ky: Annotated[float, typer.Option(metavar="G", help="The slope's yield acceleration.")],
    scale_pga: Annotated[
        float | None, typer.Option(metavar="G", help="Scale each component to this peak.")
    ] = None,
    units: Units = None,
    dt: Step = None,
    inventory: Inventory = None,
) -> None:
    """Print how far a rigid block slides under each horizontal record."""
    import pandas as pd

    from hazard._checks import require_between, require_finite
    from hazard.ground.sliding import horizontal_records, sliding_displacement_cm

    require_finite(**{"--ky": ky})
    if ky > _STRONGEST_G:
        raise InputError(f"--ky is in g, and no slope stands {ky:g} g; divide m/s2 by 9.81")
    if scale_pga is not None:
        require_between(0.001, _STRONGEST_G, **{"--scale-pga": scale_pga})
    read = [record for _, found in read_files(records, units, dt, inventory) for record in found]
    rows = []
    for record in horizontal_records(read):
        factor = scale_pga / record.pga_g if scale_pga else 1.0
        slips_cm = sliding_displacement_cm(factor * record.acceleration_g, record.dt_s, ky)
        rows.append(
            {
                "record": record.name,
                "displacement_cm": slips_cm.max(),
                "positive_cm": slips_cm[0],
                "negative_cm": slips_cm[1],
                "component": record.component,
                "pga_g": factor * record.pga_g,
                "ky_g": ky,
            }
        )
    print_table(pd.DataFrame(rows))
