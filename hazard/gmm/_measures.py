"""Intensity measures: the quantities that a model predicts."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hazard._errors import InputError
from hazard._units import Floats

_UNITS = {"PGA": "g", "SA": "g", "PGV": "cm/s", "MSK": "degrees MSK-64", "AvgSA": "g"}
# No built-in model predicts these, but some of OpenQuake's do.
_UNITS |= {"PGD": "cm", "IA": "m/s", "CAV": "g s", "EAS": "g s", "MMI": "degrees MMI"}
KINDS = tuple(_UNITS)
_PLAIN = {kind.upper(): kind for kind in KINDS if kind not in ("SA", "EAS")}
_SPECTRAL = re.compile(r"(P?SA|AVGSA|EAS)\(\s*(\d+\.?\d*(?:E[-+]?\d+)?|\.\d+)\s*\)")


@dataclass(frozen=True)
class IntensityMeasure:
    """PGA in g, PGV in cm/s, 5 % damped SA(T) in g, or MSK, the intensity in degrees.

    AvgSA is the geometric mean of SA over several periods. PGD, IA, CAV, MMI and EAS(f), with f
    in Hz, are known for the sake of OpenQuake's models.

    Parameters
    ----------
    kind
        Such as "PGA", "PGV", "SA" or "MSK". `parse` makes a measure from its usual name.
    period_s
        The oscillator's period for SA and AvgSA(T), 1 / f for EAS, and 0 for the others.

    Examples
    --------
    >>> measure = IntensityMeasure.parse("sa(1)")
    >>> str(measure), measure.period_s, measure.units
    ('SA(1.0)', 1.0, 'g')
    """

    kind: str
    period_s: float = 0.0

    @classmethod
    def parse(cls, name: "str | IntensityMeasure") -> "IntensityMeasure":
        """Read a name in any letter case. SA(0) is PGA."""
        if isinstance(name, IntensityMeasure):
            return name
        text = str(name).strip().upper()
        if text in _PLAIN:
            return cls(_PLAIN[text])
        spectral = _SPECTRAL.fullmatch(text)
        if not spectral or (spectral[1] == "EAS" and not float(spectral[2])):
            raise InputError(
                f"unknown intensity measure {name!r}; write PGA, PGV, MSK, or SA(T) with the "
                "period in seconds, as in SA(0.2)"
            )
        number = float(spectral[2])
        if spectral[1] == "EAS":
            return cls("EAS", 1 / number)
        if spectral[1] == "AVGSA":
            return cls("AvgSA", number)
        return cls("SA", number) if number else cls("PGA")

    def __str__(self) -> str:
        if self.kind == "EAS":
            return f"EAS({round(1 / self.period_s, 9)})"
        has_period = self.kind == "SA" or self.period_s
        return f"{self.kind}({float(self.period_s)})" if has_period else self.kind

    @property
    def is_intensity(self) -> bool:
        """Whether it is in degrees of a macroseismic scale, of which no logarithm is taken."""
        return self.kind in ("MSK", "MMI")

    @property
    def units(self) -> str:
        """The units of a level or a median."""
        return _UNITS[self.kind]

    def to_normal(self, level: ArrayLike) -> Floats:
        """A level on the scale where scatter is normal: its logarithm, or the intensity itself."""
        values = np.asarray(level, dtype=float)
        return values if self.is_intensity else np.log(values)

    def from_normal(self, value: ArrayLike) -> Floats:
        """The inverse of `to_normal`."""
        values = np.asarray(value, dtype=float)
        return values if self.is_intensity else np.exp(values)


def parse_measures(imts: Iterable[str | IntensityMeasure]) -> tuple[IntensityMeasure, ...]:
    """Each measure, parsed. A lone name is one measure, not its letters."""
    return tuple(map(IntensityMeasure.parse, [imts] if isinstance(imts, str) else imts))
