"""Random-vibration spectra by pyrvt. Usage: pyrvt_grid.py CASE.npz RESULT.npz"""

import sys
import time

import numpy as np
from pyrvt.motions import RvtMotion

case = dict(np.load(sys.argv[1]))
times_s = []
for _ in range(3):
    start = time.process_time()
    psa_g = [
        RvtMotion(case["frequencies_hz"], fourier, duration_s, "BJ84").calc_osc_accels(
            1 / case["periods_s"]
        )
        for fourier, duration_s in zip(case["fourier_g_s"], case["durations_s"], strict=True)
    ]
    times_s.append(time.process_time() - start)
np.savez(sys.argv[2], cpu_s=min(times_s), psa_g=psa_g)
