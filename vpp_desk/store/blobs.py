"""A day's 96 points as one blob.

A blob is narrow (32 bits to a point) if all its points fit, which halves the file for all but the largest loads, and
otherwise wide (64 bits). At either width, the lowest integer marks a missing point.
"""

from collections.abc import Sequence

import numpy as np

from vpp_desk.core.clock import SLOTS
from vpp_desk.core.curves import MISSING

_NARROW = np.iinfo(np.int32)
_NARROW_BYTES = SLOTS * 4


def pack(points: np.ndarray) -> list[bytes]:
    """A blob for each row of `points`, whose shape is (rows, 96)."""
    narrow = points.astype("<i4", order="C")
    out_of_range = np.flatnonzero((points <= _NARROW.min) | (points > _NARROW.max))
    is_missing = points.take(out_of_range) == MISSING
    narrow.put(out_of_range[is_missing], _NARROW.min)
    blobs = narrow.view(f"V{_NARROW_BYTES}").ravel().tolist()
    too_large = out_of_range[~is_missing]
    wide_rows = np.unique(too_large // SLOTS)
    for row in wide_rows.tolist():
        blobs[row] = points[row].astype("<i8").tobytes()
    return blobs


def unpack(blobs: Sequence[bytes]) -> np.ndarray:
    """A row of 96 points for each blob."""
    joined = b"".join(blobs)
    all_are_narrow = len(joined) == len(blobs) * _NARROW_BYTES
    if all_are_narrow:
        return _widened(joined).reshape(-1, SLOTS)
    return np.array([unpack_one(blob) for blob in blobs])


def unpack_one(blob: bytes) -> np.ndarray:
    if len(blob) == _NARROW_BYTES:
        return _widened(blob)
    return np.frombuffer(blob, "<i8").copy()


def _widened(narrow_bytes: bytes) -> np.ndarray:
    narrow = np.frombuffer(narrow_bytes, "<i4")
    points = narrow.astype(np.int64)
    points[narrow == _NARROW.min] = MISSING
    return points
