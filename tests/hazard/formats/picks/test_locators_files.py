"""NonLinLoc, HypoDD and ISF: ObsPy's sample files against its readers, and files written here."""

from pathlib import Path

import numpy as np
import obspy
import pytest

from hazard import InputError
from hazard._cautions import collected_cautions
from hazard.formats.picks import read_picks

SAMPLES = Path(obspy.__file__).parent / "io"
NONLINLOC = """\
# two events
A  ? Z i P  U 20231231 2359 59.5000 GAU 2.00e-02 3.10e+01 -1.00e+00 -1.00e+00 1
A  ? N e Sg ? 20231231 2359 61.2500 GAU 0.00e+00 -1.00e+00 4.00e+02 -1.00e+00 1
B  ? Z ? P  ? 20240101    0  0.7500 GAU 5.00e-02 -1.00e+00 -1.00e+00 -1.00e+00 0

B  ? Z ? P  ? 20240101 0105  3.0000 GAU 9.99e+04 -1.00e+00 -1.00e+00 -1.00e+00
"""
HYPODD = """\
# 2023 12 31 23 59 58.00 45.0 49.0 9.0 2.1 0.0 0.0 0.0 17
A 1.500 1.0 P
A 3.250 -0.5 S
B 2.750 0.0 P
#2024  1  1  1  5  0.00 45.0 49.0 9.0 2.1 0.0 0.0 0.0 18
B 3.000 0.25 P
"""
ISF = f"""\
Event 17 Caspian Sea
   Date       Time        Err   RMS Latitude Longitude
2023/12/31 23:59:58.00               45.0000   49.0000

Sta     Dist  EvAz Phase        Time      TRes
A       0.10  30.0 Pg       23:59:59.5
 (a comment)
A       0.10       Sg       00:00:01.25
{"A       0.10       IAML     00:00:02.0":83}    250.0
B       1.90  10.0 Pg       00:00:33
B       1.90  10.0 Pn       00:00:30.125
C      45.00  10.0 P        00:08:15.0
STOP
"""


def read(text, tmp_path):
    (tmp_path / "picks").write_text(text)
    with collected_cautions() as cautions:
        picks = read_picks(tmp_path / "picks")
    seconds = (picks["time"] - np.datetime64("2024-01-01")).dt.total_seconds()
    return picks.assign(seconds=seconds), [caution.kind for caution in cautions]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "name",
    [
        "nlloc/tests/data/nlloc.hyp",
        "nlloc/tests/data/nlloc_v7.hyp",
        "nlloc/tests/data/nlloc_post_version_6.hyp",
        "hypodd/tests/data/example.pha",
        "hypodd/tests/data/60s_nan.pha",
        "iaspei/tests/data/19670130012028.isf",
    ],
)
def test_picks_are_those_that_obspy_reads(name):
    with collected_cautions():
        picks = read_picks(SAMPLES / name)
    expected = [
        (pick.waveform_id.station_code, pick.phase_hint[0], pick.time.datetime)
        for event in obspy.read_events(SAMPLES / name)
        for pick in event.picks
        if (pick.phase_hint or "").upper() in ("P", "S", "PN", "SN", "PG", "SG", "P*", "S*")
    ]
    assert list(zip(picks["station"], picks["phase"], picks["time"], strict=True)) == expected


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_nonlinloc(tmp_path, ending):
    picks, cautions = read(NONLINLOC.replace("\n", ending), tmp_path)
    assert picks["event_id"].tolist() == ["20231231-235959"] * 3 + ["20240101-010503"]
    assert picks["seconds"].tolist() == [-0.5, 1.25, 0.75, 3903]
    assert picks["use"].tolist() == [True, True, False, False]
    np.testing.assert_equal(picks["uncertainty_s"].to_numpy(), [0.02, np.nan, 0.05, np.nan])
    assert picks["coda_s"].dropna().tolist() == [31]
    assert cautions == ["amplitudes-without-unit"]


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_hypodd(tmp_path, ending):
    picks, _ = read(HYPODD.replace("\n", ending), tmp_path)
    assert picks["event_id"].tolist() == ["17", "17", "17", "18"]
    assert picks["seconds"].tolist() == [-0.5, 1.25, 0.75, 3903]
    assert picks["use"].tolist() == [True, True, False, True]
    np.testing.assert_equal(picks["uncertainty_s"].to_numpy(), [0.05, 0.2, np.nan, 0.2])


def test_isf_passes_midnight_and_uses_near_first_arrivals(tmp_path):
    picks, cautions = read(ISF, tmp_path)
    assert picks["seconds"].tolist() == [-0.5, 1.25, 33, 30.125, 495]
    assert picks["use"].tolist() == [True, True, False, True, False]
    assert picks["amplitude_nm"].dropna().tolist() == pytest.approx([250])
    assert cautions == ["far-readings-unused"]


def test_files_of_a_folder_never_share_an_event(tmp_path):
    for name in "ab":
        (tmp_path / name).write_text(HYPODD)
    assert read_picks(tmp_path)["event_id"].unique().tolist() == ["17", "18", "17-2", "18-2"]


@pytest.mark.parametrize(
    ("text", "sound", "damaged", "message"),
    [
        (NONLINLOC, "61.2500", "6l.2500", "line 3: the seconds must be a number"),
        (NONLINLOC, "20240101 0105", "20241301 0105", "line 6: 2024 13 01 01 05 is no year"),
        (NONLINLOC, "N e Sg ?", "Sg", "line 3: a phase record has 14 fields, not 12"),
        (HYPODD, "3.250", "nan", "line 3: the travel time must be a number"),
        (HYPODD, "0.0 18", "18", "line 5: a header has 14 fields"),
        (HYPODD, "# 2023", "2023", "line 1: this pick has no event's header"),
        (ISF, "00:00:33", "00:0O:33", "line 10: columns 29-40 must hold hh:mm:ss"),
        (ISF, "Event 17", "", "line 2: these origins have no line Event"),
    ],
    ids=range(8),
)
def test_a_damaged_line_is_named(tmp_path, text, sound, damaged, message):
    with pytest.raises(InputError, match=message):
        read(text.replace(sound, damaged), tmp_path)
