"""Threads, forks, signals and memory."""

import io
import os
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from samples import log, packed_log, run_python

import hufz

needs_unix = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork and signals")
needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")


@pytest.mark.parametrize(
    ("function", "sample"), [(hufz.compress, log), (hufz.decompress, packed_log)]
)
def test_other_threads_run_during_coding(function, sample):
    data, turns, is_done = sample(), 0, False

    def count_turns():
        nonlocal turns
        while not is_done:
            turns += 1
            time.sleep(0.0001)

    # With so long an interval, the GIL changes hands only when it is given up.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    counter = threading.Thread(target=count_turns)
    counter.start()
    try:
        before = turns
        for _ in range(3):
            function(data, threads=1)
        assert turns - before > 3
    finally:
        is_done = True
        counter.join()
        sys.setswitchinterval(interval)


def test_threads_may_share_a_file():
    lines = [bytes([letter]) * 300_000 + b"\n" for letter in b"abcdefghijkl"]
    archive = io.BytesIO()
    with hufz.open(archive, "wb") as file, ThreadPoolExecutor(4) as pool:
        list(pool.map(file.write, lines))
    archive.seek(0)
    with hufz.open(archive) as file, ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(file.read, map(len, lines))) == lines


@needs_linux
@pytest.mark.parametrize("mode", ["wb", "rb"])
def test_all_cores_are_used_unless_limited(path, mode):
    if len(os.sched_getaffinity(0)) < 2:
        pytest.skip("needs two cores")
    path.write_bytes(hufz.compress(log() * 3))
    script = """
        import hufz, sys, time
        path, mode = sys.argv[1:]
        data = hufz.open(path).read()
        for options in [{"threads": 1}, {}]:
            start = time.process_time() - time.thread_time()
            with hufz.open(path, mode, **options) as file:
                file.write(data) if mode == "wb" else file.read()
            print(time.process_time() - time.thread_time() - start > 0.002)
    """
    assert run_python(script, path, mode).split() == ["False", "True"]


@needs_unix
def test_a_child_codes_and_both_processes_read_on(path):
    path.write_bytes(packed_log())
    script = """
        import hufz, os, sys, warnings
        warnings.simplefilter("ignore", DeprecationWarning)
        data = hufz.open(sys.argv[1], threads=4).read()
        file = hufz.open(sys.argv[1], threads=4)
        front = file.read(5 << 19)
        if os.fork() == 0:
            print(front + file.read() == hufz.decompress(hufz.compress(data, 1, threads=4)) == data)
            sys.exit()
        print(os.wait()[1], front + file.read() == data)
    """
    assert run_python(script, path).split() == ["True", "0", "True"]


@needs_unix
@pytest.mark.parametrize("leave", ["file.close()", "del file", "with file: sys.exit()"])
def test_a_child_leaves_its_parents_archive_alone(path, leave):
    script = f"""
        import hufz, os, sys, warnings
        warnings.simplefilter("ignore", DeprecationWarning)
        file = hufz.open(sys.argv[1], "wt", level=1, threads=4)
        file.write("before " * 500_000)
        file.write("pending ")
        if os.fork() == 0:
            try:
                file.buffer.write(b"child")
            except OSError as error:
                print(error)
            try:
                {leave}
            except OSError:
                pass
            sys.exit()
        assert os.wait()[1] == 0
        file.write("after")
        file.close()
    """
    assert "only by the process that opened it" in run_python(script, path)
    assert hufz.decompress(path.read_bytes()) == b"before " * 500_000 + b"pending after"


@needs_unix
@pytest.mark.parametrize(
    "endless",
    [
        "hufz.compress(mmap.mmap(-1, 1 << 40, mmap.MAP_PRIVATE, mmap.PROT_READ))",
        "hufz.decompress(archive * 4000)",
        "hufz.open(open(os.pipe()[0], 'rb')).read()",
    ],
    ids=["compress", "decompress", "stalled pipe"],
)
def test_ctrl_c_stops_a_long_call(endless):
    script = f"""
        import hufz, mmap, os, signal, time
        archive = hufz.compress(bytes(1 << 20))
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        try:
            signal.setitimer(signal.ITIMER_REAL, 0.03)
            {endless}
        except KeyboardInterrupt:
            print(time.process_time())
    """
    # Seconds of CPU, which the machine's load does not change. The whole call takes several.
    assert float(run_python(script)) < 1


@needs_linux
def test_memory_stays_flat_on_a_stream(path):
    script = """
        import hufz, re, sys
        chunk = bytes(range(256)) * 4096
        with hufz.open(sys.argv[1], "wb", level=1, threads=2) as file:
            for _ in range(200):
                file.write(chunk)
        with hufz.open(sys.argv[1], threads=2) as file:
            print(sum(iter(lambda: len(file.read(1 << 20)), 0)) >> 20)
        print(int(re.search(r"VmHWM:(.*)kB", open("/proc/self/status").read())[1]) >> 10)
    """
    streamed, peak = map(int, run_python(script, path).split())
    assert streamed == 200
    assert peak < 60


def test_a_file_left_open_at_exit_is_finished(path):
    run_python("import hufz, sys; file = hufz.open(sys.argv[1], 'wt'); file.write('data')", path)
    assert hufz.decompress(path.read_bytes()) == b"data"
