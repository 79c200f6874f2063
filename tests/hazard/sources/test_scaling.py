"""The areas of ruptures, against those that OpenQuake 3.26.2 gives for the same names."""

import numpy as np
import pytest

from hazard import InputError
from hazard.sources.scaling import area_relation

MAGNITUDES_AND_RAKES = ((5.5, 0), (7.0, 90), (7.5, -90), (9.0, 170))
AREAS_KM2 = {
    "WC1994": (33.884, 741.31, 1905.5, 47863),
    "PeerMSR": (31.623, 1000, 3162.3, 1e05),
    "PointMSR": (0.0001, 0.0001, 0.0001, 0.0001),
    "Leonard2014_Interplate": (32.359, 1000, 3162.3, 1.0233e05),
    "Leonard2014_SCR": (20.893, 645.65, 2041.7, 66069),
    "Leonard2010_SCR": (20.417, 645.65, 2041.7, 64565),
    "Leonard2010_SCR_M0": (19.055, 602.56, 1905.5, 60256),
    "Leonard2010_SCR_MX": (31.623, 1000, 3162.3, 1e05),
    "StrasserInterface": (57.544, 1541.7, 4613.2, 1.2359e05),
    "StrasserIntraslab": (46.774, 1011.6, 2818.4, 60954),
    "AllenHayesInterfaceLinear": (44.668, 1230.3, 3715.4, 1.0233e05),
    "AllenHayesInterfaceBilinear": (12.303, 831.76, 3388.4, 1.0471e05),
    "AllenHayesIntraslab": (24.547, 676.08, 2041.7, 56234),
    "ThingbaijamInterface": (84.625, 2243.9, 6691.1, 1.7742e05),
    "ThingbaijamStrikeSlip": (49.545, 1282.3, 3793.1, 98175),
    "ThingbaijamNormalFault": (78.163, 1273.5, 3228.5, 52602),
    "ThingbaijamReverseFault": (25.556, 957.19, 3202.6, 1.1995e05),
    "CEUS2011": (13.614, 430.53, 1361.4, 43053),
    "GermanyMSR": (6.3826, 48.978, 96.605, 741.31),
    "BCHydroNVAMSR": (38.073, 881.83, 2513.7, 58221),
    "WC1994_QCSS": (47.863, 1177.7, 2404.5, 20466),
    "GSCCascadia": (1.2954e05, 1.2999e05, 1.3014e05, 1.3059e05),
    "GSCEISO": (2863.6, 2873.5, 2876.8, 2886.8),
    "GSCEISB": (4425.5, 4440.9, 4446, 4461.4),
    "GSCEISI": (5987.5, 6008.2, 6015.1, 6035.9),
    "GSCOffshoreThrustsWIN": (69.924, 724.64, 1579.9, 16373),
    "GSCOffshoreThrustsHGT": (271.21, 2810.6, 6127.8, 63505),
    "CScalingMSR.C = 4.2": (19.953, 630.96, 1995.3, 63096),
}


@pytest.mark.parametrize("name", AREAS_KM2)
def test_median_areas(name):
    areas_km2 = [area_relation(name)(np.array(size), rake) for size, rake in MAGNITUDES_AND_RAKES]
    np.testing.assert_allclose(areas_km2, AREAS_KM2[name], rtol=1e-4)


@pytest.mark.parametrize(
    ("name", "message"), [("CScalingMSR", "needs its constant"), ("WC94", "is not supported")]
)
def test_refusals(name, message):
    with pytest.raises(InputError, match=message):
        area_relation(name)
