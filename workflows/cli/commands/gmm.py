"""`shelfquake gmm`."""

from typing import TYPE_CHECKING, Annotated

import typer

from hazard import InputError
from workflows.cli.output import print_table

if TYPE_CHECKING:
    import pandas as pd


def command(
    model: Annotated[
        str | None, typer.Argument(help="A model's name, a fitted gmm.csv, or FILE.py:CLASS.")
    ] = None,
    scenarios: Annotated[
        str | None, typer.Argument(help="A table with rup_mag, dist_rjb, site_vs30 and so on.")
    ] = None,
    imt: Annotated[
        list[str] | None,
        typer.Option(
            help="PGA, SA(T), MSK and so on; repeat it, or join with commas. Default: all."
        ),
    ] = None,
) -> None:
    """Print a ground-motion model's median and sigma for each scenario, or list the models."""
    if model is None:
        print_table(_built_in_models())
    elif scenarios is None:
        raise InputError(f"give a table of scenarios: shelfquake gmm {model} scenarios.csv")
    else:
        names = [name for group in imt or () for name in group.split(",")]
        print_table(_predictions(model, scenarios, names))


def _predictions(reference: str, location: str, names: list[str]) -> "pd.DataFrame":
    import numpy as np
    import pandas as pd

    from hazard.formats.tables import read_table
    from hazard.gmm import IntensityMeasure, load_model
    from hazard.gmm.average_sa import with_average_sa
    from hazard.gmm.scenario_table import column_of, columns_of, required_columns, scenarios_of
    from workflows.storage.folder import is_url
    from workflows.study.fields import local_file

    model = load_model(str(local_file(reference)) if is_url(reference) else reference)
    model = with_average_sa(model, list(map(IntensityMeasure.parse, names)))
    peaks = [kind for kind in model.measures if kind not in ("SA", "EAS", "AvgSA")]
    imts = model.require_measures(names or [*peaks, *(f"SA({t})" for t in model.periods_s)])
    columns = columns_of(dict.fromkeys([*model.needs, *model.ranges]))
    table = read_table(local_file(location), required_columns(model.needs), columns=columns)
    also_limited = [name for name in model.ranges if table.has(column_of(name))]
    scenario = scenarios_of(table, dict.fromkeys([*model.needs, *also_limited]))
    prediction = model.predict(scenario, imts)
    inputs = {column_of(name): getattr(scenario, name) for name in model.needs}
    return pd.DataFrame(
        {
            "imt": [str(imt) for imt in imts] * len(table),
            "median": prediction.median.T.ravel(),
            "sigma": prediction.sigma.T.ravel(),
            "units": [imt.units for imt in imts] * len(table),
            "scenario": np.repeat(np.arange(1, len(table) + 1), len(imts)),
            **{
                name: values.repeat(len(imts)) for name, values in inputs.items() if table.has(name)
            },
        }
    )


def _built_in_models() -> "pd.DataFrame":
    import pandas as pd

    from hazard.gmm import BUILT_IN_MODELS
    from hazard.gmm.scenario_table import COLUMNS, required_columns

    return pd.DataFrame(
        {
            "model": model.name,
            "measures": " ".join(model.measures),
            "periods_s": f"{model.periods_s[0]:g} to {model.periods_s[-1]:g}"
            if model.periods_s
            else "",
            "component": str(model.component),
            "needs": " ".join(required_columns(model.needs)),
            "range": "; ".join(
                f"{COLUMNS[name][0]} {low:g} to {high:g}"
                for name, (low, high) in model.ranges.items()
            ),
        }
        for model in BUILT_IN_MODELS
    )
