"""The stage "site-failure": sliding and liquefaction, and both against a route's chainage."""

from dataclasses import dataclass

import pandas as pd

from hazard.site import Profile
from hazard.site.shaking import ShakingPlan
from hazard.site.sounding import Sounding
from workflows.engine.stage import Stage
from workflows.engine.work import Work
from workflows.stages.site.inputs import Motions
from workflows.stages.site.terrain import liquefaction, sliding
from workflows.stages.site.terrain.line import Line
from workflows.storage.label import labelled

ROUTE = "route"

# Of each summary, what goes into the route's table, and which ensemble's is the worst.
_SLIDING = {
    "ky_g": "min",
    "mean_displacement_cm": "max",
    "max_displacement_cm": "max",
    "fails_statically": "max",
}
_LIQUEFACTION = {"least_factor_of_safety": "min", "liquefied_m": "max", "settlement_m": "max"}


@dataclass(frozen=True, kw_only=True)
class FailureStage(Stage):
    """Profiles as logged, under every horizontal motion at the first level."""

    slopes: tuple[sliding.Slope, ...]
    cone_tests: tuple[tuple[Profile, Sounding], ...]
    magnitude: float | None  # of motions that have none
    route: Line
    motions: Motions
    shaking: ShakingPlan
    compare_methods: bool

    section = "site"
    name = "site-failure"

    @property
    def needs(self) -> tuple[str, ...]:
        return self.motions.stages

    def size(self) -> str:
        counts = {"slope(s)": len(self.slopes), "cone test(s)": len(self.cone_tests)}
        what = " and ".join(f"{count} {what}" for what, count in counts.items() if count)
        return f"{what} x {self.motions.size}"

    def run(self, work: Work) -> None:
        batches = self.motions.batches(work, levels=1, horizontals_only=True)
        common = self.shaking, self.compare_methods
        summaries = []
        if self.slopes:
            found = sliding.assess(work, self.slopes, self.motions, batches, *common)
            fails = found["status"] == "fails_statically"
            summaries.append(_worst(found.assign(fails_statically=fails), _SLIDING))
        if self.cone_tests:
            magnitudes = liquefaction.magnitudes(work, self.motions, self.magnitude)
            found = liquefaction.assess(
                work, self.cone_tests, self.motions, batches, magnitudes, *common
            )
            summaries.append(_worst(found, _LIQUEFACTION))
        if self.route:
            work.write_table(ROUTE, self._along_the_route(summaries))

    def _along_the_route(self, summaries: list[pd.DataFrame]) -> pd.DataFrame:
        table = pd.DataFrame(
            {
                "chainage_m": chainage_m,
                "profile": profile.name,
                "water_depth_m": float(profile.water_depth_m),
                "soil_depth_m": float(profile.depth_m),
                "family": family,
            }
            for family in dict.fromkeys(self.motions.families.values())
            for chainage_m, profile in self.route
        )
        for summary in summaries:
            table = table.merge(summary, on=["profile", "family"], how="left")
        return labelled(table, any(self.motions.simulated.values()))


def _worst(summary: pd.DataFrame, rules: dict[str, str]) -> pd.DataFrame:
    """The envelope over each family's ensembles. One with no value leaves the family none."""
    groups = summary.groupby(["profile", "family"], sort=False)
    is_withheld = groups["status"].agg(lambda statuses: (statuses == "withheld").any())
    worst = groups.agg(rules)
    numbers = worst.select_dtypes(float).columns
    worst.loc[is_withheld, numbers] = float("nan")
    return worst.reset_index()
