"""`shelfquake compile`."""

from typing import Annotated

import typer


def command(
    workers: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Processes; by default, one a core.")
    ] = None,
    portable: Annotated[
        bool,
        typer.Option(
            "--portable", help="For most processors of this architecture, as an image needs."
        ),
    ] = False,
) -> None:
    """Compile the kernels now, so that no run waits for them."""
    from workflows.cli.first_run import compile_kernels, fill_caches

    fill_caches()
    compile_kernels(workers, portable=portable)
