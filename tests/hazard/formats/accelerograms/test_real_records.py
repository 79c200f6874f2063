"""Real files against what their headers state and what was measured from their samples."""

import csv

import numpy as np
import pytest

from hazard import InputError
from hazard.formats.accelerograms import read_record

UNITS_A_G = {"g": 1.0, "cm/s2": 980.665, "m/s2": 9.80665, "not stated in file": 980.665}
UNSTATED = {"columns/ChiChi.txt": "g", "columns/sample_accel.txt": "cm/s2"}
ONE_OF_EACH = [
    "peer_at2/NIS090.AT2",
    "peer_at2/RSN8883_14383980_13849090.AT2",
    "esm/HL.DLFA..HNE.D.20190728.160908.C.ACC.ASC",
    "itaca_old/16858_H1.cor.acc",
    "knet/AOM0011801241951.EW",
    "smc/0111a.smc",
    "cosmos_csmip/ce36456p_CE36456.V2",
    "cosmos_csmip/us1000hyfh_akbmrp_AKBMR--n.1000hyfh.BNZ.--.acc.V2c",
    "columns/ChiChi.txt",
    "columns/DIAM.ACC",
]


def test_every_file_has_the_expected_count_step_and_peak(reference):
    with (reference / "records/expected.csv").open() as file:
        rows = list(csv.DictReader(file))
    for name in dict.fromkeys(row["file"] for row in rows):
        expected = [row for row in rows if row["file"] == name]
        records = read_record(reference / "records" / name, UNSTATED.get(name))
        for record, row in zip(records, expected, strict=True):
            peak_g = float(row["pga_abs_from_samples"]) / UNITS_A_G[row["units"]]
            assert record.acceleration_g.size == int(row["npts"]), name
            assert record.dt_s == pytest.approx(float(row["dt_s"])), name
            assert record.pga_g == pytest.approx(peak_g, rel=1e-5), name
            assert np.abs(record.acceleration_g).argmax() == int(row["index_of_peak"]), name
            assert record.component == row["component"] or name.startswith("columns"), name


@pytest.mark.parametrize("name", ONE_OF_EACH)
@pytest.mark.parametrize("share", [0.31, 0.9])
def test_a_truncated_file_is_refused_with_the_cause(reference, tmp_path, name, share):
    content = (reference / "records" / name).read_bytes()
    cut = tmp_path / "record"
    cut.write_bytes(content[: int(share * len(content))])
    with pytest.raises(InputError, match="truncated"):
        read_record(cut, units=UNSTATED.get(name))


@pytest.mark.parametrize("name", ONE_OF_EACH)
def test_a_file_cut_in_its_header_is_refused(reference, tmp_path, name):
    content = (reference / "records" / name).read_bytes()
    for size in (30, 170, 400, 1500, 3000):
        (tmp_path / "record").write_bytes(content[:size])
        with pytest.raises(InputError):
            read_record(tmp_path / "record", units=UNSTATED.get(name))


@pytest.mark.parametrize(
    "name",
    [
        "esm/IT.AQK..HNE.D.20090406.013240.C.SA.ASC",
        "itaca_old/16858_H1.rs",
        "cosmos_csmip/CE89146.V3",
        "peer_at2/RSN8883_published_spectra.csv",
    ],
)
def test_a_spectrum_is_not_taken_for_a_record(reference, name):
    with pytest.raises(InputError, match="not an accelerogram"):
        read_record(reference / "records" / name, units="g")
