"""Run by pystrata's own Python: an equivalent-linear column, from one .npz file to another."""

import sys
import time

import numpy as np
from pystrata import motion, propagation, site

_TOLERANCE_PCT = 0.1


def shake(case: dict[str, np.ndarray], motion_g: np.ndarray) -> np.ndarray:
    weights_kn_m3 = case["density_kg_m3"] * 9.80665 / 1000
    soils = [
        site.SoilType(
            "",
            weight,
            site.NonlinearProperty("", strain, reduction, "mod_reduc"),
            site.NonlinearProperty("", strain, damping, "damping"),
        )
        for weight, strain, reduction, damping in zip(
            weights_kn_m3, case["strain"], case["g_over_gmax"], case["damping"], strict=False
        )
    ]
    soils.append(site.SoilType("", weights_kn_m3[-1], None, 0.0))
    profile = site.Profile(list(map(site.Layer, soils, case["thickness_m"], case["vs_m_s"])))
    record = motion.TimeSeriesMotion("", "", float(case["dt_s"]), motion_g)
    solver = propagation.EquivalentLinearCalculator(0.65, _TOLERANCE_PCT, 200, None)
    base = profile.location("outcrop", index=-1)
    solver(record, profile, base)
    return record.calc_time_series(solver.calc_accel_tf(base, profile.location("within", index=0)))


if __name__ == "__main__":
    given = dict(np.load(sys.argv[1]))
    shake(given, given["motions_g"][0])  # compiles
    start = time.process_time()
    surface_g = [shake(given, each) for each in given["motions_g"]]
    np.savez(
        sys.argv[2], cpu_s=time.process_time() - start, surface_g=surface_g, dt_s=given["dt_s"]
    )
