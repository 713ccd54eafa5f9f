"""open and HufzFile, with lzma as the model."""

import gc
import io
import lzma
import os
import random
import tarfile

import pytest
from samples import LEVEL, MIB, Metered, Pipe, log, packed_log

import hufz


@pytest.mark.parametrize("spell", [str, os.fsencode, lambda path: path])
def test_modes(path, spell):
    for mode, expected in [("x", b"x"), ("ab", b"xab"), ("wb", b"wb"), ("a", b"wba")]:
        with hufz.open(spell(path), mode) as file:
            assert (file.mode, file.name) == ("wb", os.fspath(spell(path)))
            file.write(mode.encode())
        with hufz.HufzFile(spell(path)) as file:
            assert (file.mode, file.read()) == ("rb", expected)
    with pytest.raises(FileExistsError):
        hufz.open(spell(path), "xt")


def test_text(path):
    with hufz.open(path, "wt", encoding="latin-1", errors="replace", newline="\r\n") as file:
        file.write("é€\n")
    with hufz.open(path, "at", encoding="latin-1", newline="") as file:
        file.write("end\n")
    assert hufz.decompress(path.read_bytes()) == b"\xe9?\r\nend\n"
    with hufz.open(path, "rt", encoding="latin-1") as file:
        assert file.readline() == "é?\n"
        second = file.tell()
        assert file.read() == "end\n"
        file.seek(second)
        assert list(file) == ["end\n"]


@pytest.mark.parametrize(
    ("mode", "options"),
    [
        *[(mode, {}) for mode in ["", "rw", "w+", "wbt", "wtt", "wbb", "t", "b"]],
        ("wb", {"encoding": "utf-8"}),
        ("wb", {"newline": ""}),
        ("wb", {"level": 0}),
        ("wb", {"threads": -1}),
        ("wt", {"encoding": "no such"}),
        ("wt", {"newline": "x"}),
    ],
)
def test_wrong_arguments_leave_the_file_alone(path, mode, options):
    path.write_bytes(b"precious")
    with pytest.raises((ValueError, LookupError)):
        hufz.open(path, mode, **options)
    assert path.read_bytes() == b"precious"


def test_only_paths_and_binary_files_are_taken():
    with pytest.raises(TypeError, match="not int"):
        hufz.open(1)
    with pytest.raises(TypeError, match="binary"):
        hufz.open(io.StringIO("text")).read()


def outcome(file, method, arguments):
    try:
        return getattr(file, method)(*arguments)
    except (ValueError, TypeError) as error:
        return type(error)


@pytest.mark.parametrize("mode", ["rb", "wb"])
@pytest.mark.parametrize("is_closed", [False, True])
def test_each_method_answers_as_lzmas_does(mode, is_closed):
    data = b"one\ntwo\nthree\nfour\nfive"
    ours, model = (m.open(io.BytesIO(m.compress(data)), mode) for m in (hufz, lzma))
    if is_closed:
        ours.close()
        model.close()
    calls = [
        *[(name,) for name in ["readable", "writable", "seekable", "isatty", "fileno"]],
        *[("read", 0), ("read", 1), ("readline", 2), ("readline",), ("__next__",), ("tell",)],
        *[("read1", 2), ("readinto", bytearray(2)), ("readinto1", bytearray(1)), ("readlines",)],
        *[("seek", -5), ("seek", -99, 2), ("seek", -3, 2), ("seek", 0, 7), ("read", None)],
        *[("write", b"abc"), ("writelines", [b"d", b"e"]), ("tell",), ("truncate",), ("close",)],
    ]
    for method, *arguments in calls:
        assert outcome(ours, method, arguments) == outcome(model, method, arguments), method


def test_writes_of_any_size_make_the_same_archive():
    dice, source, archive = random.Random(1), io.BytesIO(log()), io.BytesIO()
    with hufz.open(archive, "wb", LEVEL) as file:
        while data := source.read(1 << dice.randrange(22)):
            file.write(data)
    assert archive.getvalue() == packed_log()


def test_lines():
    assert list(hufz.open(io.BytesIO(packed_log()))) == log().splitlines(keepends=True)


def test_an_iterator_keeps_the_file_open_and_then_closes_it(path):
    path.write_bytes(hufz.compress(b"a\nb\n"))
    file = hufz.open(path)
    descriptor, lines = file.fileno(), iter(file)
    del file
    gc.collect()
    assert list(lines) == [b"a\n", b"b\n"]
    del lines
    with pytest.raises(OSError, match=r"descriptor|handle"):
        os.fstat(descriptor)


@pytest.mark.parametrize("by_path", [False, True])
def test_seeks_and_reads_at_random(path, by_path):
    dice, model = random.Random(1), io.BytesIO(log())
    path.write_bytes(packed_log())
    # The archive need not start where its file does.
    source = io.BytesIO(b"junk" + packed_log())
    source.seek(4)
    with hufz.open(path if by_path else source) as file:
        for _ in range(40):
            target = dice.choice([0, model.tell(), len(log()) + 5, dice.randrange(len(log()))])
            whence = dice.randrange(3)
            offset = target - [0, model.tell(), len(log())][whence]
            size = dice.choice([1, 1000, MIB])
            assert file.seek(offset, whence) == model.seek(offset, whence)
            assert file.read(size) == model.read(size)
            assert file.tell() == model.tell()
    assert not source.closed


def noise(size):
    return random.Random(size).randbytes(size)


def test_a_tail_costs_one_block():
    data = noise(20 * MIB)
    source = Metered(hufz.compress(data, level=1))
    with hufz.open(source, threads=16) as file:
        file.seek(-100, os.SEEK_END)
        assert file.read() == data[-100:]
    assert source.count < 1.1 * MIB


def test_tarfile_skips_what_it_does_not_extract():
    archive = io.BytesIO()
    with hufz.open(archive, "wb", level=1) as file, tarfile.open(fileobj=file, mode="w") as tar:
        for name, data in [("large", noise(20 * MIB)), ("small", b"wanted")]:
            member = tarfile.TarInfo(name)
            member.size = len(data)
            tar.addfile(member, io.BytesIO(data))
    source = Metered(archive.getvalue())
    with hufz.open(source, threads=16) as file, tarfile.open(fileobj=file) as tar:
        assert tar.extractfile("small").read() == b"wanted"
    assert source.count < 3 * MIB


def test_a_stream_that_cannot_seek():
    with hufz.open(Pipe(packed_log())) as file:
        assert not file.seekable()
        assert file.read(10) == log()[:10]
        assert file.tell() == 10
        with pytest.raises(io.UnsupportedOperation):
            file.seek(0)
        assert file.read() == log()[10:]


def test_a_flushed_line_crosses_a_pipe_at_once():
    read_end, write_end = os.pipe()
    with open(read_end, "rb") as source, open(write_end, "wb") as sink:
        lines = hufz.open(source, "rt")
        with hufz.open(sink, "wt") as file:
            for line in ["one\n", "two\n"]:
                print(line, end="", file=file, flush=True)
                assert next(lines) == line


def test_short_writes_are_completed():
    class Trickle(io.BytesIO):
        def write(self, data):
            return super().write(data[:7])

    sink = Trickle()
    with hufz.open(sink, "wb") as file:
        file.write(log()[:5000])
    assert hufz.decompress(sink.getvalue()) == log()[:5000]


@pytest.mark.parametrize(("mode", "data"), [("wb", b"data"), ("wt", "data")])
def test_a_forgotten_file_is_finished(path, mode, data):
    hufz.open(path, mode).write(data)
    assert hufz.decompress(path.read_bytes()) == b"data"
