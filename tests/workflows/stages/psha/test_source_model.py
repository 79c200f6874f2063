"""A source model from GEM's faults and from the catalogue, from a study file to its tables."""

import json

import numpy as np
import pandas as pd
import pytest

from hazard import InputError
from hazard._cautions import collected_cautions
from tests.cases import nrml_sources as nrml
from workflows.sections import read_study

pytestmark = pytest.mark.filterwarnings("ignore::hazard.MethodWarning")

COUNT, YEARS = 4000, 40
CATALOGUE = """[catalogue]
events = "events.csv"
[catalogue.recurrence]
zones = "zones.geojson"
decluster = false
completeness_magnitude = 3
"""
PSHA = """[psha]
models = "BA08"
sites = [{name = "town", longitude = 0.6, latitude = 0.5}]
return_periods_yr = 475
discretisation = {area_step_km = 2}
"""
EVERY_RUPTURE = "levels = {PGA = [1e-7, 0.01, 0.1, 3]}\n"
GEM = 'source_files = "gem.geojson"\n'
WEST = "polygon = [[0, 0], [1, 0], [1, 1], [0, 1]]\n"
FAULT = """[[psha.sources]]
name = "own"
trace = [[0.5, 0.2], [0.5, 0.8]]
magnitudes = [7.0]
annual_rates = [0.001]
"""


def save(path, *features):
    entries = [
        {"type": "Feature", "geometry": {"type": kind, "coordinates": places}, "properties": given}
        for kind, places, given in features
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": entries}))


def gem(name, longitude, slip="(5,2,10)", slip_type="Dextral"):
    given = {"catalog_id": name, "catalog_name": "X", "net_slip_rate": slip, "slip_type": slip_type}
    return "LineString", [[longitude, 0.2], [longitude, 0.8]], given


def rate(low, high):
    """Of the whole catalogue, whose b is 1."""
    return COUNT / YEARS * (10 ** (2.95 - low) - 10 ** (2.95 - high))


@pytest.fixture(autouse=True)
def files(tmp_path):
    """Three quarters of the events lie in the western of two zones."""
    random, order = np.random.default_rng(0), np.arange(COUNT)
    times = pd.Timestamp("1980") + pd.to_timedelta(np.linspace(0, 365.25 * YEARS, COUNT), "D")
    events = {
        "time": random.permutation(times),
        "longitude": random.uniform(0.01, 0.99, COUNT) + (order % 4 == 2),
        "latitude": random.uniform(0.01, 0.99, COUNT),
        "depth_km": 12,
        "magnitude": (2.95 - np.log10((order + 0.5) / COUNT)).round(1),
        "magnitude_type": "Mw",
    }
    pd.DataFrame(events).to_csv(tmp_path / "events.csv", index=False)
    zones = [
        ("Polygon", [[[x, 0], [x + 1, 0], [x + 1, 1], [x, 1], [x, 0]]], {"name": name})
        for x, name in enumerate(["west", "east"])
    ]
    save(tmp_path / "zones.geojson", *zones)
    faults = gem("near", 0.5), gem("idle", 1.8, slip=None), gem("far", 40), gem("far too", 50, None)
    save(tmp_path / "gem.geojson", *faults)


@pytest.fixture
def planned(tmp_path):
    def plan(text):
        (tmp_path / "study.toml").write_text(text)
        with collected_cautions() as cautions:
            stages = {stage.name: stage for stage in read_study(tmp_path).stages()}
        return stages, {each.kind: each.message.english for each in cautions}

    return plan


def total_rate(results):
    return results.dataset("psha/curves")["annual_rate"][0, 0, 0].item()


def test_faults_and_both_backgrounds_add_up_with_nothing_counted_twice(ran):
    background = 'background = {method = ["smoothed", "zones"], max_magnitude = 7.5}\n'
    results = ran('language = "ru"\n' + CATALOGUE + PSHA + EVERY_RUPTURE + GEM + background)
    (fault,) = results.table("faults").to_dict("records")
    assert (fault["source"], fault["min_magnitude"], fault["max_magnitude"]) == ("near", 6.5, 7.2)
    assert results.table("faults_left_out")["source"].tolist() == ["idle"]
    rows = results.table("backgrounds").set_index("source")
    whole = rows["annual_rate"] + rows["annual_rate_left_to_faults"]
    np.testing.assert_allclose(whole, rate(5, 7.5) * np.array([1, 0.75, 0.25]), rtol=0.05)
    in_buffer = 0.75 * (66.7 * 20 + np.pi * 100) / 111.2**2 * rate(6.5, 7.5)
    np.testing.assert_allclose(rows["annual_rate_left_to_faults"], [in_buffer] * 2 + [0], rtol=0.12)
    assert set(rows["depths_km"]) == {"12 12 12"}
    expected = fault["annual_rate"] + rows["weight"] @ rows["annual_rate"]
    assert total_rate(results) == pytest.approx(expected, rel=1e-3)
    at_5_05 = results.table("source_rates").iloc[0]
    assert at_5_05["expected_events"] == pytest.approx(at_5_05["n_events"], rel=0.1)
    assert at_5_05["fault_annual_rate"] == pytest.approx(fault["annual_rate"])
    warnings = results.table("warnings")
    assert warnings.query("weight == 'design'")["kind"].tolist() == []
    assert "Модель источников" in results.file("report.html").decode()


def test_scenarios_disaggregation_and_targets_take_these_sources(ran):
    wanted = "deterministic = true\ndisaggregation = {}\nperiods_s = [0, 0.1, 0.2, 1]\n"
    target = '[targets.rock]\nkind = "uniform-hazard"\nreturn_period_yr = 475\n'
    results = ran(CATALOGUE + PSHA + GEM + wanted + "[psha.background]\n" + target)
    scenarios = results.table("deterministic_scenarios").query("imt == 'PGA'")
    pairs = set(zip(scenarios["source"], scenarios["magnitude"], strict=True))
    assert pairs == {("near", 7.2), ("background", 7.2), ("background", 6.5)}  # 6.9 + 0.3
    by_source = results.table("disaggregation_by_source").query("imt == 'PGA'")
    assert set(by_source["source"]) == {"near", "background"}
    assert by_source["annual_rate"].sum() == pytest.approx(1 / 475, rel=0.06)
    pga_g = results.table("hazard_map")["level"][0]
    assert results.table("target_rock")["psa_g"].max() > pga_g > 0.1


def test_a_polygon_that_is_a_zone_has_its_law_and_another_has_the_regions(ran):
    limits = "min_magnitude = 5\nmax_magnitude = 6\ncatalogue = true\n"
    half = "polygon = [[0, 0], [0.5, 0], [0.5, 1], [0, 1]]\n"
    for shape, share in ((WEST, 0.75), (half, 0.25)):
        results = ran(CATALOGUE + PSHA + EVERY_RUPTURE + "[[psha.sources]]\n" + shape + limits)
        assert total_rate(results) == pytest.approx(share * rate(5, 6), rel=0.05)


def test_what_would_count_twice_or_not_at_all_is_warned_of(ran, tmp_path):
    save(tmp_path / "gem.geojson", gem("racing", 0.5, slip="(240,,)"))
    domain = "a_value = 3\nb_value = 1\nmin_magnitude = 5\nmax_magnitude = 7\n"
    text = CATALOGUE + PSHA + GEM + "[psha.background]\n[[psha.sources]]\n" + WEST + domain
    warnings = ran(text.replace("latitude = 0.5", "latitude = 1.2")).table("warnings")
    assert set(warnings["kind"]) >= {
        "source-rates-far-from-catalogue",
        "sites-outside-background",
        "domains-overlap-background",
        "sources-give-way-to-faults",
    }


def test_many_faults_make_three_paths_and_only_those_in_reach_count(planned, tmp_path):
    faults = [gem(f"F{n}", n / 4 + 0.6) for n in range(40)]
    others = gem("bare", 0.7, slip=None), gem("trench", -3.5, slip_type="Subduction_Thrust")
    save(tmp_path / "gem.geojson", *faults, *others)
    stages, warned = planned(PSHA + GEM)
    assert stages["sources"].size() == "11 mapped faults (2 left out, 29 out of reach)"
    (choice,) = stages["psha"].calculation.tree.source_models[0].choices
    assert [option.weight for option in choice] == [0.2, 0.6, 0.2]
    rates = np.array([option.sources[0].recurrence.annual_rate for option in choice])
    np.testing.assert_allclose(rates / rates[1], [0.4, 1, 2])
    assert "slip rate: bare; subduction interface: trench" in warned["near-faults-left-out"]


def test_a_study_changes_and_omits_faults(planned):
    keys = """[psha.faults]
omit = "near"
recurrence = "gutenberg-richter"
lower_depth_km = 10
by_name.idle = {slip_rate_mm_yr = [2, 1, 3], rake_deg = -90, dip_azimuth_deg = 270}
"""
    stages, warned = planned(PSHA + GEM + keys)
    (fault,) = stages["sources"].faults
    assert (fault.record.name, fault.slip_mm_yr, fault.rake_deg) == ("idle", (2, 1, 3), -90)
    assert fault.surface.trace == ((1.8, 0.8), (1.8, 0.2))
    assert fault.max_magnitude == 6.9  # lg(66.7 km by 10 km / sin 60) + 4
    assert not any("left-out" in kind for kind in warned)


def test_written_sources_keep_their_rates_with_a_warning_only_where_they_overlap(planned):
    def study(max_magnitude):
        domain = f"min_magnitude = 5\nmax_magnitude = {max_magnitude}\ncatalogue = true\n"
        return planned(CATALOGUE + PSHA + FAULT + "[[psha.sources]]\n" + WEST + domain)

    stages, warned = study(7.5)
    assert "source 2 + own" in warned["fitted-domain-overlaps-fault"]
    tree = stages["psha"].calculation.tree
    assert "sources" not in stages
    assert stages["psha"].sharing.applied_to(tree, stages["psha"].calculation.steps) is tree
    assert "fitted-domain-overlaps-fault" not in study(6.9)[1]


def test_a_written_fault_that_gem_has_too_is_named(planned):
    assert "near = own" in planned(PSHA + GEM + FAULT)[1]["faults-drawn-twice"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PSHA + "[psha.background]", r"line 6.*needs the section \[catalogue.recurrence\]"),
        (CATALOGUE + PSHA + "background = {method = {zones = 0.5}}", "sum to 0.5"),
        (CATALOGUE + PSHA + 'background = {method = "grid"}', "smoothed"),
        (CATALOGUE + PSHA + "background = {depths_km = 30}", "depths_km"),
        (CATALOGUE + PSHA + "background = {min_magnitude = 7.2}", "also give max_magnitude"),
        (
            CATALOGUE.replace('zones = "zones.geojson"', "") + PSHA + "background.method = 'zones'",
            "needs zones",
        ),
        (PSHA + GEM + 'faults = {omit = "naer"}', "did you mean 'near'"),
        (PSHA + GEM + 'faults = {recurrence = "normal"}', "unknown recurrence"),
        (PSHA + GEM + 'faults = {scaling = "PointMSR"}', "gives no magnitude"),
        (PSHA + GEM + "faults.by_name.near.slip_rate_mm_yr = [1, 2, 3]", "in the order"),
        (PSHA + GEM + "faults.by_name.near.upper_depth_km = 20", "must be below"),
        (PSHA + GEM + 'branches = [{source = "near", weight = 1}]', "psha.faults.by_name"),
        (PSHA + GEM + FAULT.replace('"own"', '"near"'), "two sources are named 'near'"),
        (PSHA + "faults = {b_value = 0.9}\n" + FAULT, "only to GEM's faults"),
        (PSHA.replace("0.6", "100") + GEM, "no mapped fault with a slip rate lies within 300 km"),
    ],
)
def test_a_faulty_study_is_refused(planned, text, message):
    with pytest.raises(InputError, match=message):
        planned(text)


def warned(results):
    return dict(results.table("warnings")[["kind", "message"]].to_numpy())


def changed_events(folder, change):
    change(pd.read_csv(folder / "events.csv")).to_csv(folder / "events.csv", index=False)


def test_the_background_reaches_beyond_an_earthquake_that_was_not_counted(ran, tmp_path):
    old = {"time": "1766-05-22", "magnitude": 7.4}
    changed_events(tmp_path, lambda events: pd.concat([events, events[:1].assign(**old)]))
    study = CATALOGUE + "start = 1980\n" + PSHA
    assert ran(study + "background = {}\n").table("backgrounds")["max_magnitude"].item() == 7.7
    low = warned(ran(study + "background = {max_magnitude = 7}\n"))
    assert "has had an M 7.4" in low["observed-magnitude-beyond-sources"]


def test_deep_events_are_warned_of_until_they_are_left_out(ran, tmp_path):
    changed_events(tmp_path, lambda rows: rows.assign(depth_km=np.where(rows.index % 2, 12, 120)))
    assert "catalogue-has-deep-events" in warned(ran(CATALOGUE + PSHA + "background = {}\n"))
    crustal = ran(CATALOGUE + "max_depth_km = 50\n" + PSHA + "background = {}\n")
    assert "catalogue-has-deep-events" not in warned(crustal)
    assert crustal.table("recurrence")["n_events"].item() == COUNT / 2


def test_what_the_zones_leave_out_is_warned_of(ran, tmp_path):
    west = [[0, 0], [0.8, 0], [0.8, 1], [0, 1], [0, 0]]
    save(tmp_path / "zones.geojson", ("Polygon", [west], {"name": "west"}))
    outline = "outline = [[0, 0], [2, 0], [2, 1], [0, 1]]\n"
    warnings = warned(ran(CATALOGUE + outline + PSHA + 'background = {method = "zones"}\n'))
    assert float(warnings["events-between-zones"].partition("%")[0]) == pytest.approx(40, abs=2)
    assert warnings["sites-near-background-border"].endswith("town")  # 22 km from 0.8 degrees


def test_a_fast_fault_in_a_quiet_background_is_warned_of(ran, tmp_path):
    changed_events(tmp_path, lambda events: events[::30])
    save(tmp_path / "gem.geojson", gem("fast", 0.55, slip="(30,,)"))
    warnings = warned(ran(CATALOGUE + PSHA + GEM + "background = {}\n"))
    assert "fast" in warnings["background-thin-at-faults"]


def test_a_fault_with_a_damaged_trace_may_govern(planned, tmp_path):
    kind, _, given = gem("lost", 0.6)
    save(tmp_path / "gem.geojson", gem("near", 0.5), (kind, [[None, 0.2], [0.6, 0.8]], given))
    assert "lost" in planned(PSHA + GEM)[1]["near-faults-left-out"]


def test_listed_ruptures_and_groups_stand_beside_faults_and_a_background(ran, tmp_path):
    cases = [nrml.CASES[name]["groups"] for name in ("cluster", "multi-fault")]
    files = [*nrml.write_sources(tmp_path, "".join(cases), nrml.SECTIONS), "gem.geojson"]
    wanted = "deterministic = true\ndisaggregation = {}\nperiods_s = [0.2, 0.5]\nbackground = {}\n"
    target = '[targets.rock]\nkind = "conditional"\nperiod_s = 0.5\nreturn_period_yr = 475\n'
    results = ran(f"{CATALOGUE}{PSHA}source_files = {files}\n{wanted}{target}")
    (warning,) = results.table("warnings").query("kind == 'sources-do-not-share'")["message"]
    assert "a + b, s" in warning
    scenarios = results.table("deterministic_scenarios").groupby("source")["magnitude"].max()
    assert scenarios[["a", "b", "s"]].tolist() == [7, 7, 7]
    by_source = results.table("disaggregation_by_source").query("imt == 'SA(0.5)'")
    assert {"a + b", "s"} < set(by_source["source"])
    assert by_source["annual_rate"].sum() == pytest.approx(1 / 475, rel=0.02)
    assert "are not Poissonian. Their probability" in results.file("report.html").decode()
