import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data():
    """The folder of real graphs, which is not part of the project."""
    folder = os.environ.get("FTORACLE_DATA")
    if not folder:
        pytest.skip("FTORACLE_DATA is not set")
    return Path(folder)
