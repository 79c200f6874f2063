"""Archives and results as Dask arrays. Expected values come from ObsPy, on the same files."""

import tracemalloc
from dataclasses import replace

import dask.array as da
import numpy as np
import obspy
import pytest
import xarray as xr
from distributed import Client, LocalCluster

from hazard import InputError
from tests.workflows.stages.archive.records import MIDNIGHT, save, trace
from workflows import Archive, open_results
from workflows.cli.app import execute
from workflows.engine.run import run_stages
from workflows.engine.stage import Stage
from workflows.errors import DamagedError
from workflows.storage.archive import _time_axis
from workflows.storage.datasets import Dataset, Variable

NAMES = ["XX.A..HH1", "XX.A..HHZ", "XX.B..HHZ"]
STAMP = np.datetime64(MIDNIGHT.ns, "ns")
SECOND = np.timedelta64(1_000_000_000, "ns")


def ingested(folder, *traces, flags=()):
    save(folder / "in/records.mseed", *traces)
    command = ["ingest", folder / "in", "--archive", folder / "archive", "--workers", 1, *flags]
    assert execute(list(map(str, command))) == 0
    return Archive.open(folder / "archive")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("lazy")


@pytest.fixture(scope="module")
def archive(folder):
    """Twenty minutes about midnight. One channel has a gap, and station B starts late."""
    (folder / "stations.csv").write_text("station,latitude,longitude,elevation_m\nA,45,49,-12\n")
    return ingested(
        folder,
        trace(NAMES[0], -600, 1200, seed=0),
        trace(NAMES[1], -600, 500, seed=1),
        trace(NAMES[1], -30, 630, seed=2),
        trace(NAMES[2], -123.46, 700, seed=3),
        flags=("--stations", folder / "stations.csv"),
    )


@pytest.fixture(scope="module")
def by_obspy(archive, folder):
    stream = obspy.read(folder / "in/records.mseed").merge().sort()
    stream.trim(MIDNIGHT - 600, MIDNIGHT + 599.98, pad=True)
    counts = [np.ma.filled(merged.data.astype(float), np.nan) for merged in stream]
    times = np.array([time.ns for time in stream[0].times("utcdatetime")], "datetime64[ns]")
    return xr.DataArray(counts, {"channel": [merged.id for merged in stream], "time": times})


@pytest.fixture(params=["short", "long"])
def view(request, archive, monkeypatch):
    """With its times in memory, and as one that is too long for that."""
    if request.param == "long":
        monkeypatch.setattr(_time_axis, "TIMES_IN_MEMORY", 10_000)
    view = archive.waveforms(chunk_s=170)
    assert isinstance(view["time"].data, da.Array) == (request.param == "long")
    return view


def assert_same(lazy, expected):
    assert isinstance(lazy.data, da.Array)
    assert lazy.dims == expected.dims
    np.testing.assert_allclose(lazy.values, expected.values, rtol=1e-9, atol=1e-9)
    if "time" in expected.coords:
        np.testing.assert_array_equal(lazy["time"].values, expected["time"].values)


def test_the_view_says_what_it_holds(archive):
    view = archive.waveforms()
    assert view.attrs == {"units": "counts", "rate_hz": 50, "clocks_corrected": 1, "simulated": 0}
    assert view["channel"].values.tolist() == NAMES
    assert view["station"].values.tolist() == ["A", "A", "B"]
    assert view["component"].values.tolist() == ["horizontal", "vertical", "vertical"]
    np.testing.assert_array_equal(view["elevation_m"], [-12, -12, np.nan])
    simulated = replace(archive, network=replace(archive.network, simulated=True))
    assert simulated.waveforms().attrs["simulated"] == 1


OPERATIONS = {
    "whole": lambda x: x,
    "mean": lambda x: x.mean("time"),
    "count": lambda x: x.count("time"),
    "demeaned": lambda x: (x - x.mean("time")) * x,
    "span": lambda x: x.sel(time=slice(STAMP - 40 * SECOND, STAMP + 5 * SECOND)),
    "minutes": lambda x: x.sel(time=slice("2024-06-01T23:52", "2024-06-02T00:03")),
    "until": lambda x: x.sel(time=slice(None, "2024-06-01T23:59:58.5")),
    "twice": lambda x: x.sel(time="2024-06-02").sel(time=slice("2024-06-02T00:08", None)),
    "outside": lambda x: x.sel(time=slice("2025-01-01", "2025-01-02")),
    "instant": lambda x: x.sel(time=STAMP, channel=NAMES[2]),
    "text": lambda x: x.sel(time="2024-06-02T00:00:01.020"),
    "nearest": lambda x: x.sel(time=STAMP + SECOND * np.r_[-700, 0.013, 300.009], method="nearest"),
    "before": lambda x: x.sel(
        time=xr.DataArray([STAMP + SECOND * 0.019], dims="pick"), method="pad"
    ),
    "strided": lambda x: x[:, 7::3].sel(time=slice(STAMP, None)),
    "reversed": lambda x: x[::-1, 9000:100:-7],
    "listed": lambda x: x.isel(time=[5, -1]),
    "renamed": lambda x: x.rename(time="utc").sel(utc="2024-06-02T00:01"),
    "rms": lambda x: (x**2).coarsen(time=3000).mean() ** 0.5,
    "rolling": lambda x: x.rolling(time=50, center=True).mean(),
    "resample": lambda x: (
        x.sel(time=slice("2024-06-01T23:59", "2024-06-02T00:01")).resample(time="20s").max()
    ),
}


@pytest.mark.parametrize("name", OPERATIONS)
def test_plain_xarray_gives_what_obspy_reads(view, by_obspy, name):
    assert_same(OPERATIONS[name](view), OPERATIONS[name](by_obspy))


def test_a_span_with_an_offset_from_utc_is_never_another_span(view, by_obspy):
    span = slice("2024-06-02T02:56+03:00", "2024-06-02T02:57+03:00")
    if isinstance(view.xindexes["time"], xr.indexes.PandasIndex):
        with pytest.raises(ValueError, match="timezone"):
            view.sel(time=span)
    else:
        in_utc = by_obspy.sel(time=slice("2024-06-01T23:56", "2024-06-01T23:57"))
        assert_same(view.sel(time=span), in_utc)


def test_a_time_between_samples_is_not_found(view):
    with pytest.raises(KeyError):
        view.sel(time=STAMP + SECOND * 0.013)


def test_a_choice_of_time_stations_and_channels(archive, by_obspy):
    view = archive.waveforms("2024-06-01T23:59:10.001", MIDNIGHT + 2, "A", channels="??Z")
    span = slice(STAMP - 49.99 * SECOND, STAMP + 1.99 * SECOND)
    assert_same(view, by_obspy.sel(channel=NAMES[1:2], time=span))


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"start": "2025-01-01"}, "no samples then"),
        ({"start": MIDNIGHT + 0.001, "end": MIDNIGHT + 0.002}, "make the span longer"),
        ({"stations": ["AA"]}, "did you mean 'A'"),
        ({"channels": "B*"}, "no channel matches"),
        ({"rate_hz": 100}, "sampled at 50 Hz"),
        ({"chunk_s": 0}, "chunk_s"),
    ],
)
def test_a_bad_choice_is_named(archive, choice, message):
    with pytest.raises(InputError, match=message):
        archive.waveforms(**choice)


def test_rates_are_never_mixed(tmp_path):
    slow, fast = trace("XX.A..BHZ", rate_hz=20), trace("XX.A..HHZ", rate_hz=100)
    archive = ingested(tmp_path, slow, fast, trace("XX.A..HHZ", 60, 10, rate_hz=20))
    with pytest.raises(InputError, match=r"20 Hz \(XX.A..BHZ\), 100 Hz \(XX.A..HHZ\)"):
        archive.waveforms()
    np.testing.assert_array_equal(archive.waveforms(channels="BHZ"), [slow.data])
    with pytest.raises(InputError, match="changes from 100 to 20 Hz within 2024-06-02"):
        archive.waveforms(channels="HHZ").compute()
    then_a_gap = np.concatenate([fast.data, np.full(1000, np.nan)])
    np.testing.assert_array_equal(archive.waveforms(rate_hz=100), [then_a_gap])


def test_clocks_are_corrected_whatever_the_chunks(tmp_path):
    """Each sample holds its true time in ms. B's clock is 1 s ahead, and gains 0.5 s in 1000."""
    true_s = {"A": lambda shown_s: shown_s, "B": lambda shown_s: (shown_s - 1) / 1.0005}
    traces = [trace("XX.A..HHZ", 0, 1000), trace("XX.B..HHZ", 1, 1000.5)]
    for record in traces:
        shown_s = record.times(reftime=MIDNIGHT)
        record.data = np.rint(1000 * true_s[record.stats.station](shown_s)).astype(np.int32)
    (tmp_path / "drift.csv").write_text(
        "station,time,offset_s\nB,2024-06-02T00:00:00,1\nB,2024-06-02T00:16:40,1.5\n"
    )
    archive = ingested(tmp_path, *traces, flags=("--drift", tmp_path / "drift.csv"))
    view = archive.waveforms()
    error_ms = view - 1000 * (view["time"] - STAMP) / SECOND
    assert view.notnull().all()
    assert abs(error_ms).max("time").values.tolist() == pytest.approx([0, 10], abs=0.5)
    np.testing.assert_array_equal(archive.waveforms(chunk_s=7.3), view)
    raw = archive.waveforms(stations="B", raw=True)
    np.testing.assert_array_equal(raw, [traces[1].data])
    assert (raw["time"].values[0], raw.attrs["clocks_corrected"]) == (STAMP + SECOND, 0)


def test_half_a_year_at_250_hz_opens_with_no_sample_read_and_no_times_in_memory(tmp_path):
    half_year_s = 182 * 86_400
    first, last = (trace(start_s=at, rate_hz=250, seed=at) for at in (0, half_year_s))
    archive = ingested(tmp_path, first, last)
    (tmp_path / "archive/2024-06-02/XX.A..HHZ/c.0").unlink()
    tracemalloc.start()
    view = archive.waveforms()
    ending = view.sel(time=slice("2024-12-01T00:00:00", None))
    shown = repr(view) + view._repr_html_()
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert view.shape == (1, 250 * (half_year_s + 60))
    assert "datetime64[ns]" in shown
    assert peak_bytes < 50e6
    np.testing.assert_array_equal(ending, [last.data])
    assert ending["time"].values[-1] == np.datetime64(last.stats.endtime.ns, "ns")
    with pytest.raises(DamagedError, match="is missing"):
        view[:, :10].compute()


class Ramp(Stage):
    """Stores 0, 1, 2 and so on, as 4 members of 500 samples."""

    name = "ramp"

    def __fingerprint__(self):
        return self.name

    def size(self):
        return "2000 samples"

    def run(self, work):
        ramp = Variable(("member", "time"), np.arange(2000.0).reshape(4, 500), {"units": "g"})
        times = Variable(("time",), np.arange(500) / 100, {"units": "s"})
        names = Variable(("member",), np.array(list("abcd"), object))
        work.write_dataset(
            "ramp", Dataset({"acceleration_g": ramp}, {"time": times, "name": names})
        )


@pytest.fixture
def results(tmp_path, cluster):
    return run_stages([Ramp()], str(tmp_path / "out"), cluster)


@pytest.mark.parametrize("chunks", [{}, "auto"])
def test_results_open_as_dask_arrays_only_when_asked(results, chunks):
    assert results.dataset("ramp")["acceleration_g"].chunks is None
    lazy = results.dataset("ramp", chunks=chunks)["acceleration_g"]
    assert isinstance(lazy.data, da.Array)
    assert lazy.attrs["units"] == "g"
    assert lazy.sel(time=slice(1, 2)).mean("time").values.tolist() == [150, 650, 1150, 1650]


def test_a_lazy_result_is_still_checked(results, tmp_path):
    lazy = open_results(results.url).dataset("ramp", chunks={})
    (tmp_path / "out/results.zarr/ramp/acceleration_g/c/0/0").write_bytes(b"spoilt")
    with pytest.raises(DamagedError):
        lazy.compute()


def test_both_compute_on_workers_in_other_processes(archive, by_obspy, results, monkeypatch):
    monkeypatch.setattr(_time_axis, "TIMES_IN_MEMORY", 10_000)
    options = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as workers, Client(workers):
        assert_same(OPERATIONS["rms"](archive.waveforms(chunk_s=120)), OPERATIONS["rms"](by_obspy))
        total = results.dataset("ramp", chunks={})["acceleration_g"].sum().compute()
    assert total == 1999 * 2000 / 2
