"""What reading and writing share."""

import operator
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

CHUNK = 256 << 10
"""Bytes passed to or from a coder at once: enough to hide the call, few enough to stay in cache."""


class Readable(Protocol):
    """A binary file to read. It may have `seekable`, `seek` and `tell` too."""

    def read(self, size: int, /) -> bytes: ...


class Writable(Protocol):
    """A binary file to write. It may have `flush` too."""

    def write(self, data: bytes, /) -> int | None: ...


def byte_view(data: "ReadableBuffer") -> memoryview:
    """The bytes of any buffer, in C order. Only one that lies otherwise in memory is copied."""
    view = memoryview(data)
    return view.cast("B") if view.c_contiguous and view.nbytes else memoryview(view.tobytes())


def not_negative(name: str, value: int) -> int:
    """`value`, if it is a whole number of 0 or more."""
    if operator.index(value) < 0:
        raise ValueError(f"{name} must be 0 or more, not {value}")
    return value
