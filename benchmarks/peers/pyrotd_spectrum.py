"""A response spectrum by pyrotd. Usage: pyrotd_spectrum.py CASE.npz RESULT.npz"""

import sys
import time

import numpy as np
import pyrotd

case = dict(np.load(sys.argv[1]))
pyrotd.processes = 1
times_s = []
for _ in range(5):
    start = time.process_time()
    spectrum = pyrotd.calc_spec_accels(
        float(case["dt_s"]), case["samples_g"], 1 / case["periods_s"]
    )
    times_s.append(time.process_time() - start)
np.savez(sys.argv[2], cpu_s=min(times_s), psa_g=spectrum.spec_accel)
