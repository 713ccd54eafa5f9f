"""Inputs and stand-in files for all the tests."""

import functools
import io
import random
import subprocess
import sys
import textwrap
from pathlib import Path

import hufz

ROOT = Path(__file__).parents[2]
MIB = 1 << 20
LEVEL = 2
"""Its blocks hold 1 MiB, so small inputs have many."""


@functools.cache
def log(size=5 * MIB):
    """Numbered lines: several blocks of them at `LEVEL`."""
    dice = random.Random(1)
    paths = ["/", "/index.html", "/café", "/api/items"]
    lines = (f"{n},GET,{dice.choice(paths)},{dice.getrandbits(30)}\n" for n in range(size // 18))
    data = "".join(lines).encode()
    return data[: data.rindex(b"\n", 0, size) + 1]


@functools.cache
def packed_log():
    return hufz.compress(log(), LEVEL)


def flipped(data, offset):
    return data[:offset] + bytes([data[offset] ^ 1]) + data[offset + 1 :]


class Pipe:
    """The least that a file to read must offer, in short reads."""

    def __init__(self, data, most=50_000):
        self.data, self.most = io.BytesIO(data), most

    def read(self, size):
        return self.data.read(min(size, self.most))


class Metered(io.BytesIO):
    """Counts the bytes that are read."""

    count = 0

    def read(self, size=-1):
        data = super().read(size)
        self.count += len(data)
        return data


def run_python(script, *arguments, cwd=None):
    """What `script` prints in an interpreter of its own. It must succeed in silence."""
    command = [sys.executable, "-c", textwrap.dedent(script), *map(str, arguments)]
    result = subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=300)
    assert (result.returncode, result.stderr) == (0, ""), result.stderr
    return result.stdout
