"""What a model is told about an earthquake and a site."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from hazard._checks import require_between, require_finite, require_non_negative, require_positive
from hazard._errors import InputError

# Each input is a number, an array or None when it goes in, and an array when a model reads it.
Input = Any


@dataclass(frozen=True, eq=False)
class Scenario:
    """Earthquakes and sites, as numbers or arrays that broadcast against each other.

    Give only what the model needs. A term is computed on the shape of the inputs that it reads,
    so magnitudes down one axis and distances along another cost far less than full arrays.

    Parameters
    ----------
    magnitude
        Moment magnitude, unless the model says otherwise.
    rake_deg
        0 strike-slip, 90 reverse, -90 normal.
    dip_deg
        From the horizontal.
    ztor_km
        Depth to the top of the rupture.
    width_km
        Down-dip width of the rupture.
    hypo_depth_km
        Depth of the hypocentre.
    rrup_km
        Distance to the rupture.
    rjb_km
        Distance to its surface projection (Joyner-Boore).
    rx_km
        Distance across strike from its top edge, positive on the hanging wall.
    ry0_km
        Distance along strike beyond its nearer end.
    rhypo_km
        Distance to the hypocentre.
    repi_km
        Distance to the epicentre.
    vs30_m_s
        Mean shear-wave velocity of the top 30 m.
    vs30_measured
        True if Vs30 was measured, false if it was inferred.
    z1_m
        Depth to Vs = 1 km/s. Where it is NaN, the model's own estimate from Vs30 is used.
    z2p5_km
        Depth to Vs = 2.5 km/s. NaN as above.
    backarc
        1 behind a volcanic arc; 0 in front of it. Where it is NaN, 0 is assumed and that is said.
    region
        The attenuation region of ESHM20, 1 to 5; 0 for its default. NaN as above.
    site_longitude, site_latitude
        The site's position in degrees, for a model whose terms are mapped.
    others
        Further columns of a table of sites, as numbers or texts. A model names the column ``xvf``
        as ``site_xvf`` in its ``needs``, and reads it as an attribute of that name.
    """

    magnitude: Input = None
    rake_deg: Input = None
    dip_deg: Input = None
    ztor_km: Input = None
    width_km: Input = None
    hypo_depth_km: Input = None
    rrup_km: Input = None
    rjb_km: Input = None
    rx_km: Input = None
    ry0_km: Input = None
    rhypo_km: Input = None
    repi_km: Input = None
    vs30_m_s: Input = None
    vs30_measured: Input = False
    z1_m: Input = np.nan
    z2p5_km: Input = np.nan
    backarc: Input = np.nan
    region: Input = np.nan
    site_longitude: Input = None
    site_latitude: Input = None
    others: Mapping[str, Input] = field(default_factory=dict)

    @classmethod
    def of(cls, inputs: Mapping[str, Input]) -> "Scenario":
        """The scenario of inputs under the names that models need them by.

        >>> Scenario.of({"magnitude": 6, "site_xvf": -40}).site_xvf
        -40
        """
        others = {name: values for name, values in inputs.items() if is_further(name)}
        return cls(**{name: inputs[name] for name in inputs.keys() - others}, others=others)

    def __getattr__(self, name: str) -> Input:
        if not is_further(name):
            raise AttributeError(f"a scenario has no input {name!r}")
        return self.others.get(name)


INPUTS = tuple(each.name for each in fields(Scenario) if each.name != "others")
SITE_PREFIX = "site_"
# The inputs that name a class of site. Nothing lies between two of their values.
CATEGORIES = {"backarc": (0, 1), "region": (0, 1, 2, 3, 4, 5)}


def is_further(name: str) -> bool:
    """Whether an input is a column of a table of sites for which `Scenario` has no field."""
    return name.startswith(SITE_PREFIX) and name not in INPUTS


def require_possible(name: str, values: Input) -> None:
    """Refuse values of one input that no earthquake or site can have."""
    given = {name: values}
    if is_further(name):
        return
    if name == "magnitude":
        require_between(-3, 10, **given)
    elif name == "site_longitude":
        require_between(-360, 360, **given)
    elif name == "rake_deg":
        require_between(-180, 180, **given)
    elif name == "dip_deg":
        require_between(0, 90, **given)
    elif name == "site_latitude":
        require_between(-90, 90, **given)
    elif name == "vs30_measured":
        require_between(0, 1, **given)
    elif name in CATEGORIES:
        if not np.isin(np.nan_to_num(values), CATEGORIES[name]).all():
            raise InputError(f"{name} must be one of {', '.join(map(str, CATEGORIES[name]))}")
    elif name == "vs30_m_s":
        require_positive(**given)
    elif name == "rx_km":
        require_finite(**given)
    elif name in ("z1_m", "z2p5_km"):
        require_non_negative(**{name: values[~np.isnan(values)]})
    else:
        require_non_negative(**given)
