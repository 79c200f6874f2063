"""Each kind of NRML source against OpenQuake, and what is refused in them."""

import numpy as np
import pandas as pd
import pytest

from hazard import InputError, MethodWarning
from hazard._cautions import collected_cautions
from hazard.formats.nrml import read_job, read_source_model
from hazard.psha import hazard_curves
from tests.cases import nrml_sources as nrml

pytestmark = pytest.mark.filterwarnings("ignore::hazard.MethodWarning")


def curves_of(path):
    job = read_job(path)
    return job.sites, hazard_curves(job.calculation, job.sites).poe[:, 0]


def assert_as_in_openquake(name, sites, poe):
    table = pd.read_csv(nrml.CURVES).query("case == @name").set_index(["longitude", "latitude"])
    places = zip(sites.longitude.round(5), sites.latitude.round(5), strict=True)
    expected = table.loc[list(places)].filter(like="poe").to_numpy()
    assert (expected > 1e-4).sum() >= 8
    np.testing.assert_allclose(poe, expected, rtol=0.01, atol=1e-6)


@pytest.mark.parametrize("name", nrml.CASES)
def test_curves_are_those_of_openquake(name, tmp_path):
    assert_as_in_openquake(name, *curves_of(nrml.write_job(tmp_path, **nrml.CASES[name])))


def test_the_ruptures_of_a_fault_system_may_be_in_hdf5(tmp_path):
    import h5py

    empty = nrml.group(nrml.source("multiFaultSource", ""))
    path = nrml.write_job(tmp_path, empty, nrml.SECTIONS)
    with pytest.raises(InputError, match=r"model\.hdf5.*put it beside the XML"):
        read_job(path)
    with h5py.File(tmp_path / "model.hdf5", "w") as file:
        file["s/mag"], file["s/rake"] = np.float32([6.5, 6.4, 7.0]), [90.0] * 3
        file["s/probs_occur"] = [[0.9, 0.1], [0.85, 0.15], [0.95, 0.05]]
        file["s/rupture_idxs"] = [b"0", b"1", b"0 1"]
    assert_as_in_openquake("multi-fault", *curves_of(path))


BOTH = nrml.listed(nrml.ON_SOUTH, name="a"), nrml.listed(nrml.ON_NORTH, name="b")


@pytest.mark.parametrize(
    ("groups", "message"),
    [
        (nrml.group(nrml.listed(nrml.ON_SOUTH.replace("0.6 0.3", "0.5 0.3"))), "sum to 0.9"),
        (nrml.group(*BOTH, attributes='src_interdep="mutex" srcs_weights="1"'), "2 sources have 1"),
        (nrml.group(*BOTH, attributes='src_interdep="mutex" srcs_weights="1 1"'), "sum to 2"),
        (nrml.group(*BOTH, attributes='grp_probability="0.5"'), "is for exclusive sources"),
        (nrml.group(*BOTH, attributes='occurrence_rate="0.5"'), "that of a cluster"),
        (nrml.group(*BOTH, attributes='tom="BrownianTOM"'), "not supported here"),
        (nrml.group(nrml.whole(nrml.SOUTH), attributes='rup_interdep="mutex"'), "list their rup"),
        (nrml.CASES["multi-fault"]["groups"], "there is no section '0'"),
        (nrml.CASES["gridded"]["groups"], "a gridded surface has no"),
        (nrml.group(nrml.whole(nrml.kite("0 0 9 0.1 0 1", "0 1 9 0.1 1 1"))), "run downwards"),
        (
            nrml.group(nrml.whole(nrml.plane((0, 0, 1), (0, 1, 1), (0.1, 1, 9), (0.1, 0, 9)))),
            "swap two corners",
        ),
    ],
    ids=lambda value: value if len(value) < 40 else "",
)
def test_refusals(groups, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read_job(nrml.write_job(tmp_path, groups))


def test_probabilities_are_not_carried_over_to_another_time(tmp_path):
    path = nrml.write_job(tmp_path, nrml.group(*BOTH))
    path.write_text(path.read_text().replace("time = 50", "time = 1"))
    with pytest.raises(InputError, match="50 years, and say nothing of 1"):
        read_job(path)


@pytest.mark.parametrize("spared", ["", "s"])
def test_equivalent_distances_shrink_ruptures_to_points_with_a_warning(spared, tmp_path):
    second = '<nodalPlane probability="0.75" strike="70" dip="90" rake="10"/></nodalPlaneDist>'
    focus = nrml.focus(nrml.EXPONENTIAL).replace('"1" strike', '"0.25" strike')
    path = nrml.write_job(tmp_path, nrml.group(focus.replace("</nodalPlaneDist>", second)))
    keys = f'reqv_file = {{"Active Shallow Crust": "t.hdf5"}}\nreqv_ignore_sources = {spared}\n'
    path.write_text(path.read_text() + keys)
    with pytest.warns(MethodWarning, match="tables are not used"):
        ((source, _),) = read_job(path).calculation.tree.sources()
    angles_deg = [(each.strike_deg, each.dip_deg, each.rake_deg) for each in source.style.planes]
    assert angles_deg == ([(30, 50, 90), (70, 90, 10)] if spared else [(60, 80, 30)])
    assert source.style.scaling.relation == ("WC1994" if spared else "PointMSR")


def test_a_bin_of_youngs_coppersmith_is_all_of_the_part_of_its_centre(tmp_path):
    """The plateau has the density that the exponential part has one unit below its start."""
    law = nrml.PLATEAU.replace("7.2", "7.22") + 'characteristicRate="0.004"/>'
    nrml.write_sources(tmp_path, nrml.group(nrml.focus(law)))
    ((table,),) = (source.recurrences for source in read_source_model(tmp_path / "model.xml"))
    rates = dict(zip(table.magnitudes, table.annual_rates, strict=True))
    density = 0.004 / 0.5
    assert [rates[size] for size in (7.05, 7.45)] == pytest.approx([0.1 * density] * 2)
    exponential = density / np.log(10) * (10 ** (5.97 - 6.9) - 10 ** (5.97 - 7.0))
    assert rates[6.95] == pytest.approx(exponential)


@pytest.mark.parametrize("years", [1, 50])
def test_inferred_rates_are_annual_and_say_where_openquake_differs(years, tmp_path):
    path = nrml.write_job(tmp_path, **nrml.CASES["multi-fault"])
    path.write_text(path.read_text() + "infer_occur_rates = true\n")
    model = tmp_path / "model.xml"
    model.write_text(model.read_text().replace('time="50"', f'time="{years}"'))
    with collected_cautions() as cautions:
        ((source, _),) = read_job(path).calculation.tree.sources()
    assert source.annual_rates == pytest.approx(-np.log([0.9, 0.85, 0.95]) / years)
    assert ("inferred-rates-differ" in [each.kind for each in cautions]) == (years != 1)
