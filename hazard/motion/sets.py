"""The components of one motion, and how loose records are sorted into such sets."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from hazard._cautions import caution, collected_cautions
from hazard._errors import InputError
from hazard._units import Floats
from hazard.motion._cautions import DIRECTIONS_ASSUMED
from hazard.motion.accelerogram import Accelerogram
from hazard.motion.directions import points_vertically, spelt_out

COMPONENTS = ("h1", "h2", "v")

# Codes that count in the name of a file, where many that serve as labels could be anything.
_VERTICAL = r"v|z|up|dwn|down|u-?d[12]?|ver(t(ical)?)?|[bcdehs][ghlnp]z"
_HORIZONTAL = (
    r"h[12]?|[xynelt]|n-?s[12]?|e-?w[12]?|we|sn|hor(iz(ontal)?)?[12]?|(?!ch\d)[bcdehs][ghlnp][en12]"
)
_EITHER_HORIZONTAL = r"h|hor(iz(ontal)?)?"


@dataclass(frozen=True)
class MotionSet:
    """The components of one motion, which start together: up to two horizontals and a vertical.

    Parameters
    ----------
    horizontals
        None, one, or two at right angles.
    vertical
        The vertical component, if there is one.
    """

    horizontals: tuple[Accelerogram, ...]
    vertical: Accelerogram | None = None

    def __post_init__(self) -> None:
        if len(self.horizontals) > 2 or not self.components:
            raise InputError("a set has one to three components, and at most two are horizontal")

    @property
    def components(self) -> tuple[Accelerogram, ...]:
        """The horizontals, then the vertical."""
        return (*self.horizontals, *filter(None, [self.vertical]))

    @property
    def simulated(self) -> bool:
        """Whether any component was made by computation."""
        return any(record.simulated for record in self.components)

    @classmethod
    def from_array(
        cls, acceleration_g: Floats, dt_s: float, labels: Sequence[str] = COMPONENTS, name: str = ""
    ) -> "MotionSet":
        """A set from samples (component, time), whose rows are labelled h1, h2 and v."""
        records = {
            label: Accelerogram(row, dt_s, name, label)
            for label, row in zip(labels, acceleration_g, strict=False)
        }
        vertical = records.pop("v", None)
        return cls(tuple(records.values()), vertical)


def sorted_into_sets(records: Iterable[Accelerogram]) -> list[MotionSet]:
    """Sets from records in the order given, the components of each set standing together.

    A record's direction comes from its component, or else from its name. If no record tells its
    direction, they are taken in threes as h1, h2 and v.
    """
    listed = list(records)
    verticals = [is_vertical(record) for record in listed]
    if len(listed) > 2 and all(vertical is None for vertical in verticals):
        caution(DIRECTIONS_ASSUMED)
        verticals = [index % 3 == 2 for index in range(len(listed))]
    families = [family(record) for record in listed]
    if len(set(families)) == len(listed):  # the names show no grouping
        families = [""] * len(listed)
    sets: list[MotionSet] = []
    latest: dict[str, int] = {}
    for record, vertical, key in zip(listed, verticals, families, strict=True):
        last = sets[latest[key]] if key in latest else None
        if last and vertical and last.vertical is None:
            sets[latest[key]] = MotionSet(last.horizontals, record)
        elif last and not vertical and _has_room(last, record):
            sets[latest[key]] = MotionSet((*last.horizontals, record), last.vertical)
        else:
            latest[key] = len(sets)
            sets.append(MotionSet((), record) if vertical else MotionSet((record,)))
    return sets


def is_one_set(records: Sequence[Accelerogram]) -> bool:
    """Whether some records, of one `family`, can be the components of a single motion."""
    with collected_cautions() as guesses:
        count = len(sorted_into_sets(records))
    return count == 1 and not guesses


def _has_room(motion: MotionSet, horizontal: Accelerogram) -> bool:
    """Two horizontals of one set never have the same direction."""
    label = horizontal.component.strip().lower()
    is_repeated = any(label == other.component.strip().lower() for other in motion.horizontals)
    names_one = points_vertically(label) is not None and not re.fullmatch(_EITHER_HORIZONTAL, label)
    return len(motion.horizontals) < 2 and not (is_repeated and names_one)


def is_vertical(record: Accelerogram) -> bool | None:
    """Whether a record is a vertical component; None if neither its label nor its name tells.

    >>> is_vertical(Accelerogram([0, 1], 0.01, name="set7_UD.txt"))
    True
    """
    by_label = points_vertically(record.component)
    is_a_number = record.component.strip().isdigit()  # an azimuth, or only a channel's number
    if by_label is not None and not is_a_number:
        return by_label
    index = _named_direction(record.name)
    return by_label if index is None else _word_is_vertical(_words(record.name)[index])


def family(record: Accelerogram) -> str:
    """A record's name without its direction: the same for all components of a motion.

    >>> family(Accelerogram([0, 1], 0.01, name="RSN763_GIL067.AT2", component="67"))
    'rsn763 gil at2'
    """
    name = re.sub(r"(?i)[abc](?=\.smc$)|(?<=\.[a-z]\d)[abc]$", "", record.name)  # SMC and USC
    if name.lower().endswith(".at2") and record.component and not _named_direction(name):
        name = re.sub(rf"(?i)0{{0,2}}{re.escape(record.component)}(?=\.at2$)", "", name)
    words = _words(name)
    if (index := _named_direction(name)) is not None:
        # In KiK-net's NS1 and NS2 the digit tells the borehole from the surface.
        words[index] = words[index][2:] if re.fullmatch(r"(ns|ew|ud)\d", words[index]) else ""
    return " ".join(filter(None, words))


def _named_direction(name: str) -> int | None:
    words = list(enumerate(_words(name)))
    codes = [n for n, word in words if re.fullmatch(f"{_VERTICAL}|{_HORIZONTAL}", word)]
    # "North" may belong to a station's name, so it counts only where there is no code.
    directions = codes or [n for n, word in words if spelt_out(word) is not None]
    return directions[-1] if directions else None


def _word_is_vertical(word: str) -> bool:
    return bool(re.fullmatch(_VERTICAL, word) or spelt_out(word))


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", name.lower())
