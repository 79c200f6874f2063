"""What the sections on site response share."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hazard.site import Profile
from hazard.site.shaking import ShakingPlan
from workflows.report.content import Language
from workflows.report.figures import COLOURS
from workflows.stages.site.inputs import RECORDS


def title(say: Language) -> str:
    """The title under which the parts on site response are joined."""
    return say("Site response", "Реакция грунтовой толщи")


def chainage_label(say: Language) -> str:
    """Of the distance along a route or a section."""
    return say("Chainage, m", "Расстояние, м")


def drawn(profiles: Sequence[Profile]) -> dict[str, str]:
    """The colour of each profile that figures show: all, or a few from thinnest to thickest."""
    chosen = list(profiles)
    if len(chosen) > len(COLOURS) - 1:
        ranked = sorted(chosen, key=lambda profile: profile.depth_m)
        ranks = np.linspace(0, len(ranked) - 1, len(COLOURS) - 1).round().astype(int)
        chosen = [ranked[rank] for rank in ranks]
    return {profile.name: colour for profile, colour in zip(chosen, COLOURS, strict=False)}


def motions_heading(table: pd.DataFrame, say: Language) -> dict[str, str]:
    """The heading of a table's motions, unless all its rows share them."""
    return {"motions": say("Motions", "Воздействия")} if table["motions"].nunique() > 1 else {}


def status_names(say: Language) -> dict[str, str]:
    """The statuses of a design value."""
    return {
        "withheld": say("no value", "не дано"),
        "runs_failed": say("runs failed", "есть неудачи"),
        "input": say("the\N{NO-BREAK SPACE}input", "равно входу"),
        "large_strain": say("large strain", "большие деформации"),
        "strength_reached": say("at\N{NO-BREAK SPACE}strength", "достигнута прочность"),
        "properties_assumed": say("soil\N{NO-BREAK SPACE}assumed", "свойства приняты"),
        "methods_part": say("methods\N{NO-BREAK SPACE}part", "методы расходятся"),
        "not_compared": say("one\N{NO-BREAK SPACE}method", "один метод"),
        "empirical": say("empirical", "эмпирически"),
        "ok": say("ok", "норма"),
    }


def scope_name(motions: str, shaking: ShakingPlan, say: Language) -> str:
    """The motions and the level that a figure is for."""
    name = say(f"motions {motions}", f"ансамбль {motions}")
    if motions == RECORDS:
        name = say("the given records", "заданные записи")
    return f"{name}, {level_name(shaking, say)}"


def level_name(shaking: ShakingPlan, say: Language) -> str:
    """How the input is scaled at the first level."""
    level = shaking.levels[0]
    if shaking.to_pga:
        return say(f"scaled to {level:g} g", f"PGA на входе {level:g} g")
    if level == 1:
        return say("unscaled", "без масштабирования")
    return say(f"times {level:g}", f"множитель {level:g}")
