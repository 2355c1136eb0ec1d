import os
from pathlib import Path

import pytest
from loopback import Server
from support import Book


def _third_party(name):
    root = os.environ.get("CLIMRISK_TEST_DATA")
    if not root:
        pytest.skip("CLIMRISK_TEST_DATA is not set")
    return Path(root).resolve() / name


@pytest.fixture(scope="session")
def reference():
    return _third_party("../reference")


@pytest.fixture(scope="session")
def us_2012():
    return _third_party("us-2012")


@pytest.fixture(scope="session")
def publishers():
    return _third_party("publishers")


@pytest.fixture(scope="session")
def yahoo_recordings():
    return _third_party("yahoo")


@pytest.fixture
def server():
    with Server() as server:
        yield server


@pytest.fixture
def book(tmp_path):
    return Book(tmp_path / "project")


def pytest_configure():
    os.environ.update(DAGSTER_DISABLE_TELEMETRY="1", GX_ANALYTICS_ENABLED="false")
