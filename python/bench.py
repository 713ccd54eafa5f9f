"""Times the installed package beside the program, gzip and zstandard.

Each comparison takes its contenders in turn, and reports the best run of each. Files go to the
folder that TMPDIR names; make that a RAM disk.
"""

import argparse
import collections
import functools
import gzip
import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas
import zstandard

import hufz

Task = Callable[[], object]
Comparison = tuple[str, dict[str, Task]]


@dataclass(frozen=True)
class Codec:
    """A module with its default level, but 6 for gzip, as its program has."""

    open: Callable[..., Any]
    compress: Callable[[bytes], bytes]
    decompress: Callable[[bytes], bytes]


def zstandard_open(path: Path, mode: str) -> Any:  # noqa: ANN401
    """Opens a .zst file, to be written on all cores."""
    return zstandard.open(path, mode, cctx=zstandard.ZstdCompressor(threads=-1))


CODECS = {
    "hufz": Codec(hufz.open, hufz.compress, hufz.decompress),
    "gzip": Codec(
        functools.partial(gzip.open, compresslevel=6),
        functools.partial(gzip.compress, compresslevel=6),
        gzip.decompress,
    ),
    "zstandard": Codec(
        zstandard_open, zstandard.ZstdCompressor(threads=-1).compress, zstandard.decompress
    ),
}


def comparisons(original: Path, folder: Path, program: str) -> Iterator[Comparison]:
    """Each title with its contenders. The first is the one that the others are measured by."""
    data, output = original.read_bytes(), folder / "output"
    archives = {name: codec.compress(data) for name, codec in CODECS.items()}
    for name, archive in archives.items():
        (folder / name).write_bytes(archive)
        print(f"{name}: {len(archive) / len(data):.1%} of {len(data) / 1e6:.0f} MB")

    def run_program(*arguments: str | Path) -> None:
        with output.open("wb") as sink:
            subprocess.run([program, "-c", *arguments], stdout=sink, check=True)

    def pack_file(name: str) -> None:
        with original.open("rb") as source, CODECS[name].open(output, "wb") as sink:
            shutil.copyfileobj(source, sink)

    def unpack_file(name: str) -> None:
        with CODECS[name].open(folder / name, "rb") as source, output.open("wb") as sink:
            shutil.copyfileobj(source, sink)

    def lines(mode: str, name: str) -> None:
        with CODECS[name].open(folder / name, mode) as file:
            collections.deque(file, maxlen=0)

    def read_csv(name: str) -> None:
        with CODECS[name].open(folder / name, "rb") as file:
            pandas.read_csv(file, low_memory=False)

    def each(task: Callable[[str], object], *names: str) -> dict[str, Task]:
        return {name: functools.partial(task, name) for name in names}

    def by_program(*arguments: str | Path) -> dict[str, Task]:
        return {"program": functools.partial(run_program, *arguments)}

    packing, unpacking = by_program(original), by_program("-d", folder / "hufz")
    yield "compress a file", packing | each(pack_file, *CODECS)
    yield "compress bytes", packing | each(lambda name: CODECS[name].compress(data), *CODECS)
    yield "decompress a file", unpacking | each(unpack_file, *CODECS)
    yield (
        "decompress bytes",
        unpacking | each(lambda name: CODECS[name].decompress(archives[name]), *CODECS),
    )
    # zstandard's binary files have no lines.
    yield "binary lines", each(functools.partial(lines, "rb"), "gzip", "hufz")
    yield "text lines", each(functools.partial(lines, "rt"), "gzip", "hufz", "zstandard")
    yield "pandas.read_csv", each(read_csv, "gzip", "hufz", "zstandard")


def best_times(tasks: dict[str, Task], runs: int, output: Path) -> dict[str, float]:
    """The shortest time of each task, in seconds. One that is ten times behind runs only once."""
    best: dict[str, float] = {}
    for _ in range(runs):
        for name, task in tasks.items():
            if name in best and best[name] > 10 * min(best.values()):
                continue
            output.unlink(missing_ok=True)
            start = time.perf_counter()
            task()
            best[name] = min(time.perf_counter() - start, best.get(name, float("inf")))
    return best


def main() -> None:
    """Prints one line for each comparison."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="a CSV file of 50 MB or more")
    parser.add_argument("--program", default="hufz", help="a release build of the same version")
    parser.add_argument("--runs", type=int, default=7)
    parser.add_argument("--only", default="", help="a word of the comparisons to run")
    options = parser.parse_args()

    print(f"{os.cpu_count()} cores; MB/s of the original, and speed relative to the first")
    megabytes = options.file.stat().st_size / 1e6
    with tempfile.TemporaryDirectory() as folder:
        for title, tasks in comparisons(options.file, Path(folder), options.program):
            if options.only in title:
                times = best_times(tasks, options.runs, Path(folder) / "output")
                first = next(iter(times.values()))
                cells = (
                    f"{name} {megabytes / t:.0f} ({first / t:.2f})" for name, t in times.items()
                )
                print(f"{title:18}", *(f"{cell:22}" for cell in cells), flush=True)


if __name__ == "__main__":
    main()
