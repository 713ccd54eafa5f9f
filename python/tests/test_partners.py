"""Other packages, and the examples of the manual."""

import re

import fsspec
import numpy as np
import polars
import pytest
from samples import ROOT, run_python

import hufz
import hufz.fsspec


def test_the_manuals_examples(tmp_path):
    """They run in order, in one folder. A comment after `print` is what it prints."""
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    script = "".join(re.findall(r"^```python\n(.*?)^```", page, re.DOTALL | re.MULTILINE))
    expected = re.findall(r"^ *print\(.*\)  +# (.*)$", script, re.MULTILINE)
    assert run_python(script, cwd=tmp_path).splitlines() == expected != []
    # No package went round the compression, straight to the file's descriptor.
    for archive in tmp_path.glob("*.hufz"):
        assert hufz.decompress(archive.read_bytes()), archive.name


@pytest.mark.parametrize("mode", ["b", "t"])
def test_polars_does_not_go_round_the_compression(path, mode):
    frame = polars.DataFrame({"a": [1, 2]})
    with hufz.open(path, "w" + mode) as file:
        frame.write_csv(file)
    assert hufz.decompress(path.read_bytes()) == b"a\n1\n2\n"
    with hufz.open(path, "r" + mode) as file:
        assert polars.read_csv(file).equals(frame)


def test_numpy_saves_and_loads(path):
    matrix = np.arange(600.0).reshape(20, 30)
    with hufz.open(path, "wb") as file:
        np.save(file, matrix)
    with hufz.open(path) as file:
        assert np.array_equal(np.load(file), matrix)


@pytest.mark.parametrize("protocol", ["file", "memory"])
def test_fsspec_infers_the_format(path, protocol):
    system, name = fsspec.filesystem(protocol), path.as_posix()
    with fsspec.open(f"{protocol}://{name}", "wt", compression="infer") as file:
        file.write("one ")
    with system.open(name, "ab", compression="hufz") as file:
        file.write(b"two")
    assert hufz.decompress(system.cat_file(name)) == b"one two"
    with fsspec.open(f"{protocol}://{name}", compression="infer") as file:
        file.seek(-3, 2)
        assert file.read() == b"two"


@pytest.mark.parametrize(("mode", "data"), [("wb", b"data"), ("wt", "data")])
def test_an_exception_leaves_fsspecs_archive_unfinished(path, mode, data):
    def write(failure=None):
        with fsspec.open(path, mode, compression="infer") as file:
            file.write(data)
            if failure:
                raise failure

    try:
        write(KeyError)
    except KeyError:
        with pytest.raises(hufz.Error, match="truncated"):
            hufz.decompress(path.read_bytes())
        # An exception from before the file was opened is no reason.
        write()
    assert hufz.decompress(path.read_bytes()) == b"data"
