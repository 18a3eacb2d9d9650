"""A day's 96 points as one blob: 32-bit where they fit, which halves the file for all but the largest loads."""

from collections.abc import Sequence

import numpy as np

from vpp_desk.core.clock import SLOTS
from vpp_desk.core.curves import MISSING

_NARROW = np.iinfo(np.int32)
_NARROW_BYTES = SLOTS * 4


def pack(points: np.ndarray) -> list[bytes]:
    """A blob for each row of (rows, 96)."""
    narrow = points.astype("<i4", order="C")
    unfit = np.flatnonzero((points <= _NARROW.min) | (points > _NARROW.max))
    missing = points.take(unfit) == MISSING
    narrow.put(unfit[missing], _NARROW.min)
    blobs = narrow.view(f"V{_NARROW_BYTES}").ravel().tolist()
    for row in np.unique(unfit[~missing] // SLOTS).tolist():
        blobs[row] = points[row].astype("<i8").tobytes()
    return blobs


def unpack(blobs: Sequence[bytes]) -> np.ndarray:
    joined = b"".join(blobs)
    if len(joined) != len(blobs) * _NARROW_BYTES:
        return np.array([unpack([b])[0] if len(b) == _NARROW_BYTES else np.frombuffer(b, "<i8") for b in blobs])
    narrow = np.frombuffer(joined, "<i4").reshape(-1, SLOTS)
    points = narrow.astype(np.int64)
    points[narrow == _NARROW.min] = MISSING
    return points
