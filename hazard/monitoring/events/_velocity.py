"""The layered earth in which events are located."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from hazard._checks import require_finite, require_non_negative, require_positive
from hazard._errors import InputError
from hazard._units import Floats


@dataclass(frozen=True)
class VelocityModel:
    """Uniform spherical shells over a uniform interior, with depths in km below sea level.

    The first layer also fills whatever lies above its top, so stations on hills need no layer
    of their own. Rays end at the sea floor: leave the water out.

    Parameters
    ----------
    top_depth_km, vp_km_s, vs_km_s
        A value for each layer, from the top down. The last layer is the half-space.
    """

    top_depth_km: tuple[float, ...]
    vp_km_s: tuple[float, ...]
    vs_km_s: tuple[float, ...]

    def __post_init__(self) -> None:
        if not 0 < len(self.top_depth_km) == len(self.vp_km_s) == len(self.vs_km_s):
            raise InputError("a velocity model needs a top, a Vp and a Vs for each of its layers")
        require_finite(top_depth_km=self.top_depth_km)
        require_positive(vp_km_s=self.vp_km_s, vs_km_s=self.vs_km_s)
        for upper, lower in pairwise(self.top_depth_km):
            if lower <= upper:
                raise InputError(
                    f"layer tops are out of order: {lower:g} km follows {upper:g} km; "
                    "list the layers from the top down"
                )
        for vp, vs in zip(self.vp_km_s, self.vs_km_s, strict=True):
            if vs >= vp:
                raise InputError(f"Vs must be below Vp, but {vs:g} km/s stands beside {vp:g} km/s")

    def travel_time(
        self,
        phase: Literal["P", "S"],
        distance_km: ArrayLike,
        source_depth_km: ArrayLike,
        receiver_depth_km: ArrayLike = 0.0,
    ) -> Floats:
        """Seconds to the first arrival, whether direct or a head wave.

        The distance is measured at sea level. Arguments broadcast.

        >>> round(float(VelocityModel((0,), (5.0,), (3.0,)).travel_time("P", 8, 7, 1)), 2)
        2.0
        """
        from hazard.monitoring.events._location_kernels import first_arrivals

        if phase not in ("P", "S"):
            raise InputError(f"phase must be P or S, not {phase!r}")
        require_non_negative(distance_km=distance_km)
        require_finite(source_depth_km=source_depth_km, receiver_depth_km=receiver_depth_km)
        paths = np.array(
            np.broadcast_arrays(distance_km, source_depth_km, receiver_depth_km), float
        )
        tops = np.array(self.top_depth_km, float)
        speeds = np.array(self.vp_km_s if phase == "P" else self.vs_km_s, float)
        return first_arrivals(tops, speeds, *paths.reshape(3, -1)).reshape(paths.shape[1:])
