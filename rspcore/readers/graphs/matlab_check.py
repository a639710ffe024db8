"""A look through a MATLAB file before SciPy reads it, since SciPy's compiled reader trusts what it finds."""

import math
import struct
import zlib
from collections.abc import Iterator

from rspcore.errors import InputError
from rspcore.readers.io import limits
from rspcore.readers.io.files import DAMAGED

_HEADER = 128
_MATRIX, _COMPRESSED = 14, 15
_PLAIN_TYPES = frozenset({1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18})
_CELL, _CHAR, _SPARSE = 1, 4, 5
_COMPLEX = 0x800


def checked(content: bytes) -> bytes:
    """The file, decompressed, with only its well-formed numeric, sparse, text and cell variables."""
    if content[124:_HEADER] != b"\x00\x01IM":
        raise InputError("it is not a MATLAB file of version 5 to 7; save it with save(..., '-v7').")
    kept, size = [content[:_HEADER]], 0
    most = min(limits.MAX_LOADED_BYTES, max(limits.FREE_EXPANSION_BYTES, limits.MAX_EXPANSION * len(content)))
    try:
        for kind, body in _elements(memoryview(content)[_HEADER:]):
            if kind == _COMPRESSED:
                inflater = zlib.decompressobj()
                inflated = inflater.decompress(body, most - size + 1)
                size += len(inflated)
                limits.check_size(size, len(content), limits.MAX_LOADED_BYTES)
                if not inflater.eof:
                    raise InputError(DAMAGED)
                [(kind, body)] = _elements(memoryview(inflated))
            if kind == _MATRIX and _is_usable(body, may_nest=True):
                kept += [struct.pack("<II", kind, len(body)), bytes(body)]
    except InputError:
        raise
    except (struct.error, zlib.error, ValueError):
        raise InputError(DAMAGED) from None
    return b"".join(kept)


def _elements(data: memoryview) -> Iterator[tuple[int, memoryview]]:
    at = 0
    while at < len(data):
        kind, size = struct.unpack_from("<II", data, at)
        if kind >> 16:  # up to four bytes share the tag's eight
            kind, size, start, at = kind & 0xFFFF, min(kind >> 16, 4), at + 4, at + 8
        else:
            start, at = at + 8, at + 8 + size + (0 if kind == _COMPRESSED else -size % 8)
        if start + size > len(data):
            raise InputError(DAMAGED)
        yield kind, data[start : start + size]


def _is_usable(matrix: memoryview, *, may_nest: bool) -> bool:
    """False for structures, objects and the like, which are passed over."""
    (_, flags), (_, dimensions), _name, *parts = _elements(matrix)
    bits, _ = struct.unpack("<II", flags)
    kind = bits & 0xFF
    if bits & _COMPLEX or not (_CHAR <= kind <= 15 or (kind == _CELL and may_nest)):
        return False
    shape = struct.unpack(f"<{len(dimensions) // 4}I", dimensions)
    if len(shape) < 2 or (kind != _SPARSE and math.prod(shape) > len(matrix)):
        raise InputError(DAMAGED)
    if kind == _CELL:
        return len(parts) == math.prod(shape) and all(
            part == _MATRIX and (not body or _is_usable(body, may_nest=False)) for part, body in parts
        )
    if len(parts) != (3 if kind == _SPARSE else 1) or any(part not in _PLAIN_TYPES for part, _ in parts):
        raise InputError(DAMAGED)
    return True
