"""Write a zip archive from pieces that are each compressed alone, which zipfile cannot do."""

import struct
from collections.abc import Iterable
from typing import BinaryIO

from isal import isal_zlib

from opengidd.files.pieces import Piece

_DEFLATED = struct.pack("<5H", 20, 0, 8, 0, 33)
"""The version that is needed, no flags, the method, and the time and date: the start of 1980."""
_LAST_BLOCK = b"\x03\x00"


def deflated(content: bytes | memoryview) -> Piece:
    """ISA-L is five times as quick as zlib. A full flush lets any piece follow any other."""
    stream = isal_zlib.compressobj(1, wbits=-15)
    packed = stream.compress(content) + stream.flush(isal_zlib.Z_FULL_FLUSH)
    return Piece(packed, isal_zlib.crc32(content), len(content))


class Archive:
    """It and each member must stay under 4 GB, which is far more than a spreadsheet opens."""

    def __init__(self, file: BinaryIO) -> None:
        self.file = file
        self._directory: list[bytes] = []

    def put(self, piece: Piece) -> Piece:
        self.file.write(piece.content)
        return piece

    def add(self, name: str, written: Iterable[Piece]) -> None:
        """Add a member. Each of its pieces writes itself to the file as it is taken."""
        file, title, start = self.file, name.encode("ascii"), self.file.tell()
        file.write(bytes(30) + title)
        checksum, size, first = 0, 0, file.tell()
        for piece in written:
            checksum = isal_zlib.crc32_combine(checksum, piece.checksum, piece.size)
            size += piece.size
        file.write(_LAST_BLOCK)
        end = file.tell()
        about = _DEFLATED + struct.pack("<3I2H", checksum, end - first, size, len(title), 0)
        file.seek(start)
        file.write(b"PK\x03\x04" + about)
        file.seek(end)
        self._directory.append(b"PK\x01\x02\x14\0" + about + struct.pack("<10xI", start) + title)

    def finish(self) -> None:
        count, start, listed = len(self._directory), self.file.tell(), b"".join(self._directory)
        end = struct.pack("<4x2H2I2x", count, count, len(listed), start)
        self.file.write(listed + b"PK\x05\x06" + end)
