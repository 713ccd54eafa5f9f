"""Importing this module registers the compression "hufz" and the suffix .hufz with fsspec."""

import sys
from typing import BinaryIO

from fsspec.compression import register_compression

from ._file import HufzFile


class _FsspecFile(HufzFile):
    """Owns the file that fsspec has opened: a remote one is stored only when it is closed."""

    def __init__(self, file: BinaryIO, mode: str = "rb", **options: int) -> None:
        super().__init__(file, mode, **options)
        self._resources.callback(file.close)
        self._earlier_exception = sys.exception()

    def close(self) -> None:
        # fsspec's `with` calls this however its block ends, and does not pass the exception on.
        if sys.exception() in (None, self._earlier_exception):
            super().close()
        else:
            self.abandon()


register_compression("hufz", _FsspecFile, "hufz", force=True)
