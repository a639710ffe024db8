"""Fixtures for the whole suite."""

import os
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of real networks and reference values beside the checkout."""
    if not (SHARED / "data").is_dir():
        pytest.skip("needs the real networks in ../shared")
    return SHARED


@pytest.fixture(scope="session", autouse=True)
def _private_cache(tmp_path_factory):
    """Keep downloads out of the user's own cache, in subprocesses too."""
    os.environ["RSP_CACHE_DIR"] = str(tmp_path_factory.mktemp("cache"))
