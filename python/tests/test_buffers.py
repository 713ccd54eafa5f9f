"""compress and decompress."""

import array
import doctest
import mmap
import tomllib

import numpy as np
import pytest
from samples import LEVEL, MIB, ROOT, log, packed_log

import hufz


@pytest.mark.parametrize("level", range(1, 10))
@pytest.mark.parametrize("size", [0, 1, 30_000])
def test_round_trip(level, size):
    assert hufz.decompress(hufz.compress(log()[:size], level)) == log()[:size]


@pytest.mark.parametrize("threads", [1, 3])
def test_threads_change_no_byte(threads):
    assert hufz.compress(log(), LEVEL, threads=threads) == packed_log()
    assert hufz.decompress(packed_log(), threads=threads) == log()


def test_the_program_writes_the_same_bytes(program):
    assert hufz.compress(log()) == program(data=log())
    assert packed_log() == program(f"-{LEVEL}", data=log())


def test_a_large_window_must_be_allowed(program, path):
    path.write_bytes(program("--long=1G", data=log()))
    with pytest.raises(hufz.Error, match="max_window"):
        hufz.decompress(path.read_bytes())
    assert hufz.decompress(path.read_bytes(), max_window=1 << 30) == log()
    with hufz.open(path, max_window=1 << 30) as file:
        file.seek(-100, 2)
        assert file.read() == log()[-100:]


MATRIX = np.arange(600, dtype=">f8").reshape(20, 30)


@pytest.mark.parametrize(
    "buffer",
    [
        bytearray(b"abc"),
        memoryview(b"abcdef")[::2],
        array.array("i", range(99)),
        MATRIX,
        MATRIX.T,
        MATRIX[:0],
        np.zeros(3, dtype="i2,f4"),
    ],
    ids=["bytearray", "strided", "array", "matrix", "transposed", "empty", "structured"],
)
def test_any_buffer_is_compressed(buffer, path):
    expected = memoryview(buffer).tobytes()
    assert hufz.decompress(hufz.compress(buffer)) == expected
    with hufz.open(path, "wb") as file:
        assert file.write(buffer) == file.tell() == len(expected)
    assert hufz.decompress(path.read_bytes()) == expected


def test_any_buffer_is_decompressed(path):
    archive = hufz.compress(b"data")
    path.write_bytes(archive)
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as mapped:
        assert hufz.decompress(mapped) == b"data"
    assert hufz.decompress(np.frombuffer(archive, "u1").repeat(2)[::2]) == b"data"


def test_joined_archives_are_one():
    assert hufz.decompress(hufz.compress(b"a") + bytes(9) + hufz.compress(b"b")) == b"ab"


def test_max_output():
    assert hufz.decompress(packed_log(), max_output=len(log())) == log()
    for limit in [0, MIB, len(log()) - 1]:
        with pytest.raises(hufz.Error, match=f"limit of {limit} bytes"):
            hufz.decompress(packed_log(), max_output=limit)


@pytest.mark.parametrize("options", [{"level": 0}, {"level": 10}, {"level": 259}, {"threads": -1}])
def test_wrong_options_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        hufz.compress(b"", **options)


@pytest.mark.parametrize("function", [hufz.compress, hufz.decompress])
@pytest.mark.parametrize("data", ["text", 5, None])
def test_only_buffers_are_taken(function, data):
    with pytest.raises(TypeError):
        function(data)


def test_the_version_is_the_librarys():
    manifest = tomllib.loads((ROOT / "Cargo.toml").read_text())
    assert hufz.__version__ == manifest["package"]["version"]


def test_the_docstrings_example():
    assert doctest.testmod(hufz) == (0, 2)
