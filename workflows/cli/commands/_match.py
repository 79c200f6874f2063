"""`shelfquake match`."""

from typing import Annotated, Any

import typer

from hazard import InputError
from workflows.cli._options import Out, with_cluster
from workflows.cli._output import print_table, run_with_report
from workflows.cli._records import Damping, Step, Units, Vertical, vertical_rule
from workflows.cluster import Cluster

_LABEL = "matched"
_FLAGS = {
    "members": "--sets",
    "distance_km": "--distance",
    "dt_s": "--step",
    "file_dt_s": "--dt",
    "files": "--record",
    "file": "TARGET",
}


@with_cluster
def command(
    target: Annotated[str, typer.Argument(help="The design spectrum: period_s, psa_g.")],
    out: Out,
    cluster: Cluster,
    magnitude: Annotated[
        float | None, typer.Option(metavar="M", help="It sets the envelope and the duration.")
    ] = None,
    sets: Annotated[
        int | None, typer.Option(metavar="N", help="How many; by default 1, or each record.")
    ] = None,
    seed: Annotated[int, typer.Option(min=0, help="Of the random phases.")] = 0,
    start: Annotated[
        str | None,
        typer.Option(metavar="FROM", help="harmonics (the default) or sabetta-pugliese."),
    ] = None,
    distance: Annotated[
        float | None, typer.Option(metavar="KM", help="Epicentral, for sabetta-pugliese.")
    ] = None,
    record: Annotated[
        list[str] | None,
        typer.Option(metavar="FILE", help="Start from this file, folder or pattern; repeatable."),
    ] = None,
    step: Annotated[float, typer.Option(metavar="S", help="The motions' time step.")] = 0.005,
    damping: Damping = 0.05,
    vertical: Vertical = None,
    units: Units = None,
    dt: Step = None,
) -> None:
    """Make three-component sets that match a spectrum, and judge them by RB-006-98."""
    from dataclasses import replace
    from pathlib import Path

    from workflows.stages._accept import AcceptStage, Trial
    from workflows.stages._motions import _match
    from workflows.stages._motions._ensemble import EnsembleStage
    from workflows.stages._targets import target_stage
    from workflows.study._targets import UserTable

    table = _settings(
        UserTable, kind="table", file=target, damping=damping, vertical=vertical_rule(vertical)
    )
    settings = _settings(
        _match.MatchSettings,
        method="match",
        target=_LABEL,
        members=1 if sets is None and not record else sets,
        magnitude=magnitude,
        distance_km=distance,
        start=start or ("records" if record else None),
        files=record,
        dt_s=step,
        units=units,
        file_dt_s=dt,
    )
    method = _match.plan(settings)
    for key in method.requires:
        if getattr(settings, key) is None:
            raise InputError(f"a start from {settings.start} needs {_flag(key)}; give it")
    stages = [
        target_stage(_LABEL, table, Path()),
        replace(EnsembleStage.of(_LABEL, settings, method, seed), at2_folder="motions"),
        AcceptStage((Trial(_LABEL, f"motions/{_LABEL}", _LABEL),)),
    ]
    results = run_with_report(stages, f"Motions matched to {table.file.name}", out, cluster, seed)
    print_table(results.table("acceptance")[["clause", "value", "limit", "passed", "verdict"]])


def _settings(schema: Any, **values: Any) -> Any:
    """The flags that were given, checked as the keys of a study are."""
    from pydantic import ValidationError

    from workflows.study._messages import problems_of

    given = {key: value for key, value in values.items() if value is not None}
    try:
        return schema(**given)
    except ValidationError as error:
        found = problems_of(
            error, schema, given, lambda key: _flag(str(key[0])) if key else "match"
        )
        raise InputError(*found) from None


def _flag(key: str) -> str:
    return _FLAGS.get(key, f"--{key}")
