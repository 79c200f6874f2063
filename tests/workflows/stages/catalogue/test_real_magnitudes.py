"""Magnitudes from real files, against those of the networks that recorded them."""

import pandas as pd
import pytest

from workflows import open_results


@pytest.fixture
def locate(shelfquake, reference, tmp_path):
    folder = reference / "waveforms/land_alpine_fault_events"

    def run(*flags):
        outcome = shelfquake(
            *("locate", folder / "nordic", "--stations", folder / "stations.csv"),
            *("--model", folder / "velocity_model.csv", "--out", tmp_path / "out", *flags),
            *("--workers", 1, "--no-dashboard"),
        )
        assert outcome.status == 0, outcome.err
        stated = pd.read_csv(folder / "events.csv")["ml"]
        return open_results(tmp_path / "out").table("events")["magnitude"] - stated

    return run


def test_nordic_amplitudes_on_the_agencys_scale_give_its_ml(locate):
    errors = locate("--local-scale", -1, 1, 0.0041)  # TEST(75) to TEST(78) of its STATION0.HYP
    assert errors.count() >= 47
    assert abs(errors.mean()) < 0.15
    assert errors.std() < 0.2


def test_a_term_for_an_unknown_station_is_refused(shelfquake, reference, tmp_path):
    folder = reference / "waveforms/land_alpine_fault_events"
    (tmp_path / "study.toml").write_text(
        f"[catalogue]\npicks = '{folder}/nordic'\nstations = '{folder}/stations.csv'\n"
        f"model = '{folder}/velocity_model.csv'\nlocal_scale.station_terms.WHYN = 0.2"
    )
    outcome = shelfquake("check", tmp_path / "study.toml")
    assert outcome.status == 2
    assert "there is no station WHYN" in outcome.err
