"""Magnitudes from the records of a study's own archive."""

import numpy as np
import pandas as pd
import pytest

from hazard.formats.waveforms import as_stream
from tests.cases.repeaters import CHANNELS, STATIONS, VP, VS, Quake, at, picks, segment
from workflows.api import planned
from workflows.engine.run import run_stages

QUAKES = {"a": Quake(70, 30), "b": Quake(130, 300), "c": Quake(190, 95)}
STUDY = """
[ingest]
paths = "records.mseed"
stations = "stations.csv"
[catalogue]
model = "model.csv"
reference_events = "known.csv"
"""


@pytest.mark.parametrize("onsets", ["[detect]", 'picks = "picks.csv"'])
def test_own_and_given_picks_get_amplitudes_from_the_archive(tmp_path, cluster, onsets):
    segments = [segment(name, QUAKES.values(), length_s=240) for name in CHANNELS]
    as_stream(segments).write(tmp_path / "records.mseed", "MSEED")
    stations = pd.DataFrame(STATIONS).rename(columns={"code": "station"})
    stations.assign(network="XX").to_csv(tmp_path / "stations.csv", index=False)
    given = picks(QUAKES).drop(columns="coda_s")
    given.assign(station="XX." + given["station"]).to_csv(tmp_path / "picks.csv", index=False)
    (tmp_path / "model.csv").write_text(f"top_depth_km,vp_km_s,vs_km_s\n0,{VP},{VS}\n")
    known = f"time,latitude,longitude,depth_km,ml\n{at(130)}Z,0.018,0.009,8,2.5\n"
    (tmp_path / "known.csv").write_text(known)
    (tmp_path / "study.toml").write_text(STUDY + onsets)

    events = run_stages(planned(tmp_path)[:-1], tmp_path / "out", cluster).table("events")
    expected = [2.5 + np.log10(quake.amplitude / 300) for quake in QUAKES.values()]
    assert events["magnitude"].tolist() == pytest.approx(expected, abs=0.05)
    assert set(events["magnitude_type"]) == {"ratio-reference"}
