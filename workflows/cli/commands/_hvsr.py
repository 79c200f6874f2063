"""`shelfquake hvsr`."""

from typing import Annotated

import typer

from workflows.cli._output import print_table


def command(
    files: Annotated[list[str], typer.Argument(help="Three-component records of noise.")],
    window: Annotated[float, typer.Option(metavar="S", min=0.5, max=3600, help="Window.")] = 60.0,
    band: Annotated[
        tuple[float, float], typer.Option(metavar="LO HI", help="Where to seek the peak, in Hz.")
    ] = (0.3, 40.0),
    max_sta_lta: Annotated[
        float | None,
        typer.Option(metavar="R", min=1.01, help="Drop windows with a second this much louder."),
    ] = None,
    thickness: Annotated[
        float | None, typer.Option(metavar="M", help="Of the soft layer: also print its Vs.")
    ] = None,
    curve: Annotated[
        bool, typer.Option("--curve", help="Print the whole curve in place of its peak.")
    ] = False,
) -> None:
    """The H/V spectral ratio of each station: its peak, and the SESAME criteria."""
    import numpy as np
    import pandas as pd

    from hazard._cautions import caution
    from hazard._checks import require_positive
    from hazard._errors import InputError, located
    from hazard.site._increments import vs_from_resonance
    from hazard.site._ratios import Smoothing
    from workflows.stages._hvsr._windows import measure, read_stations, tables, whole_record
    from workflows.study._hvsr import RatioSettings
    from workflows.study._settings import local_file

    with located("--band"):
        Smoothing(*band)
    numbers = {"--window": window, "--max-sta-lta": max_sta_lta, "--thickness": thickness}
    require_positive(**{flag: value for flag, value in numbers.items() if value is not None})
    settings = RatioSettings(window_s=window, band_hz=band, max_sta_lta=max_sta_lta)
    records = read_stations([local_file(file) for file in files])
    found = []
    for station in records:
        if sums := measure(whole_record(station, records), settings):
            found.append(tables(station, sums, settings))
        else:
            caution(f"{station} has no whole, usable window of {window:g} s")
    if not found:
        raise InputError(f"{files[0]}: no usable window of {window:g} s; try a shorter --window")
    peaks, curves = (pd.concat(each) for each in zip(*found, strict=True))
    if thickness is not None:
        speeds = [vs_from_resonance(thickness, f0) if f0 > 0 else np.nan for f0 in peaks["f0_hz"]]
        peaks.insert(2, "vs_m_s", speeds)
    print_table(curves.drop(columns="kind") if curve else peaks)
