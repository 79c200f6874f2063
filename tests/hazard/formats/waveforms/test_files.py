"""Waveform files that ObsPy wrote, whole and damaged."""

import io
import tempfile
from pathlib import Path

import numpy as np
import obspy
import pytest

from hazard import InputError
from hazard._cautions import collected_cautions
from hazard.formats.waveforms import read_segments, read_windows, write_miniseed
from hazard.formats.waveforms.files import decode, survey_file
from hazard.monitoring.segments import Segment

START = obspy.UTCDateTime("2024-03-01T23:59:50")
COUNTS = np.random.default_rng(0).integers(-3000, 3000, 4000).astype(np.int32)


def encoded(samples=COUNTS, format_name="MSEED", channel="HHZ", start=START, **options):
    header = {
        "network": "XX",
        "station": "A",
        "channel": channel,
        "starttime": start,
        "delta": 0.01,
    }
    if format_name == "MSEED":
        options["reclen"] = 512
    with tempfile.TemporaryDirectory() as folder:  # some writers take only a file's name
        obspy.Trace(samples.copy(), header).write(f"{folder}/trace", format_name, **options)
        return Path(folder, "trace").read_bytes()


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (tmp_path / "waveforms").write_bytes(content)
        return tmp_path / "waveforms"

    return save


@pytest.mark.parametrize(
    ("dtype", "options"),
    [
        ("i4", {"encoding": "STEIM1"}),
        ("i4", {"encoding": "STEIM2"}),
        ("i2", {"encoding": "INT16", "byteorder": "<"}),
        ("f8", {"encoding": "FLOAT64"}),
        ("f4", {"format_name": "SAC", "byteorder": ">"}),
        ("i4", {"format_name": "SLIST"}),
        ("f8", {"format_name": "TSPAIR"}),
    ],
)
def test_every_sample_comes_back_whole_and_by_extents(saved, dtype, options):
    path = saved(encoded(COUNTS.astype(dtype), **options))
    (segment,) = read_segments(path)
    assert (segment.channel, segment.start_ns, segment.rate_hz) == ("XX.A..HHZ", START.ns, 100)
    np.testing.assert_array_equal(segment.samples, COUNTS)

    copy, parts = io.BytesIO(), []
    for extent in survey_file(path, copy).extents:
        content = copy.getvalue() if extent.copied else path.read_bytes()
        parts += decode(extent, content[extent.offset : extent.offset + extent.size])[0]
    np.testing.assert_array_equal(np.concatenate([part.samples for part in parts]), COUNTS)


@pytest.mark.parametrize("byteorder", "<>")
@pytest.mark.parametrize("encoding", ["STEIM1", "STEIM2", "INT32"])
def test_differences_of_every_width_come_back(saved, encoding, byteorder):
    random = np.random.default_rng(0)
    counts = (random.uniform(-1, 1, 6000) * 2 ** random.integers(0, 29, 300).repeat(20)).astype(
        "i4"
    )
    (segment,) = read_segments(saved(encoded(counts, encoding=encoding, byteorder=byteorder)))
    np.testing.assert_array_equal(segment.samples, counts)


def test_a_gap_is_kept_and_the_components_share_a_grid(saved):
    path = saved(
        encoded(COUNTS[:100]) + encoded(COUNTS[200:], start=START + 2) + encoded(channel="HHN")
    )
    assert [len(segment) for segment in read_segments(path)] == [4000, 100, 3800]
    (window,) = read_windows(path)
    np.testing.assert_array_equal(window.horizontals[0], COUNTS)
    assert np.flatnonzero(np.isnan(window.vertical)).tolist() == list(range(100, 200))


def test_damaged_records_are_left_out_with_one_warning_in_both_languages(saved):
    content = bytearray(encoded(encoding="STEIM2"))
    kept = [obspy.read(io.BytesIO(content[a:b]))[0].data for a, b in ((0, 512), (1536, -512))]
    content[512 + 200 : 512 + 260] = bytes(60)
    content[1024 + 52] = 99  # the encoding, in blockette 1000
    with collected_cautions() as cautions:
        segments = read_segments(saved(content[:-100]))
    assert [segment.samples.tolist() for segment in segments] == [part.tolist() for part in kept]
    (warning,) = cautions
    for words in (
        "412 bytes",
        "1 record with an unknown enc",
        "1 record with corrupt samples of XX.A",
    ):
        assert words in warning.message.english
    assert "skipped" not in warning.message.russian
    assert "(412 байт)" in warning.message.russian


def test_a_truncated_sac_file_keeps_what_it_has(saved):
    with collected_cautions() as cautions:
        (segment,) = read_segments(saved(encoded(format_name="SAC")[:-400]))
    np.testing.assert_array_equal(segment.samples, COUNTS[:-100])
    assert "kept 3900 of 4000 samples" in str(cautions[0])


def test_what_is_no_waveform_file(saved, tmp_path):
    with pytest.raises(InputError, match="no waveforms found"):
        read_segments(saved(b"recovered on Tuesday"))
    with pytest.raises(InputError, match="check the path"):
        read_segments(tmp_path / "absent")


@pytest.mark.parametrize(("factor", "encoding"), [(1, "STEIM2"), (700_000, "INT32")])
def test_obspy_reads_what_is_written(factor, encoding):
    file = io.BytesIO()
    write_miniseed([Segment("XX.A.00.HHZ", START.ns, 100.0, COUNTS * factor)], file)
    (trace,) = obspy.read(io.BytesIO(file.getvalue()))
    assert (trace.id, trace.stats.starttime) == ("XX.A.00.HHZ", START)
    assert trace.stats.mseed.encoding == encoding
    np.testing.assert_array_equal(trace.data, COUNTS * factor)


def test_a_code_too_long_for_miniseed():
    with pytest.raises(InputError, match="miniSEED 2 cannot hold"):
        write_miniseed([Segment("XX.SEABED..HHZ", 0, 100.0, COUNTS)], io.BytesIO())
