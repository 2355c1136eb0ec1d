import os
from pathlib import Path

import pytest


def _third_party(name):
    root = os.environ.get("CLIMRISK_TEST_DATA")
    if not root:
        pytest.skip("CLIMRISK_TEST_DATA is not set")
    return Path(root).resolve() / name


@pytest.fixture(scope="session")
def reference():
    return _third_party("../reference")
