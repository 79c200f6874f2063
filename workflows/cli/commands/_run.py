"""`shelfquake run`."""

from typing import Annotated

import typer

from workflows.cli._options import Out, with_cluster
from workflows.cli._output import announce
from workflows.cluster import Cluster


@with_cluster
def command(
    study: Annotated[str, typer.Argument(help="The study's TOML file.")], out: Out, cluster: Cluster
) -> None:
    """Run a study, or what is missing or changed since its last run."""
    from workflows import run_study

    announce(run_study(study, out, cluster))
