import numpy as np
import pandas as pd
import pytest

from hazard import InputError, MethodWarning
from hazard.formats.picks import read_picks, read_velocity_model

HEADER = "event_id,station,phase,time,weight_code\n"
CARDS = """\
KOR1IPU0 240131235958.25       61.50ES 2                              42.7
KOR2 P 4 2401312359 5950                                           -25
                 10
KOR1IPU1 990201000010.00
"""
NORDIC = """\
 2024  131 2359 56.0 L  44.920  48.970  8.5  TST  2 0.2 0.6LTST                1
 STAT SP IPHASW D HRMM SECON CODA AMPLIT PERI AZIMU VELO AIN AR TRES W  DIS CAZ7
 KOR1 SZ IP       2359 58.25   42
 KOR1 S1 ES   4   2359 59.75
 KOR1 EZ  IAML    2359 59.90         1.8 0.08
"""
QUAKEML = """<?xml version="1.0"?>
<q:quakeml xmlns="http://quakeml.org/xmlns/bed/1.2" xmlns:q="http://quakeml.org/xmlns/quakeml/1.2">
<eventParameters publicID="smi:x/all"><event publicID="smi:x/query?eventid=77">
<pick publicID="smi:x/1"><time><value>2024-02-01T03:00:01.5+03:00</value>
<lowerUncertainty>0.1</lowerUncertainty><upperUncertainty>0.3</upperUncertainty></time>
<waveformID networkCode="XX" stationCode="KOR1"/></pick>
<origin publicID="smi:x/o"><arrival publicID="smi:x/a"><pickID>smi:x/1</pickID><phase>Sg</phase>
<timeWeight>0</timeWeight></arrival></origin></event></eventParameters></q:quakeml>
"""


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "input").write_text(text, encoding)
        return tmp_path / "input"

    return save


def times(picks):
    return np.datetime_as_string(picks["time"].to_numpy(), "ms").tolist()


def test_table_from_a_russian_spreadsheet(saved):
    text = "Вступления\nEvent_ID;Station;Phase;Time;Uncertainty_s;Use\n"
    text += "1;Ст1;Рg;31.01.2024 23:59:58,25;0,03;нет"
    picks = read_picks(saved(text, "utf-16"))
    assert picks.loc[0, ["station", "phase", "uncertainty_s", "use"]].tolist() == [
        "Ст1",
        "P",
        0.03,
        False,
    ]
    assert times(picks) == ["2024-01-31T23:59:58.250"]


def test_later_phases_are_left_out_aloud(saved):
    rows = "1,A,P,2024-01-01T00:00:01.5,4\n1,A,PmP,2024-01-01T00:00:02.5,0\n"
    with pytest.warns(MethodWarning, match="not 'PmP'"):
        assert read_picks(saved(HEADER + rows))["use"].tolist() == [False]


def test_times_that_a_spreadsheet_rounded_are_noticed(saved):
    with pytest.raises(InputError, match="no pick has seconds"):
        read_picks(saved(HEADER + "1,A,P,31.01.2024 23:59,0\n" * 4))
    with pytest.warns(MethodWarning, match="whole seconds"):
        read_picks(saved(HEADER + "1,A,P,31.01.2024 23:59:07,0\n" * 4))


def test_hypo71_cards(saved):
    picks = read_picks(saved(CARDS))
    assert times(picks) == [
        "2024-01-31T23:59:58.250",
        "2024-02-01T00:00:01.500",
        "2024-01-31T23:59:59.250",
        "1999-02-01T00:00:10.000",
    ]
    assert picks["event_id"].tolist() == ["20240131-235958"] * 3 + ["19990201-000010"]
    assert picks["use"].tolist() == [True, True, False, True]
    assert picks["coda_s"][0] == 42.7


def test_nordic(saved):
    picks = read_picks(saved(NORDIC))
    assert times(picks) == ["2024-01-31T23:59:58.250", "2024-01-31T23:59:59.750"]
    assert picks["use"].tolist() == [True, False]
    assert picks["coda_s"][0] == 42


def test_quakeml_of_another_program(saved):
    picks = read_picks(saved(QUAKEML))
    assert picks.loc[0, ["event_id", "phase", "uncertainty_s", "use"]].tolist() == [
        "77",
        "S",
        0.2,
        False,
    ]
    assert times(picks) == ["2024-02-01T00:00:01.500"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + "1,A,P,yesterday,0\n", "line 2, time"),
        (CARDS.replace("61.50", "6l.50"), "line 1: columns 32-36"),
        (CARDS.replace("990201", "991301"), "line 4: columns 10-19"),
        (NORDIC.replace("58.25", "5x.25"), "Nordic"),
        (QUAKEML[:400], "not well-formed"),
        ("<FDSNStationXML/>", "not QuakeML"),
        ('<!DOCTYPE q [<!ENTITY a "b">]><quakeml>&a;</quakeml>', "entities"),
        ("<quakeml/>", "no P or S picks"),
    ],
)
def test_a_damaged_file_is_named(saved, text, message):
    with pytest.raises(InputError, match=f"input.*{message}"):
        read_picks(saved(text))


def test_velocity_model(saved):
    assert read_velocity_model(saved("top_depth_km,vp_km_s,vp_vs\n0,6,2\n")).vs_km_s == (3.0,)
    with pytest.warns(MethodWarning, match="1.73"):
        read_velocity_model(saved("top_depth_km,vp_km_s\n0,6\n"))
    with pytest.raises(InputError, match="line 4, top_depth_km: layer tops are out of order"):
        read_velocity_model(saved("top_depth_km,vp_km_s,vp_vs\n0,4,2\n9,5,2\n3,6,2\n"))
    with pytest.raises(InputError, match="line 2, vp_km_s"):
        read_velocity_model(saved("top_depth_km,vp_km_s,vp_vs\n0,6000,2\n"))


def test_real_nordic_files_and_deck_hold_the_tabulated_picks(reference):
    folder = reference / "waveforms/land_alpine_fault_events"
    columns = ["station", "phase", "time", "use"]

    def rows(picks: pd.DataFrame):
        return set(picks[columns].itertuples(index=False))

    table = read_picks(folder / "picks.csv")
    assert rows(table) <= rows(read_picks(folder / "nordic"))
    deck = read_picks(reference / "waveforms/location_hypo71/alpine_fault/run.inp")
    assert deck["event_id"].nunique() == 43
    assert rows(deck[deck["use"]]) <= rows(table)
