"""The keys that every [motions.NAME] section has."""

from typing import Annotated

from pydantic import AfterValidator, Field

from workflows.study._settings import Count, Name, NonNegative, Positive, Settings


def _as_a_fraction(damping: float) -> float:
    if not 0.005 <= damping <= 0.3:
        raise ValueError(f"must be a fraction from 0.005 to 0.3 (0.05 for 5 %), not {damping:g}")
    return damping


Damping = Annotated[Positive, AfterValidator(_as_a_fraction)]
Magnitude = Annotated[Positive, Field(ge=4, le=9.5)]


class MotionsSettings(Settings):
    """A method's own settings add to these."""

    method: str
    target: Name | None = None
    members: Annotated[Count, Field(le=100_000)] = 25
    magnitude: Magnitude | None = None
    distance_km: NonNegative | None = None
    scenario_period_s: NonNegative = 1.0  # picks among the target's controlling scenarios
    dt_s: Annotated[Positive, Field(ge=0.0005, le=0.05)] = 0.005
    at2: bool = True
