"""`shelfquake check`."""

from typing import Annotated

import typer

from workflows.cli._output import print_table


def command(study: Annotated[str, typer.Argument(help="The study's TOML file.")]) -> None:
    """Show every error in a study's inputs, or the size of its work."""
    from workflows import check_study

    print_table(check_study(study))
