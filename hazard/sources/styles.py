"""The sizes, orientations and hypocentres of ruptures."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hazard._checks import require_between, require_positive
from hazard._errors import InputError
from hazard._units import Floats
from hazard.sources.scaling import area_relation
from hazard.sources.surfaces import require_layer

ASPECT_RATIO = 1.5
_SUMMIT_KM = -9  # a job may count depths from sea level, as under a volcano


def require_unit_sum(weights: Iterable[float], of_what: str) -> None:
    """Refuse weights that are negative or do not sum to 1."""
    values = list(weights)
    require_between(0, 1, **{f"each weight of {of_what}": values})
    if not math.isclose(sum(values), 1, abs_tol=1e-5):
        raise InputError(f"the weights of {of_what} sum to {sum(values):.6g}; make them sum to 1")


@dataclass(frozen=True)
class Scaling:
    """The size of ruptures.

    Parameters
    ----------
    relation
        The relation between magnitude and area, as NRML names it, such as WC1994,
        Leonard2014_SCR, StrasserInterface or ThingbaijamStrikeSlip.
    aspect_ratio
        Length over width, as long as the rupture fits. Or pairs of a magnitude and a ratio,
        between which it is interpolated.
    area_sigma
        The standard deviation of lg area on faults, cut at two deviations.
    """

    relation: str = "WC1994"
    aspect_ratio: float | tuple[tuple[float, float], ...] = ASPECT_RATIO
    area_sigma: float = 0.0

    def __post_init__(self) -> None:
        area_relation(self.relation)
        if isinstance(self.aspect_ratio, tuple):
            magnitudes, ratios = np.reshape(self.aspect_ratio, (-1, 2)).T
            require_positive(aspect_ratio=ratios)
            if not len(magnitudes) or (np.diff(magnitudes) <= 0).any():
                raise InputError("give aspect ratios at magnitudes that ascend")
        else:
            require_positive(aspect_ratio=self.aspect_ratio)
        require_between(0, 1, area_sigma=self.area_sigma)

    def aspect_ratio_at(self, magnitude: ArrayLike) -> Floats:
        """Length over width at these magnitudes."""
        pairs = self.aspect_ratio
        magnitudes, ratios = np.transpose(pairs if isinstance(pairs, tuple) else [(0, pairs)])
        return np.interp(np.asarray(magnitude, dtype=float), magnitudes, ratios)


@dataclass(frozen=True)
class NodalPlane:
    """One orientation of ruptures, which dip to the right of the strike, and its probability.

    Parameters
    ----------
    strike_deg
        Clockwise from north, 0 to 360.
    dip_deg
        From the horizontal, 1 to 90.
    rake_deg
        0 strike-slip, 90 reverse, -90 normal.
    weight
        Those of the planes of one `RuptureStyle` sum to 1.
    """

    strike_deg: float
    dip_deg: float
    rake_deg: float
    weight: float = 1.0

    def __post_init__(self) -> None:
        require_between(0, 360, strike_deg=self.strike_deg)
        require_between(1, 90, dip_deg=self.dip_deg)
        require_between(-180, 180, rake_deg=self.rake_deg)


@dataclass(frozen=True)
class RuptureStyle:
    """Rectangular ruptures about a hypocentre, which slide along the dip to fit into a layer.

    Parameters
    ----------
    planes
        The orientations that ruptures may have.
    depths_km, depth_weights
        The depths of hypocentres, and their probabilities, which sum to 1.
    upper_depth_km, lower_depth_km
        The seismogenic layer.
    scaling
        The size of a rupture of each magnitude.
    dip_fractions
        For each depth, how far down its rupture the hypocentre lies, from 0 to 1. By default it is
        halfway.
    shifts_hypocentres
        Whether a hypocentre takes the depth of its rupture's middle, once that has slid.
    """

    planes: tuple[NodalPlane, ...]
    depths_km: tuple[float, ...]
    depth_weights: tuple[float, ...]
    upper_depth_km: float
    lower_depth_km: float
    scaling: Scaling = Scaling()
    dip_fractions: tuple[float, ...] = ()
    shifts_hypocentres: bool = False

    def __post_init__(self) -> None:
        if len(self.dip_fractions) not in (0, len(self.depths_km)):
            raise InputError("give one of dip_fractions for each of depths_km, or none")
        require_between(0, 1, dip_fractions=self.dip_fractions)
        require_layer(self.upper_depth_km, self.lower_depth_km, least_km=_SUMMIT_KM)
        require_between(self.upper_depth_km, self.lower_depth_km, depths_km=self.depths_km)
        if len(self.depths_km) != len(self.depth_weights):
            raise InputError("give one of depth_weights for each of depths_km")
        require_unit_sum(self.depth_weights, "the depths")
        require_unit_sum((plane.weight for plane in self.planes), "the nodal planes")

    @property
    def rake_deg(self) -> float:
        """The rake of the most probable plane."""
        return max(self.planes, key=lambda plane: plane.weight).rake_deg


@dataclass(frozen=True)
class Hypocentre:
    """Where in a rupture of a fault the earthquake starts, and how probable that is.

    Attributes:
        along, down: fractions of the rupture's length and width.
        depth_km: if given, it serves only the ruptures that span this depth, and lies there unless
            ``down`` is given too.
    """

    weight: float
    along: float = 0.5
    down: float | None = None
    depth_km: float | None = None

    def __post_init__(self) -> None:
        require_between(0, 1, **{"a hypocentre's place": (self.along, self.down or 0)})
