"""What the sections on site response share."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from hazard.site import Profile
from workflows.report._content import Language
from workflows.report._figures import COLOURS


def title(say: Language) -> str:
    """The title under which the parts on site response are joined."""
    return say("Site response", "Реакция грунтовой толщи")


def measured_title(say: Language) -> str:
    """The title under which the parts on measured response are joined."""
    return say("Measured site response", "Инструментальная оценка реакции грунта")


def draw_ratio(axes: Any, curve: pd.DataFrame, colour: str, label: str = "_") -> None:
    """A spectral ratio in a band of one standard deviation."""
    frequencies_hz, ratio, spread = curve["frequency_hz"], curve["ratio"], np.exp(curve["sigma_ln"])
    axes.semilogx(frequencies_hz, ratio, color=colour, label=label)
    axes.fill_between(
        frequencies_hz, ratio / spread, ratio * spread, color=colour, alpha=0.15, lw=0
    )


def drawn(profiles: Sequence[Profile]) -> dict[str, str]:
    """The colour of each profile that figures show: all, or a few from thinnest to thickest."""
    chosen = list(profiles)
    if len(chosen) > len(COLOURS) - 1:
        ranked = sorted(chosen, key=lambda profile: profile.depth_m)
        ranks = np.linspace(0, len(ranked) - 1, len(COLOURS) - 1).round().astype(int)
        chosen = [ranked[rank] for rank in ranks]
    return {profile.name: colour for profile, colour in zip(chosen, COLOURS, strict=False)}


def headed(table: pd.DataFrame, headings: Mapping[str, str]) -> pd.DataFrame:
    """Those of the columns that hold anything, under their printed headings."""
    return table[list(headings)].dropna(axis="columns", how="all").rename(columns=headings)
