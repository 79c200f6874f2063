"""Template matching by EQcorrscan. Usage: eqcorrscan_match.py CASE.npz RESULT.npz"""

import sys
import time

import numpy as np
from eqcorrscan.core.match_filter import match_filter
from eqcorrscan.utils.correlate import get_stream_xcorr
from obspy import Stream, Trace, UTCDateTime

case = dict(np.load(sys.argv[1]))
rate_hz = float(case["rate_hz"])


def trace(row: int, samples: np.ndarray, delay: int = 0) -> Trace:
    header = {"station": f"S{row:02d}", "channel": "HHZ", "sampling_rate": rate_hz}
    return Trace(samples.copy(), {**header, "starttime": UTCDateTime(2020, 1, 1) + delay / rate_hz})


records = Stream([trace(row, samples) for row, samples in enumerate(case["records"])])
templates = [
    Stream([trace(row, shapes[row], delays[row]) for row in range(len(records))])
    for shapes, delays in zip(case["shapes"], case["delays"], strict=True)
]
kernel_s = []
for _ in range(2):
    arguments = [template.copy() for template in templates], records.copy()
    start = time.process_time()
    sums, _, _ = get_stream_xcorr("fftw")(*arguments, cores=1)
    kernel_s.append(time.process_time() - start)

names = [str(number) for number in range(len(templates))]
start = time.process_time()
match_filter(names, templates, records, 12, "MAD", 2.0, cores=1)
np.savez(sys.argv[2], kernel_s=min(kernel_s), whole_s=time.process_time() - start, sums=sums)
