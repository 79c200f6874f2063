"""Result tables as CSV: UTC times in ISO 8601, and text that a spreadsheet keeps as text."""

import io
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from workflows.storage.digits import as_rows, formatted

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")
_BYTES_AT_ONCE = 250_000  # they stay in the processor's cache
_FEW_NUMBERS = 2000  # which take no longer one by one


def csv_text(table: pd.DataFrame, header: bool = True) -> str:
    """The table's lines. Numbers keep nine digits, and a missing value is an empty cell.

    >>> print(csv_text(pd.DataFrame({"site": ["=A1", "a,b"], "pga_g": [0.1 + 0.2, None]})))
    site,pga_g
    '=A1,0.3
    "a,b",
    <BLANKLINE>
    """
    return b"".join(csv_pieces(table, header)).decode()


def csv_pieces(table: pd.DataFrame, header: bool = True) -> Iterator[bytes]:
    """`csv_text` in UTF-8, some lines at a time."""
    if header:
        yield (",".join(_text_cell(name) for name in table.columns) + "\n").encode()
    if table.empty:
        return
    ends = [*[ord(",")] * (len(table.columns) - 1), ord("\n")]
    columns = [_cells(column, end) for (_, column), end in zip(table.items(), ends, strict=True)]
    line = np.dtype([("", cells.dtype) for cells, _ in columns])
    at_once = max(_BYTES_AT_ONCE // line.itemsize, 1)
    for first in range(0, len(table), at_once):
        lines = np.empty(min(at_once, len(table) - first), line)
        for name, (cells, codes) in zip(line.names or (), columns, strict=True):
            lines[name] = cells.take(codes[first : first + at_once])
        yield lines.tobytes().translate(None, b"\0")


def column_kinds(table: pd.DataFrame) -> dict[str, str]:
    """What each column holds, so that it reads back the same: station 001 is no number."""
    kinds = {"f": "number", "i": "integer", "u": "integer", "b": "boolean", "M": "time"}
    return {str(name): kinds.get(column.dtype.kind, "text") for name, column in table.items()}


def shared_kinds(first: Mapping[str, str], second: Mapping[str, str]) -> dict[str, str]:
    """The `column_kinds` of two blocks of rows together.

    >>> shared_kinds({"a": "integer", "b": "number"}, {"a": "number", "b": "text"})
    {'a': 'number', 'b': 'text'}
    """
    if list(first) != list(second):
        raise ValueError(f"rows of the columns {list(second)} cannot follow {list(first)}")
    mixed = {frozenset({"integer", "number"}): "number"}
    return {
        name: kind if kind == second[name] else mixed.get(frozenset({kind, second[name]}), "text")
        for name, kind in first.items()
    }


def parse_csv(content: bytes, kinds: Mapping[str, str]) -> pd.DataFrame:
    """Read back what `csv_text` wrote. Times come as UTC with no zone attached."""
    types = {"number": float, "time": str, "text": str}
    table = pd.read_csv(
        io.BytesIO(content),
        dtype={name: types[kind] for name, kind in kinds.items() if kind in types},
        keep_default_na=False,
        na_values={name: [""] for name, kind in kinds.items() if kind != "text"},
        skip_blank_lines=False,
    )
    for name, kind in kinds.items():
        if kind == "time":
            table[name] = table[name].str.rstrip("Z").fillna("NaT").to_numpy("datetime64[us]")
        elif kind == "text":
            table[name] = table[name].str.removeprefix("'")
        elif table.empty:
            table[name] = table[name].astype({"integer": int, "boolean": bool}.get(kind, float))
    return table


def _cells(column: pd.Series, end: int) -> tuple[NDArray[np.void], NDArray[np.intp]]:
    """The distinct cells at one width, each with NULs and then `end`, and that of each row.

    Long tables repeat their coordinates, so each value is formatted once. The last cell is empty.
    """
    codes, values = pd.factorize(column)
    digits = 9 if column.dtype.kind == "f" and column.dtype.itemsize == 8 else 6
    if column.dtype.kind == "f" and len(values) > _FEW_NUMBERS:
        text = formatted(values.to_numpy(float), digits)
    else:
        if column.dtype.kind == "f":
            texts = [format(value, f".{digits}g") for value in values.tolist()]
        elif column.dtype.kind == "M":
            texts = np.datetime_as_string(values.to_numpy("M8[us]"), timezone="UTC").tolist()
        else:
            texts = [_text_cell(value) for value in values.tolist()]
        encoded = [text.encode() for text in texts]
        text = as_rows(encoded, max([1, *map(len, encoded)]))
    cells = np.zeros((len(text) + 1, text.shape[1] + 1), np.uint8)
    cells[:-1, :-1], cells[:, -1] = text, end
    return cells.view(f"V{cells.shape[1]}").ravel(), codes


def _text_cell(value: Any) -> str:
    if not isinstance(value, str):
        return format(value, ".9g") if isinstance(value, float) else str(value)
    text = f"'{value}" if value.startswith(_FORMULA_STARTS) else value
    if any(mark in text for mark in ',";\n\r\t'):
        return '"' + text.replace('"', '""') + '"'
    return text
