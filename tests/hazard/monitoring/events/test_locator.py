from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pyproj import Geod
from scipy.optimize import least_squares

from hazard import InputError
from hazard._cautions import collected_cautions
from hazard.formats.picks import read_picks, read_velocity_model
from hazard.formats.stations import read_stations
from hazard.monitoring import Station
from hazard.monitoring.events import (
    DurationScale,
    LocatorSettings,
    fit_station_delays,
    locate_events,
)
from hazard.monitoring.events._quality import quality_grade
from hazard.monitoring.events.delays import Sample
from tests.cases import catalogue_real as real
from tests.cases.catalogue_simulated import (
    CRUST,
    SEABED,
    blunders_rejected,
    ellipse_coverage,
    simulated_picks,
)

EXACT = {"errors_s": (1e-5, 1e-5)}
SECOND = np.timedelta64(1, "s")


@pytest.mark.parametrize(
    "stations",
    [
        SEABED,
        tuple(replace(each, longitude=(each.longitude + 311) % 360 - 180) for each in SEABED),
        (replace(SEABED[0], p_delay_s=0.3, s_delay_s=1.1), *SEABED[1:]),
    ],
    ids=["sea floor", "across the 180th meridian", "with delays"],
)
def test_exact_picks_give_the_true_hypocentre(stations):
    truth, picks = simulated_picks(30, stations=stations, **EXACT)
    events, arrivals = locate_events(picks, stations, CRUST)
    assert real.epicentre_offsets_km(events, truth).max() < 0.02
    assert np.abs(events["depth_km"] - truth["depth_km"]).max() < 0.05
    assert np.abs((events["time"] - truth["time"]) / SECOND).max() < 0.005
    assert arrivals["residual_s"].abs().max() < 0.002


def test_small_errors_give_the_least_squares_solution():
    truth, picks = simulated_picks(1, errors_s=(0.01, 0.01))
    event = locate_events(picks, SEABED, CRUST, LocatorSettings(model_error_s=0.1))[0].iloc[0]
    seconds = ((picks["time"] - truth["time"][0]) / SECOND).to_numpy()

    def residuals(unknowns):
        longitude, latitude, depth_km, origin_s = unknowns
        times = []
        for station in SEABED:
            metres = Geod(ellps="WGS84").inv(
                longitude, latitude, station.longitude, station.latitude
            )[2]
            path = metres / 1000, depth_km, -station.elevation_m / 1000
            times += [CRUST.travel_time(phase, *path) for phase in "PS"]
        return seconds - origin_s - times

    best = least_squares(residuals, [*truth.loc[0, ["longitude", "latitude", "depth_km"]], 0]).x
    assert event[["longitude", "latitude"]].tolist() == pytest.approx(best[:2], abs=1e-4)
    assert event["depth_km"] == pytest.approx(best[2], abs=0.02)
    assert event["rms_s"] == pytest.approx(np.sqrt(np.mean(residuals(best) ** 2)), rel=0.02)


@pytest.mark.parametrize("options", [{}, {"radius_km": 40}, {"errors_s": (0.1, 0.2)}])
def test_ellipse_holds_the_truth_nine_times_in_ten_if_the_model_is_known_to_be_right(options):
    assert 0.85 <= ellipse_coverage(200, LocatorSettings(model_error_s=0), **options) <= 0.95


def test_one_wrong_pick_in_eight_is_rejected():
    assert blunders_rejected(150) >= 0.98


def test_wadati_check_names_a_late_s():
    _, picks = simulated_picks(1, seed=3, **EXACT)
    picks.loc[5, "time"] += 2 * SECOND
    events, arrivals = locate_events(picks, SEABED, CRUST)
    assert "C: S is off the Wadati line; C: S rejected" in events["note"][0]
    assert arrivals["wadati_residual_s"][5] == pytest.approx(2, abs=0.1)
    assert events["vp_vs"][0] == pytest.approx(1.76, abs=0.05)


def test_stations_in_a_line_leave_two_epicentres():
    line = tuple(Station(f"L{index}", 45 + 0.06 * index, 49.0, -100) for index in range(4))
    truth, picks = simulated_picks(20, stations=line)
    events, _ = locate_events(picks, line, CRUST)
    aside = (truth["longitude"] - 49).abs() > 0.08
    assert aside.sum() > 5
    missed = real.epicentre_offsets_km(events, truth) > events["ellipse_major_km"]
    assert (aside & missed).any()
    assert not events["constrained"][aside & missed].any()
    assert events["latitude"].notna().all()


def test_bad_events_are_kept_and_never_stop_the_rest():
    truth, picks = simulated_picks(6, **EXACT)
    picks.loc[[0, 1], "phase"] = ["S", "P"]
    picks.loc[8, "station"] = "Z"
    picks.loc[16, "time"] += 86_400 * SECOND
    picks.loc[32:39, "time"] = picks["time"][32]
    with collected_cautions() as cautions:
        events, _ = locate_events(picks.drop(range(24, 29)), SEABED, CRUST)
    assert events["constrained"].tolist() == [True, True, True, False, False, True]
    firm = events["constrained"]
    assert real.epicentre_offsets_km(events[firm], truth[firm]).max() < 0.1
    notes = ["A: S before P", "Z: unknown station", "time far from", "not located", "not located"]
    assert all(note in found for note, found in zip(notes, events["note"], strict=False))
    kinds = ["picks-at-unknown-stations", "picks-at-stray-times", "s-before-p"]
    assert [caution.kind for caution in cautions] == kinds
    assert "left out: event e00000, station A / event e00004" in str(cautions[-1])
    assert str(cautions[-1]).endswith("S before P; correct one of the two times")


def test_a_fault_of_many_picks_is_told_once_with_its_count():
    _, picks = simulated_picks(8, **EXACT)
    at_a = picks["station"] == "A"
    picks.loc[at_a, "phase"] = picks["phase"][at_a].map({"P": "S", "S": "P"})
    with collected_cautions() as cautions:
        locate_events(picks, SEABED, CRUST)
    (caution,) = cautions
    assert "event e00004, station A / and 3 more" in caution.message.english
    assert "событие e00004, станция A / и ещё 3" in caution.message.russian


def test_picks_at_no_known_station_are_an_error():
    _, picks = simulated_picks(1)
    with pytest.raises(InputError, match="unknown station 'A1'; add it"):
        locate_events(picks.assign(station=picks["station"] + "1"), SEABED, CRUST)


def test_order_and_company_do_not_change_an_event():
    _, picks = simulated_picks(5)
    together = locate_events(picks, SEABED, CRUST)[0].iloc[[3]].reset_index(drop=True)
    alone = locate_events(picks[24:32][::-1], SEABED, CRUST)[0]
    pd.testing.assert_frame_equal(together, alone, atol=1e-3)


def test_magnitude_prefers_whole_codas_and_flags_cut_ones():
    _, picks = simulated_picks(2)
    picks["coda_s"] = [63, np.nan, 63, np.nan, 10, np.nan, 10, np.nan] + [22, np.nan] * 4
    picks["coda_cut"] = [False] * 4 + [True] * 12
    events, _ = locate_events(picks, SEABED, CRUST)
    assert events["magnitude"].tolist() == pytest.approx([1.99, 0.51], abs=0.005)
    assert events["coda_cut"].tolist() == [False, True]


def test_sediment_under_one_station_is_found_and_corrected():
    ring = (*SEABED, Station("E", 44.78, 49.0, -3000), Station("F", 45.03, 49.1, -2500))
    slow = (*ring[:2], replace(ring[2], p_delay_s=0.4, s_delay_s=1.4), *ring[3:])
    truth, picks = simulated_picks(40, stations=slow)
    assert Sample(picks, ring, CRUST).needs_delays()
    assert not Sample(picks, slow, CRUST).needs_delays()
    fitted = fit_station_delays(picks, ring, CRUST)
    for name, true_s in (("p_delay_s", 0.4), ("s_delay_s", 1.4)):
        delays_s = np.array([getattr(station, name) for station in fitted])
        assert delays_s[2] - np.delete(delays_s, 2).mean() == pytest.approx(true_s, abs=0.1)
    events, _ = locate_events(picks, fitted, CRUST)
    assert np.median(real.epicentre_offsets_km(events, truth)) < 0.5
    assert fit_station_delays(picks[:100], ring, CRUST) is None


def test_grade_is_that_of_the_published_corinth_print():
    printed = {"rms_s": 0.07, "epicentre_error_km": 0.3, "depth_error_km": 0.2, "n_picks": 29}
    assert quality_grade(**printed, gap_deg=157, nearest_km=1.6, depth_km=7.63) == "B"


def test_epicentres_agree_with_hypo71(reference):
    assert np.median(real.offsets_from_hypo71_km(reference)) <= 0.5
    assert real.corinth_offsets_km(reference).max() <= 1


def test_published_corinth_magnitude(reference):
    folder = reference / "waveforms/location_hypo71/corinth"
    picks = read_picks(folder / "2010.01.20-08.10.27.phs")
    settings = LocatorSettings(duration_scale=DurationScale(-0.87, 2.0, 0.0035))
    model = read_velocity_model(folder / "velocity_model.csv")
    events, arrivals = locate_events(picks, read_stations(folder / "stations.csv"), model, settings)
    assert arrivals["magnitude"].mean() == pytest.approx(2.398, abs=0.01)
    assert events["magnitude"][0] == pytest.approx(2.40, abs=0.06)
