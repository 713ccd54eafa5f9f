"""Archives as file objects."""

import contextlib
import io
import os
from collections.abc import Iterator
from types import TracebackType
from typing import TYPE_CHECKING, BinaryIO, Literal, TypeAlias, cast, overload

from ._common import CHUNK, Readable, Writable, not_negative
from ._native import DEFAULT_LEVEL, DEFAULT_MAX_WINDOW, Encoder
from ._reader import PathSource, Reader, Source
from ._writer import Writer

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer, WriteableBuffer

PathOrFile: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes] | Readable | Writable
BinaryMode: TypeAlias = Literal["r", "rb", "w", "wb", "x", "xb", "a", "ab"]
TextMode: TypeAlias = Literal["rt", "wt", "xt", "at"]


class HufzFile(io.BufferedIOBase):
    """A binary file that is compressed as it is written, or decompressed as it is read.

    `filename` is a path or a binary file object, which is used from where it stands and is left
    open. `mode` is "r", "w", "x" or "a", with or without "b". Appending adds an archive to those
    in the file, and reading takes them all as one.

    `level`, from 1 to 9, is for writing. `threads` is the most to use, and 0 means all cores.
    `max_window` is for reading: the largest window, in bytes, that a `--long` archive may ask for.

    If a `with` block ends in an exception, the archive is left unfinished: see `abandon`.
    """

    _reader: io.BufferedReader | None = None
    _writer: Writer | None = None

    def __init__(
        self,
        filename: PathOrFile,
        mode: str = "r",
        level: int = DEFAULT_LEVEL,
        *,
        threads: int = 0,
        max_window: int = DEFAULT_MAX_WINDOW,
    ) -> None:
        # Every argument is checked before a file is created or emptied.
        if mode.removesuffix("b") not in ("r", "w", "x", "a"):
            raise ValueError(f"invalid mode: {mode!r}")
        not_negative("threads", threads)
        not_negative("max_window", max_window)
        encoder = None if mode[0] == "r" else Encoder(level, threads)

        self._resources = contextlib.ExitStack()
        self._file = self._open_file(filename, mode[0])
        if encoder:
            self._writer = Writer(self._file, encoder)
        else:
            is_own = self._file is not filename and hasattr(os, "pread") and self._file.seekable()
            source = PathSource(self._file) if is_own else Source(self._file)
            raw = Reader(source, self._resources.close, threads=threads, max_window=max_window)
            self._reader = io.BufferedReader(raw, CHUNK)
        self.mode = "wb" if encoder else "rb"

    def _open_file(self, filename: PathOrFile, mode: str) -> BinaryIO:
        # Some file objects, such as fsspec's, are path-like too.
        if isinstance(filename, str | bytes | os.PathLike) and not isinstance(filename, io.IOBase):
            # Unbuffered, so that a forked child has nothing of the parent's to flush.
            return self._resources.enter_context(io.FileIO(os.fspath(filename), mode))
        if not hasattr(filename, "read" if mode == "r" else "write"):
            raise TypeError(f"expected a path or a binary file, not {type(filename).__name__}")
        return cast(BinaryIO, filename)

    @property
    def name(self) -> str | bytes | int:
        """The name of the underlying file, if it has one."""
        return self._file.name

    def fileno(self) -> int:
        """The descriptor of the underlying file, whose bytes are the compressed ones."""
        self._check_open()
        if not hasattr(self._file, "fileno"):
            raise io.UnsupportedOperation("the archive's file has no descriptor")
        return self._file.fileno()

    def readable(self) -> bool:
        """Whether the file was opened for reading."""
        self._check_open()
        return self._reader is not None

    def writable(self) -> bool:
        """Whether the file was opened for writing."""
        return not self.readable()

    def seekable(self) -> bool:
        """Whether the file was opened for reading, and the underlying one can seek."""
        return self.readable() and self._reading().seekable()

    def read(self, size: int | None = -1) -> bytes:
        """Reads `size` bytes, or fewer at the end. Without a size, reads all that is left."""
        return self._reading().read(-1 if size is None or size < 0 else size)

    def read1(self, size: int = -1) -> bytes:
        """Reads up to `size` bytes, waiting for one block at most."""
        return self._reading().read1(size)

    def readinto(self, buffer: "WriteableBuffer") -> int:
        """Fills `buffer`, unless the end comes first, and returns the number of bytes."""
        return self._reading().readinto(buffer)

    def readline(self, size: int | None = -1) -> bytes:
        """Reads a line with its newline, or the first `size` bytes of it."""
        return self._reading().readline(size)

    def peek(self, size: int = 0) -> bytes:
        """The next bytes, without moving: at least one before the end, whatever `size` is."""
        return self._reading().peek(size)

    def __iter__(self) -> Iterator[bytes]:
        # No Python code runs for each line.
        return iter(self._reading())

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        """Moves to a position in the original and returns it. No block is decoded on the way."""
        return self._reading().seek(offset, whence)

    def tell(self) -> int:
        """The position in the original. In writing, it counts from where this file began."""
        return self._reading().tell() if self.readable() else self._writing().position

    def write(self, data: "ReadableBuffer") -> int:
        """Writes all the bytes of `data`, and returns their number."""
        return self._writing().write(data)

    def flush(self) -> None:
        """Makes all that was written readable. This ends a block, so doing it often costs size."""
        self._check_open()
        if self._writer:
            self._writer.flush()

    def close(self) -> None:
        """Finishes an archive that is being written, and closes a file that was opened by path."""
        self._close(finish=True)

    def abandon(self) -> None:
        """Closes without finishing: what was written can be read, and then raises `Error`."""
        # Whatever made the caller give up matters more than a failure to flush.
        with contextlib.suppress(Exception):
            self._close(finish=False)

    def __exit__(
        self,
        kind: type[BaseException] | None,
        exception: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if kind is None:
            self.close()
        else:
            self.abandon()

    def __del__(self) -> None:
        # A reader closes itself, once no iterator over its lines is left.
        if self._writer:
            self.close()

    def _close(self, *, finish: bool) -> None:
        if self.closed:
            return
        reader, writer = self._reader, self._writer
        self._reader = self._writer = None
        super().close()
        with self._resources:
            if reader:
                reader.close()
            elif writer and finish:
                writer.finish()
            elif writer:
                writer.flush()

    def _check_open(self) -> None:
        if self.closed:
            raise ValueError("I/O operation on closed file")

    def _reading(self) -> io.BufferedReader:
        if self._reader is None:
            self._check_open()
            raise io.UnsupportedOperation("file not open for reading")
        return self._reader

    def _writing(self) -> Writer:
        if self._writer is None:
            self._check_open()
            raise io.UnsupportedOperation("file not open for writing")
        return self._writer


class _TextFile(io.TextIOWrapper):
    """Passes on to its `HufzFile` that writing has gone wrong, so that it stays unfinished.

    It serves for reading too: given the base class itself, Polars reads from the descriptor.
    """

    def close(self) -> None:
        if not self.closed:
            try:
                self.flush()
            except BaseException:
                cast(HufzFile, self.buffer).abandon()
                raise
        super().close()

    def __exit__(
        self,
        kind: type[BaseException] | None,
        exception: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if kind is None:
            self.close()
            return
        try:
            with contextlib.suppress(Exception):
                self.flush()
        finally:
            cast(HufzFile, self.buffer).abandon()


@overload
def open(
    filename: PathOrFile,
    mode: BinaryMode = "rb",
    level: int = ...,
    *,
    threads: int = 0,
    max_window: int = ...,
    encoding: None = None,
    errors: None = None,
    newline: None = None,
) -> HufzFile: ...
@overload
def open(
    filename: PathOrFile,
    mode: TextMode,
    level: int = ...,
    *,
    threads: int = 0,
    max_window: int = ...,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> io.TextIOWrapper: ...
@overload
def open(
    filename: PathOrFile,
    mode: str,
    level: int = ...,
    *,
    threads: int = 0,
    max_window: int = ...,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> HufzFile | io.TextIOWrapper: ...
def open(
    filename: PathOrFile,
    mode: str = "rb",
    level: int = DEFAULT_LEVEL,
    *,
    threads: int = 0,
    max_window: int = DEFAULT_MAX_WINDOW,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> HufzFile | io.TextIOWrapper:
    """Opens an archive as a `HufzFile`, or as text if `mode` is "rt", "wt", "xt" or "at".

    `encoding`, `errors` and `newline` are for text, and mean what they do to the built-in `open`.
    For the other arguments see `HufzFile`.
    """
    if "t" not in mode:
        if (encoding, errors, newline) != (None, None, None):
            raise ValueError("encoding, errors and newline are not for binary mode")
        return HufzFile(filename, mode, level, threads=threads, max_window=max_window)
    if mode not in ("rt", "wt", "xt", "at"):
        raise ValueError(f"invalid mode: {mode!r}")

    text_options = (io.text_encoding(encoding), errors, newline)
    # A wrong one raises here, before a file is created or emptied.
    io.TextIOWrapper(io.BytesIO(), *text_options)
    file = HufzFile(filename, mode[0], level, threads=threads, max_window=max_window)
    return _TextFile(file, *text_options)
