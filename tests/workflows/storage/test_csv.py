import csv
import io

import numpy as np
import pandas as pd
import pytest

from workflows.storage.csv import column_kinds, csv_text, parse_csv

TEXTS = ["001", "NA", "=cmd()", "-2+3", "@x", "'quoted", 'a;b,"c"\nd', "Анапа", ""]
TABLE = pd.DataFrame(
    {
        "name": TEXTS,
        "pga_g": [-0.123456789, np.nan, 1e-12, *range(6)],
        "count": range(9),
        "passed": [True, False, True] * 3,
        "time": np.array(["1725-02-01T00:00:00.25", *["2010-05-27"] * 7, "NaT"], "datetime64[us]"),
    }
)


@pytest.mark.parametrize("rows", [9, 0])
def test_a_table_reads_back_as_it_was(rows):
    table = TABLE.iloc[:rows]
    pd.testing.assert_frame_equal(parse_csv(csv_text(table).encode(), column_kinds(table)), table)


def test_no_text_becomes_a_formula_and_times_are_utc():
    rows = list(csv.DictReader(io.StringIO(csv_text(TABLE))))
    assert not any(row["name"].startswith(("=", "+", "-", "@")) for row in rows)
    assert (rows[0]["pga_g"], rows[0]["time"]) == ("-0.123456789", "1725-02-01T00:00:00.250000Z")


@pytest.mark.parametrize(("kind", "digits"), [(np.float32, 6), (np.float64, 9)])
def test_many_numbers_are_written_as_python_formats_each(kind, digits):
    rng = np.random.default_rng(0)
    bits = rng.integers(0, 256, 40_000 * np.dtype(kind).itemsize, np.uint8).view(kind)
    powers = 10.0 ** np.arange(-12, 13)
    ties = (rng.integers(10 ** (digits - 1), 10**digits, (200, 1)) + 0.5) * powers
    short = rng.integers(-2000, 2000, (200, 1)) * powers
    edges = np.outer([1, 1 - 1e-7, 1 - 4e-7, 1 - 6e-7, 1 - 4e-10, 1 - 1e-16, 1 + 1e-15], powers)
    usual = rng.normal(size=40_000) * 10 ** rng.uniform(-8, 11, 40_000)
    made = np.concatenate([ties, short, edges, usual, [0, np.inf, -np.inf, np.nan]], axis=None)
    values = np.concatenate([bits[np.isfinite(bits)], made.astype(kind)])
    expected = [format(value, f".{digits}g").replace("nan", "") for value in values.tolist()]
    assert csv_text(pd.DataFrame({"x": values}), header=False).splitlines() == expected
