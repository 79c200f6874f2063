"""What a spectrum or a motion is for: its ground, its component and its damping."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from hazard._units import USUAL_DAMPING
from hazard.gmm import Component, GroundMotionModel
from hazard.gmm.derived import shared_component

Vs30Range = tuple[float, float]
"""The lowest and the highest Vs30 in m/s. A code gives a class of ground, and hazard one value."""


@dataclass(frozen=True, kw_only=True)
class Basis:
    """What must be known of a spectrum or a motion before it is used.

    Attributes:
        vs30_m_s: the ground at whose outcrop it holds, or None if nothing says which.
        component: how the two horizontals are combined in it.
        damping: of its oscillators, as a fraction of critical.
        simulated: whether it is made by computation, or rests in part on simulated records.
    """

    vs30_m_s: Vs30Range | None = None
    component: Component = Component.UNSPECIFIED
    damping: float = USUAL_DAMPING
    simulated: bool = False

    @classmethod
    def of_models(cls, models: Sequence[GroundMotionModel], vs30_m_s: float) -> "Basis":
        """The basis of what these models predict at a site.

        A model with no site term gives the ground of its own data, whatever the site's is.

        >>> from hazard.gmm import load_model
        >>> Basis.of_models([load_model("BSSA14")], 400).vs30_m_s
        (400.0, 400.0)
        >>> Basis.of_models([load_model("Baikal23_repi")], 400).vs30_m_s
        (700.0, 4000.0)
        """
        grounds = [model.ranges.get("vs30_m_s") for model in models]
        if any("vs30_m_s" in model.needs for model in models):
            grounds = [(vs30_m_s, vs30_m_s)]
        ends = [float(end) for ground in grounds if ground for end in ground]
        return cls(
            vs30_m_s=(min(ends), max(ends)) if ends else None,
            component=shared_component(models),
            simulated=any(model.simulated for model in models),
        )

    def one_vs30_m_s(self, of_site_m_s: float | None = None) -> float | None:
        """One value for its ground: the nearest to the site's, or else the middle of its range.

        >>> Basis(vs30_m_s=(700, 4000)).one_vs30_m_s(400), Basis(vs30_m_s=(200, 800)).one_vs30_m_s()
        (700, 400.0)
        """
        if self.vs30_m_s is None:
            return of_site_m_s
        lowest_m_s, highest_m_s = self.vs30_m_s
        if of_site_m_s is not None:
            return min(max(of_site_m_s, lowest_m_s), highest_m_s)
        return lowest_m_s if math.isinf(highest_m_s) else math.sqrt(lowest_m_s * highest_m_s)

    def as_columns(self) -> dict[str, Any]:
        """The basis as plain values, for a table. What is unknown is NaN."""
        lowest_m_s, highest_m_s = self.vs30_m_s or (math.nan, math.nan)
        return {
            "damping": self.damping,
            "horizontal_component": self.component.value,
            "vs30_from_m_s": lowest_m_s,
            "vs30_to_m_s": highest_m_s,
            "simulated": self.simulated,
        }

    def as_attributes(self) -> dict[str, Any]:
        """The same for a dataset, whose JSON holds neither NaN nor infinity."""
        columns = {**self.as_columns(), "simulated": int(self.simulated)}
        return {
            name: value
            for name, value in columns.items()
            if isinstance(value, str) or math.isfinite(value)
        }

    @classmethod
    def stored(cls, values: Mapping[Any, Any]) -> "Basis":
        """The inverse of `as_columns` and of `as_attributes`."""
        lowest_m_s = float(values.get("vs30_from_m_s", math.nan))
        highest_m_s = float(values.get("vs30_to_m_s", math.inf))
        return cls(
            vs30_m_s=None if math.isnan(lowest_m_s) else (lowest_m_s, highest_m_s),
            component=Component(values.get("horizontal_component", Component.UNSPECIFIED)),
            damping=float(values["damping"]),
            simulated=bool(values.get("simulated", False)),
        )
