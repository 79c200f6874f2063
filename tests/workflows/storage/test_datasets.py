"""What is written without xarray and zarr reads, with them, as what they would have written."""

import numpy as np
import pytest
import xarray as xr

from workflows.storage.datasets import Dataset, Variable, read_rows
from workflows.storage.folder import Folder


def opened(path):
    return xr.open_zarr(path, consolidated=False, chunks=None)


@pytest.mark.parametrize("rows", [0, 1, 5])
def test_every_kind_of_array_reads_as_xarray_stores_it(tmp_path, rows):
    rng = np.random.default_rng(0)
    times = np.datetime64("1969-12-31T23:59:58.000001") + np.arange(rows) * 999_999
    variables = {
        "level": Variable(("site", "imt"), rng.normal(size=(rows, 2)).astype("f4"), {"units": "g"}),
        "flag": Variable(("site",), np.arange(rows, dtype="u1"), {"flag_values": [0, 1]}),
        "is_wet": Variable(("site",), np.arange(rows) % 2 == 0),
        "onset": Variable(("site",), times),
        "strided": Variable(("imt", "site"), np.arange(2.0 * rows).reshape(rows, 2).T),
    }
    coordinates = {
        "site": np.array(["Анапа", "", "001", "a b", "e"][:rows], str),
        "period_s": Variable(("imt",), [np.nan, 0.2], {"units": "s"}),
        "depth_m": Variable(("layer",), [1, 2, 3]),
    }
    attributes = {"title": "ё", "count": np.int64(3), "dt_s": np.float32(0.5), "unknown": np.nan}
    for key, content in Dataset(variables, coordinates, attributes).objects().items():
        Folder.at(tmp_path / "ours").write(key, content)
    coordinates["site"] = coordinates["site"].astype(object)
    theirs = xr.Dataset(variables, coordinates, attributes)
    if rows:
        theirs.to_zarr(tmp_path / "theirs", consolidated=False, zarr_format=3)
        theirs = opened(tmp_path / "theirs")
        assert dict(opened(tmp_path / "ours").dtypes) == dict(theirs.dtypes)
    xr.testing.assert_identical(opened(tmp_path / "ours"), theirs)


def test_rows_are_read_from_what_xarray_stored_with_its_empty_chunks(tmp_path):
    values = np.arange(42.0).reshape(7, 3, 2)
    values[2:4] = np.nan
    xr.Dataset({"level": (("site", "imt", "years"), values)}).to_zarr(
        tmp_path, encoding={"level": {"chunks": (2, 3, 2)}}, consolidated=False, zarr_format=3
    )

    def read(key):
        path = tmp_path / "level" / key
        return path.read_bytes() if path.exists() else None

    assert read("c/1/0/0") is None
    for rows in (slice(None), slice(1, 2), slice(3, 7)):
        np.testing.assert_array_equal(read_rows(read, rows, (1,)), values[rows, 1])
