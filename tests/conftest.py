import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def reference():
    """The folder of real price files, bills and usage, which the project does not ship."""
    folder = os.environ.get("GREEK_ELECTRICITY_REFERENCE")
    if not folder:
        pytest.skip("GREEK_ELECTRICITY_REFERENCE is not set")
    return Path(folder)
