"""The stage that sets a study's ensembles side by side."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from workflows.stages._stage import Stage
from workflows.stages._work import Work
from workflows.storage._results import Results

if TYPE_CHECKING:
    from workflows.report._content import Language, Section


@dataclass(frozen=True)
class ComparisonStage(Stage):
    """Writes the table approaches: a row for each ensemble, the guide's preferred first."""

    approaches: tuple[tuple[str, int], ...]  # each ensemble's name, and its rank in RB-006-98

    name = "approaches"

    @property
    def needs(self) -> tuple[str, ...]:
        return tuple(f"motions-{label}" for label, _ in self.approaches)

    def size(self) -> str:
        return f"{len(self.approaches)} ensembles compared"

    def run(self, work: Work) -> None:
        ranked = sorted(self.approaches, key=lambda pair: pair[1])
        work.write_table("approaches", pd.DataFrame([_row(work.results, *pair) for pair in ranked]))

    def report(self, results: Results, say: "Language") -> "Section":
        from workflows.report.sections._approaches import section

        return section(results, say)


def _row(results: Results, label: str, approach: int) -> dict[str, Any]:
    """Means over the horizontal components."""
    facts = results.dataset(f"motions/{label}").attrs
    members = results.table(f"members_{label}")
    spectra = results.table(f"spectra_{label}").query("direction == 'horizontal'")
    psa_g = spectra.set_index("period_s")["mean_psa_g"]
    measures = ["pga_g", "pgv_cm_s", "arias_m_s", "duration_5_95_s"]
    return {
        "ensemble": label,
        "approach": approach,
        "method": facts["method"],
        "target": facts["target"],
        "members": members["member"].max(),
        "magnitude": facts.get("magnitude", np.nan),
        "distance_km": facts.get("distance_km", np.nan),
        **members.loc[members["component"] != "v", measures].mean().to_dict(),
        "psa_0p2_g": psa_g.get(0.2, np.nan),
        "psa_1p0_g": psa_g.get(1.0, np.nan),
    }
