import os
import shutil
import subprocess

import pytest


@pytest.fixture
def path(tmp_path):
    return tmp_path / "data.hufz"


@pytest.fixture
def program():
    """Runs the program `hufz` as a filter. In CI it must be on the path."""
    if not shutil.which("hufz") and "CI" not in os.environ:
        pytest.skip("the program hufz is not on the path")

    def run(*flags, data):
        return subprocess.run(["hufz", *flags], input=data, capture_output=True, check=True).stdout

    return run
