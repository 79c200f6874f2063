"""The inner loop of the sliding block: each step needs the one before, which NumPy cannot do."""

from hazard._jit import kernel
from hazard._units import Floats


@kernel
def slide(acceleration_g: Floats, ky_g: Floats, dt_s: float, slip_g_s2: Floats) -> None:
    """Fill ``slip_g_s2[record]`` from ``acceleration_g[record, time]``, by trapezoids."""
    for record in range(len(acceleration_g)):
        slip = velocity = earlier_excess = 0.0
        for ground in acceleration_g[record]:
            excess = ground - ky_g[record]
            if velocity == 0 and excess < 0:
                continue
            later_velocity = velocity + dt_s * (earlier_excess + excess) / 2
            if later_velocity <= 0:
                later_velocity = excess = 0.0
            slip += dt_s * (velocity + later_velocity) / 2
            velocity, earlier_excess = later_velocity, excess
        slip_g_s2[record] = slip + velocity**2 / (2 * ky_g[record])  # it runs on, on still ground
