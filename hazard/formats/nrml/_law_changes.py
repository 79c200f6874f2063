"""What the numbers in a branch of an NRML logic tree do to a law of recurrence.

An absolute change keeps the a of Gutenberg and Richter, or the total rate of a law of two slopes.
A relative change keeps the moment rate, unless its name says that it does not.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from hazard._errors import InputError
from hazard.sources import GutenbergRichter
from hazard.sources.recurrence import Recurrence
from hazard.sources.two_slopes import TwoSlopes


def exponential(law: Recurrence) -> GutenbergRichter:
    """The law, which must be of this kind."""
    if not isinstance(law, GutenbergRichter):
        raise InputError("this needs a <truncGutenbergRichterMFD>; name one in applyToSources")
    return law


@dataclass(frozen=True)
class _Change:
    """Sets some fields of a law, or shifts them."""

    fields: tuple[str, ...]
    shifts: bool = False
    keeps_moment: bool = False

    def of_each(self, laws: Sequence[Recurrence], numbers: Sequence[float]) -> Iterator[Recurrence]:
        """Many laws changed. Unless it sets their a, those of one shape keep their proportions."""
        units: dict[tuple[float, ...], Recurrence] = {}
        for law in laws:
            if len(laws) == 1 or "a_value" in self.fields or not isinstance(law, GutenbergRichter):
                yield self(law, numbers)
                continue
            if (shape := (law.min_magnitude, law.max_magnitude, law.b_value)) not in units:
                units[shape] = self(replace(law, annual_rate=1.0), numbers)
            yield units[shape].scaled(law.annual_rate)

    def __call__(self, law: Recurrence, numbers: Sequence[float]) -> Recurrence:
        if len(numbers) != len(self.fields):
            raise InputError(f"give {len(self.fields)} number(s): {', '.join(self.fields)}")
        if any(name.startswith("upper") for name in self.fields) and not isinstance(law, TwoSlopes):
            raise InputError(
                "this needs an <alternativeCharacteristicMFD>; name one in applyToSources"
            )
        old = (
            law if isinstance(law, TwoSlopes) and "a_value" not in self.fields else exponential(law)
        )
        values = {
            name: number + self.shifts * getattr(old, name)
            for name, number in zip(self.fields, numbers, strict=True)
        }
        new: GutenbergRichter | TwoSlopes
        if isinstance(old, TwoSlopes) or self.keeps_moment:
            new = replace(old, **values)
        else:
            kept = ("a_value", "b_value", "min_magnitude", "max_magnitude")
            new = old.from_a_value(**{name: getattr(old, name) for name in kept} | values)
        if self.keeps_moment and new.annual_rate:
            return new.scaled(old.moment_rate_n_m_yr / new.moment_rate_n_m_yr)
        return new


_UPPER_PART = ("max_magnitude", "upper_width")
OF_LAWS = {
    "abGRAbsolute": _Change(("a_value", "b_value")),
    "abMaxMagAbsolute": _Change(("a_value", "b_value", "max_magnitude")),
    "bGRAbsolute": _Change(("b_value",)),
    "bGRRelative": _Change(("b_value",), shifts=True, keeps_moment=True),
    "maxMagGRAbsolute": _Change(("max_magnitude",)),
    "maxMagGRRelative": _Change(("max_magnitude",), shifts=True, keeps_moment=True),
    "maxMagGRRelativeNoMoBalance": _Change(("max_magnitude",), shifts=True),
    "bACAbsolute": _Change(("upper_b_value",)),
    "bACRelative": _Change(("upper_b_value",), shifts=True, keeps_moment=True),
    "maxMagAndDeltaMagACRelative": _Change(_UPPER_PART, shifts=True, keeps_moment=True),
    "maxMagAndDeltaMagACRelativeNoMoBalance": _Change(_UPPER_PART, shifts=True),
}
