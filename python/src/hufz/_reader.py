"""The original of an archive as a raw stream."""

import errno
import functools
import io
import os
from collections.abc import Callable
from typing import TYPE_CHECKING, BinaryIO, cast

from ._common import CHUNK, Readable, byte_view
from ._native import Decoder, Error, SeekableDecoder

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer


class Source:
    """A file's compressed bytes, with offsets counted from where it stood at first."""

    def __init__(self, file: Readable) -> None:
        self._file = cast(BinaryIO, file)
        # On a pipe, `read` would hold back a whole block until more had arrived.
        self._read = file.read1 if isinstance(file, io.BufferedReader) else file.read
        self.seekable = hasattr(file, "seekable") and self._file.seekable()
        self._start = self._file.tell() if self.seekable else 0

    def read(self, size: int) -> bytes:
        data: bytes | None = self._read(size)
        if data is None:
            raise BlockingIOError(errno.EAGAIN, "cannot read an archive from a non-blocking file")
        if isinstance(data, str):
            raise TypeError("the archive's file must be opened in binary mode")
        return bytes(data)

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._file.seek(offset + self._start if whence == os.SEEK_SET else offset, whence)
        return self.tell()

    def tell(self) -> int:
        return self._file.tell() - self._start


class PathSource(Source):
    """A file of our own, read without its descriptor's position, which forked processes share."""

    _position = 0

    def read(self, size: int) -> bytes:
        data = os.pread(self._file.fileno(), size, self._position)
        self._position += len(data)
        return data

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        if whence == os.SEEK_CUR:
            offset += self._position
        elif whence == os.SEEK_END:
            offset += self._file.seek(0, os.SEEK_END)
        self._position = offset
        return offset

    def tell(self) -> int:
        return self._position


class Reader(io.RawIOBase):
    """Streams from the start on all threads, and goes by the index once it is moved elsewhere."""

    def __init__(
        self,
        source: Source,
        on_close: Callable[[], None] | None,
        *,
        threads: int,
        max_window: int,
        max_output: int | None = None,
    ) -> None:
        self._on_close = on_close
        self._source = source
        self._max_window = max_window
        self._new_stream = functools.partial(Decoder, source, threads, max_window, max_output)
        self._decoder: Decoder | SeekableDecoder = self._new_stream()
        self._index: SeekableDecoder | None = None
        self._position = 0
        self._pid = os.getpid()
        self._was_interrupted = False

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return self._source.seekable

    def tell(self) -> int:
        return self._position

    def readinto(self, buffer: "WriteableBuffer") -> int:
        # Reading ahead does not survive a fork, or an exception such as KeyboardInterrupt.
        if (self._was_interrupted or self._pid != os.getpid()) and self.seekable():
            self._move_to(self._position)
        try:
            count = self._decoder.readinto(byte_view(buffer))
            self._position += count
        except BaseException as exception:
            self._was_interrupted = not isinstance(exception, Error)
            raise
        return count

    def readall(self) -> bytes:
        # BytesIO grows in place and hands over its memory, so the original is never held twice.
        original = io.BytesIO()
        chunk = memoryview(bytearray(CHUNK))
        while count := self.readinto(chunk):
            original.write(chunk[:count])
        return original.getvalue()

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        if whence == os.SEEK_CUR:
            offset += self._position
        elif whence == os.SEEK_END:
            offset += self._open_index().size()
        elif whence != os.SEEK_SET:
            raise ValueError(f"invalid whence: {whence}")
        # As with gzip and lzma, a position before the start is the start.
        position = max(offset, 0)
        if position != self._position:
            self._move_to(position)
        return self._position

    def close(self) -> None:
        if not self.closed:
            super().close()
            if self._on_close:
                self._on_close()

    def _move_to(self, position: int) -> None:
        if position == 0:
            self._source.seek(0)
            self._decoder = self._new_stream()
        else:
            index = self._open_index()
            index.seek(position)
            self._decoder = index
        self._position = position
        self._pid = os.getpid()
        self._was_interrupted = False

    def _open_index(self) -> SeekableDecoder:
        if self._index is None:
            resume_at = self._source.tell()
            try:
                self._index = SeekableDecoder(self._source, self._max_window)
            finally:
                # The streaming decoder may yet go on.
                self._source.seek(resume_at)
        return self._index
