"""Run by OpenSees's own Python: a shear column of Iwan springs, from one .npz file to another."""

import sys
import time
from pathlib import Path

import numpy as np
import openseespy.opensees as ops


def shake(case: dict[str, np.ndarray], motion_g: np.ndarray, log: Path) -> np.ndarray:
    thickness, density, vs = case["thickness_m"], case["density_kg_m3"], case["vs_m_s"]
    dt, step, base = float(case["dt_s"]), float(case["step_s"]), len(thickness) - 1
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    half_mass = density * thickness / 2
    for node in range(base + 1):
        ops.node(node, 0.0, "-mass", half_mass[node] + (half_mass[node - 1] if node else 0.0))
    tags = iter(range(1, 10**6))
    for layer in range(base):
        stiffness = density[layer] * vs[layer] ** 2 / thickness[layer]
        strains = case["strain"][layer]
        slopes = np.diff(strains * case["g_over_gmax"][layer], prepend=0) / np.diff(
            strains, prepend=0
        )
        parts = [next(tags)]
        ops.uniaxialMaterial("Elastic", parts[0], 0.0, float(case["viscosity_s"]) * stiffness)
        for share, strain in zip(-np.diff(slopes, append=0), strains, strict=True):
            if share == 0:  # OpenSees divides by a spring's modulus
                continue
            parts.append(next(tags))
            ops.uniaxialMaterial(
                "ElasticPP", parts[-1], share * stiffness, strain * thickness[layer]
            )
        ops.uniaxialMaterial("Parallel", tag := next(tags), *parts)
        ops.element("zeroLength", layer, layer + 1, layer, "-mat", tag, "-dir", 1)
    impedance = density[-1] * vs[-1]
    ops.node(base + 1, 0.0)
    ops.fix(base + 1, 1)
    ops.uniaxialMaterial("Elastic", tag := next(tags), 0.0, impedance)
    ops.element("zeroLength", base, base + 1, base, "-mat", tag, "-dir", 1)
    times = np.arange(0, (len(motion_g) - 0.99) * dt, step)
    acceleration = 9.80665 * np.interp(times, np.arange(len(motion_g)) * dt, motion_g)
    velocity = (np.cumsum(acceleration) - (acceleration + acceleration[0]) / 2) * step
    ops.timeSeries("Path", 1, "-dt", step, "-values", *velocity)
    ops.pattern("Plain", 1, 1)
    ops.load(base, impedance)
    ops.recorder("Node", "-file", str(log), "-node", 0, "-dof", 1, "accel")
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("ProfileSPD")
    ops.test("NormDispIncr", 1e-8, 30)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    if ops.analyze(len(times) - 2, step):
        sys.exit("OpenSees did not converge")
    ops.wipe()
    return np.append(0, np.loadtxt(log)) / 9.80665


if __name__ == "__main__":
    given, result = dict(np.load(sys.argv[1])), Path(sys.argv[2])
    start = time.process_time()
    surface_g = [shake(given, motion, result.with_suffix(".txt")) for motion in given["motions_g"]]
    np.savez(result, cpu_s=time.process_time() - start, surface_g=surface_g, dt_s=given["step_s"])
