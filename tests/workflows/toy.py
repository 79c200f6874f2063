"""Two small stages with known answers, on which the service itself is tested."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hazard._cautions import Caution, Weight, Words, caution
from workflows.engine.stage import Stage
from workflows.report.content import Method, Picture, Section, Table
from workflows.storage.datasets import Dataset, Variable

CALLS = []
LARGE = Caution(
    kind="toy-large",
    weight=Weight.DESIGN,
    message=Words("a number is above {limit}", "число больше {limit}"),
    remedy=Words("take a smaller one", "возьмите меньшее"),
)


def power(number, exponent):
    CALLS.append(number)
    if number == 13:
        raise ZeroDivisionError("unlucky")
    if number > 100:
        caution(LARGE, limit=100)
    return {"value": np.array([number**exponent])}


@dataclass(frozen=True)
class Powers(Stage):
    numbers: tuple[int, ...] = (1, 2, 3)
    exponent: int = 2
    label: str = "powers"

    name = "powers"

    def size(self):
        return f"{len(self.numbers)} numbers"

    def run(self, work):
        parts = work.map(power, self.numbers, self.exponent)
        values = np.concatenate([part.load()["value"] for part in parts])
        work.write_table("powers", pd.DataFrame({"value": values, "label": self.label}))
        names = [f"n{value}" for value in values]
        dataset = Dataset({"value": Variable(("row",), values, {"units": "m"})}, {"row": names})
        work.write_dataset("toy/powers", dataset)

    def report(self, results, say):
        from workflows.report.figures import new_figure

        table = results.table("powers")
        figure, axes = new_figure()
        axes.loglog(self.numbers, table["value"], label=self.label)
        axes.legend()
        return Section(
            say("Powers", "Степени"),
            blocks=[Picture(self.label, figure)],
            design_values=[Table(self.label, table)],
            inputs=[("label", self.label)],
            methods=[Method("Multiplication.", "Euclid")],
        )


def total(stored, offset):
    return {"total": stored.open()["value"].sum().item() + offset}


@dataclass(frozen=True)
class Total(Stage):
    offset: int = 0

    name = "total"
    needs = ("powers",)

    def size(self):
        return "one sum"

    def run(self, work):
        (part,) = work.map(total, [work.stored_dataset("toy/powers")], self.offset)
        work.write_table("total", pd.DataFrame({"total": [part.load()["total"].item()]}))
