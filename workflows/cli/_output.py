"""How commands give their results."""

import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

from workflows.cluster import Cluster

if TYPE_CHECKING:
    import pandas as pd
    from rich.console import JustifyMethod

    from workflows.stages._stage import Stage
    from workflows.storage._results import Results


def print_table(table: "pd.DataFrame") -> None:
    """Print a table: in columns on a terminal, and as CSV when piped."""
    from workflows.storage._csv import csv_text

    if not sys.stdout.isatty():
        sys.stdout.write(csv_text(table))
        return
    from rich import box
    from rich.console import Console
    from rich.table import Table

    shown = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for name, column in table.items():
        justify: JustifyMethod = "right" if column.dtype.kind in "fiu" else "left"
        shown.add_column(str(name), justify=justify, overflow="fold")
    for row in table.astype(object).where(table.notna(), "").itertuples(index=False):
        shown.add_row(*(f"{cell:.5g}" if isinstance(cell, float) else str(cell) for cell in row))
    Console(markup=False, highlight=False).print(shown)


def run_with_report(
    stages: Sequence["Stage"],
    title: str,
    out: str,
    cluster: Cluster,
    seed: int = 0,
    cautions: Sequence[str] = (),
) -> "Results":
    """Run a command's stages, write their report, and say where it is.

    `cautions` are those that reading the inputs gave.
    """
    from hazard._cautions import caution
    from workflows._run import run_stages
    from workflows.stages._report import ReportStage
    from workflows.study._study import Heading

    for message in cautions:
        caution(message)
    report = ReportStage(stages, Heading(title=title, seed=seed), input_cautions=tuple(cautions))
    results = run_stages([*stages, report], out, cluster)
    announce(results)
    return results


def announce(results: "Results") -> None:
    """Name the report of a finished run."""
    print(f"Report: {results.url}/report.html", file=sys.stderr)
