"""Run by OpenSees's own Python: half of a symmetric valley in plane strain, stepped in time.

Its mesh is its own: four-node quadrilaterals, in ground so wide and deep that little comes back.
"""

import sys
import time
from pathlib import Path

import numpy as np
import openseespy.opensees as ops

WIDTH_M, DEPTH_M, SOIL_ROWS = 520.0, 400.0, 12


def graded(start_m: float, end_m: float, first_m: float, largest_m: float) -> np.ndarray:
    marks, step = [start_m], first_m
    while marks[-1] < end_m:
        marks.append(marks[-1] + step)
        step = min(1.08 * step, largest_m)
    return np.interp(marks, [start_m, marks[-1]], [start_m, end_m])


def shake(case: dict[str, np.ndarray], axis: int, log: Path) -> np.ndarray:
    """Velocity [horizontal or vertical, place, time] under an outcrop velocity along an axis."""
    x = np.append(np.arange(0, 100, 5 / 3), graded(100, WIDTH_M, 5 / 3, 6))
    soil = np.interp(x, case["chainage_m"], case["soil_depth_m"])[:, None]
    rock = graded(0, 1, 2 / DEPTH_M, 4 / DEPTH_M)[1:]
    z = -np.hstack([soil * np.linspace(0, 1, SOIL_ROWS + 1), soil + (DEPTH_M - soil) * rock])
    tags = 1 + np.arange(z.size).reshape(z.shape)
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 2)
    for (line, level), tag in np.ndenumerate(tags):
        ops.node(int(tag), x[line], z[line, level])
    for tag in tags[[0, -1]].flat:  # the axis, and the far side, move only as the wave does
        ops.fix(int(tag), axis, 1 - axis)
    for number, (vs, vp, density) in enumerate(
        zip(case["vs_m_s"], case["vp_m_s"], case["density_kg_m3"], strict=True), start=1
    ):
        poisson = (vp**2 - 2 * vs**2) / (2 * (vp**2 - vs**2))
        young = 2 * density * vs**2 * (1 + poisson)
        ops.nDMaterial("ElasticIsotropic", number, young, poisson, density)
    for (line, level), tag in np.ndenumerate(tags[:-1, :-1]):
        corners = tags[[line, line + 1, line + 1, line], [level + 1, level + 1, level, level]]
        material = 1 if level < SOIL_ROWS else 2
        ops.element("quad", int(tag), *corners.tolist(), 1.0, "PlaneStrain", material)
    impedances = case["density_kg_m3"][1] * np.array([case["vs_m_s"][1], case["vp_m_s"][1]])
    step, steps = float(case["dt_s"]), len(case["pulse"]) + round(DEPTH_M / 500 / case["dt_s"])
    ops.timeSeries("Path", 1, "-dt", step, "-values", *case["pulse"])
    ops.pattern("Plain", 1, 1)
    widths = np.diff(np.concatenate([x[:1], (x[1:] + x[:-1]) / 2, x[-1:]]))
    for line, width in enumerate(widths):
        node, anchor = int(tags[line, -1]), z.size + 1 + line
        ops.node(anchor, x[line], -DEPTH_M)
        ops.fix(anchor, 1, 1)
        for direction, impedance in enumerate(impedances):
            ops.uniaxialMaterial("Elastic", 2 * anchor + direction, 0.0, impedance * width)
        ops.element(
            "zeroLength", anchor, anchor, node, "-mat", 2 * anchor, 2 * anchor + 1, "-dir", 1, 2
        )
        ops.load(node, *(width * impedances * (np.arange(2) == axis)))
    places = tags[np.abs(x[:, None] - case["places_m"]).argmin(axis=0), 0].tolist()
    ops.recorder("Node", "-file", str(log), "-node", *places, "-dof", 1, 2, "vel")
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandSPD")
    ops.algorithm("Linear", "-factorOnce")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    if ops.analyze(steps, step):
        sys.exit("OpenSees stopped")
    ops.wipe()
    # From when the wave reaches the bottom of the valley.
    rise_s = (DEPTH_M - soil.max()) * case["density_kg_m3"][1] / impedances[axis]
    wanted_s, known_s = rise_s + step * np.arange(len(case["pulse"])), step * (1 + np.arange(steps))
    velocities = [np.interp(wanted_s, known_s, column) for column in np.loadtxt(log).T]
    return np.reshape(velocities, (len(places), 2, -1)).swapaxes(0, 1)


if __name__ == "__main__":
    given, result = dict(np.load(sys.argv[1])), Path(sys.argv[2])
    start = time.process_time()
    motions = [shake(given, axis, result.with_suffix(".txt")) for axis in (0, 1)]
    np.savez(result, cpu_s=time.process_time() - start, motions=motions)
