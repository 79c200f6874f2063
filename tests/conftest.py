"""Fixtures for all tests."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def reference():
    """The folder of real records and other programs' answers, which is not part of the project."""
    folder = Path(os.environ.get("SHELFQUAKE_REFERENCE", ROOT.parent / "shared" / "reference"))
    if folder.is_dir():
        return folder
    message = f"no reference data at {folder}; set SHELFQUAKE_REFERENCE"
    if os.environ.get("CI"):
        pytest.fail(message)
    pytest.skip(message)
