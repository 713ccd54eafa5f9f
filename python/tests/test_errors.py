"""Damaged archives, failing files, and work that is given up."""

import errno
import io
import os
import pickle

import pytest
from samples import MIB, Pipe, flipped, log, packed_log

import hufz

SMALL = hufz.compress(b"one\ntwo\n" * 20)


@pytest.mark.parametrize(
    ("data", "words", "offset"),
    [
        (b"", "not a hufz archive", 0),
        (b"plain text, long enough", "not a hufz archive", 0),
        (SMALL[:-1], "truncated", len(SMALL) - 1),
        (flipped(SMALL, 45), "corrupt", 10),
        (SMALL + b"and other bytes", "trailing", len(SMALL)),
    ],
    ids=["empty", "plain", "cut", "flipped", "trailing"],
)
def test_errors_have_offsets(data, words, offset):
    for read in [hufz.decompress, lambda data: list(hufz.open(Pipe(data), "rt"))]:
        with pytest.raises(hufz.Error, match=f"{words}.*offset {offset}") as caught:
            read(data)
        # A pool of processes sends exceptions by pickling them.
        assert pickle.loads(pickle.dumps(caught.value)).offset == offset


def test_no_cut_or_flipped_bit_goes_unnoticed():
    for offset in range(len(SMALL)):
        for data in [SMALL[:offset], flipped(SMALL, offset)]:
            with pytest.raises(hufz.Error):
                hufz.decompress(data)


def test_blocks_before_and_after_damage_are_read():
    with hufz.open(io.BytesIO(flipped(packed_log(), len(packed_log()) // 2))) as file:
        assert file.read(MIB) == log()[:MIB]
        for _ in range(2):
            with pytest.raises(hufz.Error, match="corrupt"):
                file.read()
        file.seek(-100, os.SEEK_END)
        assert file.read() == log()[-100:]


def test_a_cut_archive_has_no_end_to_seek_to():
    with hufz.open(io.BytesIO(packed_log()[:-1000])) as file:
        assert file.read(10) == log()[:10]
        with pytest.raises(hufz.Error, match="truncated"):
            file.seek(0, os.SEEK_END)
        assert file.read(2 * MIB) == log()[10:][: 2 * MIB]
        file.seek(MIB)
        assert file.read(10) == log()[MIB:][:10]
        with pytest.raises(hufz.Error, match="truncated"):
            file.read()
        file.seek(len(log()))
        with pytest.raises(hufz.Error, match="truncated"):
            file.read(1)


class Failing(io.BytesIO):
    """Raises `failure` on the first read or write after it is set."""

    failure = None

    def _fail_once(self):
        failure, self.failure = self.failure, None
        if failure:
            raise failure

    def read(self, size):
        self._fail_once()
        return super().read(size)

    def write(self, data):
        self._fail_once()
        return super().write(data)


FAILURES = [OSError(errno.EIO, "bad disk"), InterruptedError(), KeyError(), KeyboardInterrupt()]


@pytest.mark.parametrize("failure", FAILURES, ids=repr)
@pytest.mark.parametrize("use", [lambda file: file.read(), lambda file: file.seek(4 * MIB)])
def test_an_exception_in_reading_stays_itself(failure, use):
    source = Failing(packed_log())
    with hufz.open(source) as file:
        file.read(1)
        source.failure = failure
        with pytest.raises(type(failure)) as caught:
            use(file)
    assert caught.value is failure


def test_an_interrupt_is_not_put_off_and_reading_goes_on():
    source = Failing(packed_log())
    with hufz.open(source, threads=4) as file:
        assert file.read(2 * MIB) == log()[: 2 * MIB]
        # The next block has been read already, so this hits the reading ahead.
        source.failure = KeyboardInterrupt()
        with pytest.raises(KeyboardInterrupt):
            file.read(1)
        assert file.read() == log()[2 * MIB :]


def test_nothing_is_read_across_an_unfinished_archive():
    with hufz.open(io.BytesIO(SMALL[:-19] + packed_log())) as file:
        for use in [file.read, lambda: file.seek(MIB)]:
            with pytest.raises(hufz.Error) as caught:
                use()
            assert caught.value.offset == len(SMALL) - 19


@pytest.mark.parametrize("failure", FAILURES, ids=repr)
def test_an_exception_in_writing_stays_itself_and_nothing_follows(failure):
    sink = Failing()
    file = hufz.open(sink, "wb")
    file.write(b"first")
    file.flush()
    written, sink.failure = sink.getvalue(), failure
    file.write(b"second")
    with pytest.raises(type(failure)) as caught:
        file.flush()
    assert caught.value is failure
    with pytest.raises(OSError, match="incomplete"):
        file.close()
    assert file.closed
    assert sink.getvalue() == written


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_fails_the_close():
    with pytest.raises(OSError, match="No space"), hufz.open("/dev/full", "wt") as file:
        file.write("data")


def test_a_missing_file_is_named(path):
    with pytest.raises(FileNotFoundError) as caught:
        hufz.open(path)
    assert caught.value.filename == str(path)


def test_a_file_that_misbehaves():
    class Stalled(io.RawIOBase):
        def read(self, size):
            return None

        def write(self, data):
            return None

    class Generous:
        def read(self, size):
            return bytes(size + 1)

    with pytest.raises(BlockingIOError):
        hufz.open(Stalled()).read()
    with pytest.raises(BlockingIOError):
        hufz.open(Stalled(), "wb").close()
    with pytest.raises(OSError, match="more bytes"):
        hufz.open(Generous()).read()


def test_a_panic_becomes_an_error():
    # PyO3 turns its PanicException back into a panic when Rust code receives one. The class exists
    # once any exception has been received.
    source = Failing(SMALL)
    source.failure = KeyError()
    with pytest.raises(KeyError):
        hufz.open(source).read()
    panics = [kind for kind in BaseException.__subclasses__() if kind.__name__ == "PanicException"]
    messages = []
    # Other extension modules have classes of this name.
    for panic in panics:
        source.failure = panic("boom")
        try:
            hufz.open(source).read()
        except hufz.Error as error:
            messages.append(str(error))
        except panic:
            continue
    assert messages == ["internal error in hufz: boom"]


def give_up(file, data, failure):
    with file as entered:
        entered.write(data)
        raise failure


@pytest.mark.parametrize("mode", ["wb", "ab", "wt", "at"])
@pytest.mark.parametrize("failure", [KeyError, KeyboardInterrupt])
def test_an_exception_leaves_the_archive_unfinished(path, mode, failure):
    path.write_bytes(hufz.compress(b"old "))
    file = hufz.open(path, mode)
    with pytest.raises(failure):
        give_up(file, "new" if "t" in mode else b"new", failure)
    assert file.closed
    del file
    expected = b"old new" if "a" in mode else b"new"
    with hufz.open(path) as file:
        assert file.read(len(expected)) == expected
        with pytest.raises(hufz.Error, match="truncated"):
            file.read()


def test_an_exception_before_any_data_leaves_no_archive(path):
    with pytest.raises(KeyError):
        give_up(hufz.open(path, "wb"), b"", KeyError)
    with pytest.raises(hufz.Error):
        hufz.decompress(path.read_bytes())


@pytest.mark.parametrize(("mode", "data"), [("wb", b"data"), ("wt", "data")])
def test_a_failing_flush_does_not_hide_the_exception(mode, data):
    sink = Failing()
    sink.failure = OSError()
    with pytest.raises(KeyError):
        give_up(hufz.open(sink, mode), data, KeyError)
