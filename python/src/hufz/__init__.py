"""Read and write .hufz archives, as `gzip` and `lzma` do theirs.

>>> import hufz
>>> hufz.decompress(hufz.compress(b"abracadabra"))
b'abracadabra'
"""

import io
from typing import TYPE_CHECKING

from ._common import byte_view, not_negative
from ._file import HufzFile, open
from ._native import DEFAULT_LEVEL, DEFAULT_MAX_WINDOW, VERSION, Encoder, Error
from ._reader import Reader, Source
from ._writer import Writer

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

__all__ = ["Error", "HufzFile", "compress", "decompress", "open"]
__version__ = VERSION


def compress(data: "ReadableBuffer", level: int = DEFAULT_LEVEL, *, threads: int = 0) -> bytes:
    """Returns an archive of `data`, which is any buffer.

    `level` is from 1 to 9. `threads` is the most to use, and 0 means all cores. The bytes are
    those that the program of the same version writes, whatever the threads.
    """
    archive = io.BytesIO()
    writer = Writer(archive, Encoder(level, not_negative("threads", threads)))
    writer.write(data)
    writer.finish()
    return archive.getvalue()


def decompress(
    data: "ReadableBuffer",
    max_output: int | None = None,
    *,
    threads: int = 0,
    max_window: int = DEFAULT_MAX_WINDOW,
) -> bytes:
    """Returns the original of `data`, which is any buffer with one archive or several.

    Raises `Error` unless they are whole and intact, or if the original is over `max_output` bytes.
    Set that for data from strangers. For `threads` and `max_window` see `HufzFile`.
    """
    # BytesIO shares the memory of bytes, and copies any other buffer.
    archive = io.BytesIO(data if isinstance(data, bytes) else byte_view(data))
    with Reader(
        Source(archive),
        on_close=None,
        threads=not_negative("threads", threads),
        max_window=not_negative("max_window", max_window),
        max_output=None if max_output is None else not_negative("max_output", max_output),
    ) as reader:
        return reader.readall()
