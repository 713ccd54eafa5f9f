"""Writing one archive to a file."""

import errno
import io
import os
import threading
from collections.abc import Callable
from typing import TYPE_CHECKING

from ._common import CHUNK, Writable, byte_view
from ._native import Encoder

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

_MIN_UNCOPIED = 64 << 10
"""Smaller writes are gathered, since copying them costs less than releasing the GIL for each."""


class Writer:
    """Passes data through an encoder to a file, for any number of threads.

    A forked child shares the file but not the encoder's state. So there it refuses data, and
    neither flushes nor finishes, which would write the parent's blocks a second time.
    """

    def __init__(self, file: Writable, encoder: Encoder) -> None:
        self._file = file
        self._encoder = encoder
        self._lock = threading.RLock()
        self._pid = os.getpid()
        self._is_broken = False
        self.position = 0

    def write(self, data: "ReadableBuffer") -> int:
        if self._pid != os.getpid():
            raise OSError("an archive can be written only by the process that opened it")
        view = byte_view(data)
        with self._lock:
            # Between chunks the interpreter handles signals, and output leaves memory.
            for start in range(0, len(view), CHUNK):
                chunk = view[start : start + CHUNK]
                if type(data) is bytes and len(chunk) >= _MIN_UNCOPIED:
                    self._emit(self._encoder.write_bytes, data, start, len(chunk))
                else:
                    self._emit(self._encoder.write, chunk)
                self.position += len(chunk)
        return len(view)

    def flush(self) -> None:
        self._drain(self._encoder.flush)

    def finish(self) -> None:
        self._drain(self._encoder.finish)

    def _drain(self, encode: Callable[[], bytes]) -> None:
        if self._pid == os.getpid():
            with self._lock:
                self._emit(encode)
                if hasattr(self._file, "flush"):
                    self._file.flush()

    def _emit(self, encode: Callable[..., bytes], *arguments: object) -> None:
        """Writes all that `encode` returns. After a failure some is missing, so none may follow."""
        if self._is_broken:
            raise OSError("the archive is incomplete, since an earlier write failed")
        self._is_broken = True
        output = encode(*arguments)
        while output:
            count = self._file.write(output)
            if count == 0 or (count is None and isinstance(self._file, io.RawIOBase)):
                raise BlockingIOError(errno.EAGAIN, "the archive's file takes no more bytes")
            output = b"" if count is None else output[count:]
        self._is_broken = False
