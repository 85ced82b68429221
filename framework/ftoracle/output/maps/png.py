"""Encodes pixels as PNG.

matplotlib leaves that to Pillow, which tries every filter on every row. On a map that takes longer
than all the drawing, and no filter at all gives the smaller file.
"""

import struct
import zlib

import numpy as np

from ftoracle.support.arrays import Array

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_BITS, _RGBA = 8, 6
_PER_METRE, _METRES_PER_INCH = 1, 0.0254


def png_of(pixels: Array, dpi: float) -> bytes:
    """Return the file for an array of bytes by row, column and channel: red, green, blue, alpha."""
    height, width, _ = pixels.shape
    rows = np.zeros((height, 1 + 4 * width), np.uint8)  # each starts with its filter, 0 for none
    rows[:, 1:] = pixels.reshape(height, -1)
    density = round(dpi / _METRES_PER_INCH)
    chunks = [
        _chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, _BITS, _RGBA, 0, 0, 0)),
        _chunk(b"pHYs", struct.pack(">IIB", density, density, _PER_METRE)),
        _chunk(b"IDAT", zlib.compress(rows.data, level=1)),
        _chunk(b"IEND", b""),
    ]
    return _SIGNATURE + b"".join(chunks)


def _chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
