"""Magnitude scales: the names that agencies give them, and their relations to Mw."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hazard._errors import InputError
from hazard._units import Floats

MOMENT, CONVERTED, UNSTATED = "Mw", "converted", "M"
ENERGY_CLASSES = ("K", "Ks", "Kc")

# Each scale's names, in lower case and with letters and digits only.
_SPELLINGS = {
    MOMENT: r"mw(?!mb|ml|ms|md).*|w|mo|mom|moment(magnitude)?|mi",
    "Ms": r"ms(20|z|h|7|1|bb|1mx|vx)?|s|surfacewave(magnitude)?",
    "mb": r"mb(1|1mx|tmp|mle)?|b|mpsp|bodywave(magnitude)?",
    "ML": r"ml(v|z|c|r|n|sn|hc|h|texnet|a|\d+)?|l|lr|local(magnitude)?|richter|ratioreference",
    "Md": r"m[dc]|mdl|mdur|mcoda|d|c|coda|duration(magnitude)?|ratiocoda",
    "mbLg": r"mb?lg|mn|lg",
    "Mj": r"mj(ma)?",
    "K": r"k[pr]?|((energy)?class|(энергетический)?класс)([kк][prр]?)?",
    "Ks": r"k[sf](f?68)?",
    "Kc": r"kc",
    UNSTATED: r"m?|mag|unk(nown)?|uk|n|none|nan?",
}
# Where only the case tells two scales apart: the Russian MLH is a surface-wave magnitude and the
# Swiss MLh a local one; mB is read on long periods and mb on short. MLV may be of either kind, so
# it is left for the user to convert.
_BY_CASE = {"MLH": "Ms", "MLV": "MLV", "mB": "mB", "mB_BB": "mB", "mBB": "mB"}
_LATIN_TWINS = str.maketrans("МмКкРрСсВвНн", "MmKkPpCcBbHh")

Points = tuple[tuple[float, float], ...]


def scale_of(name: str) -> str:
    """The scale that a magnitude type belongs to. An unknown type is a scale of its own.

    >>> [scale_of(name) for name in ("mww", "ms_20", "MLH", "MLh", "Кр", "MPSP", "", "Mfa")]
    ['Mw', 'Ms', 'Ms', 'ML', 'K', 'mb', 'M', 'mfa']
    """
    name = unicodedata.normalize("NFKC", name).strip()
    latin = name.translate(_LATIN_TWINS) if len(name) <= len("MPSP") else name
    if latin in _BY_CASE:
        return _BY_CASE[latin]
    plain = re.sub(r"[\W_]", "", latin.lower())
    if re.fullmatch(r"mw?from.+|mw(mb|ml|ms|md)", plain):
        return CONVERTED
    known = (scale for scale, names in _SPELLINGS.items() if re.fullmatch(names, plain))
    return next(known, plain)


def is_known_scale(name: str) -> bool:
    """Whether a text is the name of a magnitude scale, or looks like one."""
    return scale_of(name) in (*_SPELLINGS, CONVERTED) or bool(re.fullmatch(r"[mM]\w{1,3}", name))


@dataclass(frozen=True, kw_only=True)
class Relation:
    """Mw from another scale, along straight lines between points of (that scale, Mw).

    Past the last point at either end, Mw follows the scale one to one, so a fitted slope is not
    carried where nothing supports it. ``valid`` is the range over which the relation is trusted.

    >>> Relation.through([(3, 3.4), (6, 6.1)], source="ours").mw([2, 4, 7]).round(2).tolist()
    [2.4, 4.3, 7.1]
    """

    points: Points
    valid: tuple[float, float]
    equation: str
    source: str
    is_assumed: bool = False  # the scale is only taken as Mw, for want of a regional fit

    @classmethod
    def through(cls, points: Sequence[tuple[float, float]], *, source: str) -> "Relation":
        """A user's relation, which holds from its first point to its last."""
        if len(points) < 2 or not (np.diff(points, axis=0) > 0).all():
            raise InputError(
                "give two or more points as [magnitude, Mw], each above the last in both numbers"
            )
        return cls(
            points=tuple((float(stated), float(mw)) for stated, mw in points),
            valid=(points[0][0], points[-1][0]),
            equation=", ".join(f"{stated:g} → {mw:g}" for stated, mw in points),
            source=source,
        )

    def mw(self, stated: ArrayLike) -> Floats:
        """Moment magnitudes. NaN stays NaN."""
        stated = np.asarray(stated, float)
        knots, mw = np.transpose(self.points)
        return stated + np.interp(stated, knots, mw - knots)


def _line(slope: float, intercept: float, start: float, end: float) -> Points:
    return (start, slope * start + intercept), (end, slope * end + intercept)


USUAL_RELATIONS: Mapping[str, Relation] = {
    # The lower line is continued: a small event's Ms grows as lg M0, which is a slope of 2/3.
    "Ms": Relation(
        points=_line(0.67, 2.07, -5, 6.15 - 1e-9) + _line(0.99, 0.08, 6.15, 10),
        valid=(3.0, 8.2),
        equation="0.67 Ms + 2.07 (Ms < 6.15); 0.99 Ms + 0.08",
        source="Scordilis (2006)",
    ),
    # An orthogonal fit to ISC's mb. Ordinary least squares flattens the slope, as mb has errors
    # too, and so inflates small events and b. Above 6.5, mb saturates.
    "mb": Relation(
        points=_line(1.084, -0.142, 3.5, 6.5),
        valid=(3.5, 6.5),
        equation="1.084 mb − 0.142",
        source="Weatherill, Pagani and Garcia (2016)",
    ),
    # Networks differ too much for a global fit of ML (Scordilis 2006). Mw was scaled to agree
    # with it over this range; below, ML falls faster than Mw, and above, it saturates.
    "ML": Relation(
        points=_line(1, 0, 3.0, 6.5),
        valid=(3.0, 6.5),
        equation="ML",
        source="Hanks and Kanamori (1979)",
        is_assumed=True,
    ),
    # A network calibrates its duration magnitude to its ML.
    "Md": Relation(
        points=_line(1, 0, 3.0, 5.0),
        valid=(3.0, 5.0),
        equation="Md",
        source="Lee, Bennett and Meagher (1972)",
        is_assumed=True,
    ),
    # The classes are logarithms of energy, so their lines hold for the smallest events too.
    "K": Relation(
        points=_line(1 / 1.8, -4 / 1.8, -5, 25),
        valid=(4.0, 15.0),
        equation="(K − 4) / 1.8",
        source="Rautian et al. (2007)",
    ),
    "Ks": Relation(
        points=_line(0.5, -1.15, -5, 25),
        valid=(8.3, 14.3),
        equation="0.5 Ks − 1.15",
        source="Abubakirov et al. (2018)",
    ),
    "Kc": Relation(
        points=_line(0.5, -0.6, -5, 25),
        valid=(4.0, 14.0),
        equation="(Kc − 1.2) / 2",
        source="Solov'ev and Solov'eva (1967)",
    ),
}
