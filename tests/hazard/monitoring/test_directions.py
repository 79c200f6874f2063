"""One rule tells which way a channel points, and an inventory how it answers to the ground."""

import numpy as np
import obspy
import pytest

from hazard._cautions import MethodWarning
from hazard.formats.waveforms import read_windows, write_miniseed
from hazard.formats.waveforms.inventory import read_mountings
from hazard.monitoring import Segment
from hazard.monitoring.stations import event_channels
from hazard.monitoring.windows import station_window
from hazard.site.sensors import SensorChannel, best_sensor
from workflows import Archive

NAMES = [
    "U N E", "UD NS EW", "UD2 NS2 EW2", "ud ns ew", "U_D N_S E_W", "EHU EHN EHE", "ehz eh1 eh2",
    "Z X Y", "SHZ SHX SHY", "3 1 2", "EH3 EH1 EH2", "V L T", "HH1 HHN HHE",
]  # fmt: skip


def segments(codes, station="A"):
    """The first channel holds ones, the second twos and the third threes."""
    return [
        Segment(f"XX.{station}..{code}", 17 * 10**17, 100.0, np.full(500, level, "i4"))
        for level, code in enumerate(codes.split(), start=1)
    ]


@pytest.mark.parametrize("codes", NAMES)
def test_the_scan_the_windows_and_hv_agree_on_the_vertical(codes):
    channels = [segment.channel for segment in segments(codes)]
    window = station_window("A", segments(codes))
    assert (window.vertical[0], {each[0] for each in window.horizontals}) == (1, {2, 3})
    assert event_channels(dict.fromkeys(channels, "A")) == set(channels)
    known = [SensorChannel(name=name, rate_hz=100, recorded_s=600) for name in channels]
    assert best_sensor(known).vertical == channels[0]


def test_the_two_sensors_of_a_kik_net_station_are_not_mixed():
    window = station_window("A", segments("UD1 NS1 EW1 UD2 NS2 EW2"))
    assert (window.vertical[0], {each[0] for each in window.horizontals}) == (1, {2, 3})


def test_a_station_with_no_vertical_is_named(tmp_path):
    with (tmp_path / "records.mseed").open("wb") as file:
        write_miniseed([*segments("UD NS EW"), *segments("BHU BHV BHW", "B")], file)
    with pytest.warns(MethodWarning, match=r"vertical at B \(BHU, BHV, BHW\), so"):
        windows = read_windows(tmp_path / "records.mseed")
    assert [window.vertical is not None for window in windows] == [True, False]


def test_the_archive_keeps_an_inventorys_dips(shelfquake, tmp_path):
    inventory = obspy.read_inventory().select(station="FUR", channel="HH?")
    inventory[0].code, inventory[0][0].code = "XX", "A"
    for channel in inventory[0][0]:
        channel.code = "HH" + {"Z": "1", "N": "2", "E": "3"}[channel.code[-1]]
    inventory.write(tmp_path / "stations.xml", "STATIONXML")
    with (tmp_path / "records.mseed").open("wb") as file:
        write_miniseed(segments("HH1 HH2 HH3"), file)
    shelfquake("ingest", tmp_path, "--archive", tmp_path / "archive")
    archive = Archive.open(tmp_path / "archive")
    assert archive.window("A", archive.start, archive.end).vertical[0] == 1
    assert set(archive.network.mountings) == set(read_mountings(tmp_path / "stations.xml"))


def test_responses_are_those_of_evalresp(tmp_path):
    inventory = obspy.read_inventory().select(channel="[EH]HZ")
    inventory.write(tmp_path / "stations.xml", "STATIONXML")
    channels = [channel for network in inventory for station in network for channel in station]
    frequency_hz = np.geomspace(0.1, 20, 30)
    for mounting, channel in zip(read_mountings(tmp_path / "stations.xml"), channels, strict=True):
        full = channel.response.get_evalresp_response_for_frequencies(frequency_hz, output="DISP")
        np.testing.assert_allclose(abs(mounting.response.at(frequency_hz)), abs(full), rtol=0.05)
