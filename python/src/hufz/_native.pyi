"""The library's coders. Each releases the GIL while it codes, and serves one thread at a time."""

from typing import Self, final

from ._reader import Source

__all__ = [
    "DEFAULT_LEVEL",
    "DEFAULT_MAX_WINDOW",
    "VERSION",
    "Decoder",
    "Encoder",
    "Error",
    "SeekableDecoder",
]

VERSION: str
DEFAULT_LEVEL: int
DEFAULT_MAX_WINDOW: int

class Error(Exception):
    """An archive is damaged, cut short or too new, or a limit is exceeded."""

    offset: int | None
    """Where, in bytes from the start of the compressed data. For a limit it is None."""

@final
class Encoder:
    """Makes one archive. Each method returns the next bytes of it, often none."""

    def __new__(cls, level: int, threads: int) -> Self: ...
    def write(self, data: memoryview) -> bytes:
        """Takes a copy of `data`."""

    def write_bytes(self, data: bytes, start: int, len: int) -> bytes:
        """Takes a part of `data` without that copy, but always releases the GIL."""

    def flush(self) -> bytes:
        """Ends the current block."""

    def finish(self) -> bytes:
        """Ends the archive."""

@final
class Decoder:
    """Decodes from where the source stands. After a failure every read fails."""

    def __new__(
        cls, source: Source, threads: int, max_window: int, max_output: int | None
    ) -> Self: ...
    def readinto(self, target: memoryview) -> int:
        """Fills `target` from one block, and returns the count: 0 at the end."""

@final
class SeekableDecoder:
    """Decodes by the index, on the calling thread."""

    def __new__(cls, source: Source, max_window: int) -> Self: ...
    def size(self) -> int:
        """The length of the original. Raises `Error` if the archive is cut short."""

    def seek(self, offset: int) -> int:
        """Moves to `offset` of the original, without reading."""

    def readinto(self, target: memoryview) -> int:
        """Fills `target` from one block, and returns the count: 0 at the end."""
