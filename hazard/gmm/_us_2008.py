"""What the US national model of 2008 does to the models of eastern North America.

Petersen et al. (2008), US Geological Survey Open-File Report 2008-1128.
"""

from collections.abc import Callable, Mapping

import numpy as np

from hazard._units import Floats
from hazard.gmm._terms import between
from hazard.gmm.coefficients import Coefficients

# From mbLg after Atkinson and Boore (1987) and Johnston (1996).
TO_MOMENT_MAGNITUDE: Mapping[str, Callable[[Floats], Floats]] = {
    "Mw": lambda magnitude: magnitude,
    "Mblg87": lambda mblg: 2.715 - 0.277 * mblg + 0.127 * mblg**2,
    "Mblg96": lambda mblg: 1.14 + 0.24 * mblg + 0.0933 * mblg**2,
}


def capped_as_in_2008(c: Coefficients, mean: Floats) -> Floats:
    """The median is at most 1.5 g for PGA, and 3 g for SA between 0.02 and 0.55 s."""
    is_pga = ~(c.is_sa | c.is_pgv)
    cap = np.select([is_pga, between(c.period_s, 0.02, 0.55)], [0.405, 1.099], np.inf)
    return np.minimum(mean, cap)
