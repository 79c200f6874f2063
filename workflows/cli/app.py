"""Puts the commands together, and turns errors into messages and exit statuses."""

import os
import sys
import warnings
from collections.abc import Sequence
from itertools import chain
from types import ModuleType
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from hazard import InputError, MethodWarning
from workflows.cli.commands import (
    accept,
    cancel,
    check,
    compile,
    cpt,
    cut,
    detect,
    gmm,
    hvsr,
    ingest,
    init,
    jobs,
    locate,
    logs,
    match,
    psha,
    record,
    run,
    runner,
    site,
    slide,
    spectrum,
    status,
    submit,
)
from workflows.cli.output import warnings_printed
from workflows.errors import RunError

_PANELS = {
    "Studies": (init, check, run, status, compile),
    "Jobs on Kubernetes": (submit, jobs, logs, cancel),
    "Monitoring": (ingest, cut, detect, locate),
    "Hazard": (psha, gmm),
    "Design motions": (record, spectrum, match, accept),
    "Soil": (site, cpt, slide, hvsr),
}
_PROBLEMS_SHOWN = 40


def execute(arguments: Sequence[str]) -> int:
    """Run one command, and return its exit status."""
    if not arguments:
        execute(["--help"])
        return 2
    with warnings.catch_warnings():
        warnings.showwarning = _show_warning
        try:
            with warnings_printed():
                _application()(list(arguments), prog_name="shelfquake")
        except SystemExit as end:
            return int(end.code or 0)
        except InputError as error:
            for problem in error.problems[:_PROBLEMS_SHOWN]:
                print(f"error: {problem}", file=sys.stderr)
            if len(error.problems) > _PROBLEMS_SHOWN:
                print(f"and {len(error.problems) - _PROBLEMS_SHOWN} more", file=sys.stderr)
            return 2
        except (RunError, OSError) as error:
            if os.environ.get("SHELFQUAKE_TRACEBACK"):
                raise
            print(f"error: {error}", file=sys.stderr)
            return 1
    return 0


class _Commands(TyperGroup):
    """Lists the commands in plain text: importing rich would double the time of `--help`."""

    def format_help(self, ctx: Any, formatter: Any) -> None:
        self.format_usage(ctx, formatter)
        self.format_help_text(ctx, formatter)
        for heading, modules in _PANELS.items():
            with formatter.section(heading):
                summaries = (str(module.command.__doc__).splitlines()[0] for module in modules)
                formatter.write_dl(list(zip(map(_name, modules), summaries, strict=True)))
        with formatter.section("Options"):
            options = (option.get_help_record(ctx) for option in self.get_params(ctx))
            formatter.write_dl(list(filter(None, options)))


def _application() -> typer.Typer:
    application = typer.Typer(cls=_Commands, add_completion=False, pretty_exceptions_enable=False)
    application.callback()(_root)
    for module in chain(*_PANELS.values()):
        application.command(_name(module))(module.command)
    application.command(_name(runner), hidden=True)(runner.command)
    return application


def _name(command: ModuleType) -> str:
    return command.__name__.rpartition(".")[2]


def _print_version(asked: bool) -> None:
    if asked:
        from workflows.engine.build import build

        print("shelfquake", build()["shelfquake"])
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """From seabed records to design ground motion, in one resumable run."""


def _show_warning(
    message: Warning | str, category: type[Warning], *place: Any, **more: Any
) -> None:
    origin = "" if issubclass(category, MethodWarning) else f"{category.__name__}: "
    print(f"warning: {origin}{message}", file=sys.stderr)
