import numpy as np
import pytest

from vpp_desk.core.curves import MISSING
from vpp_desk.store import blobs


@pytest.mark.parametrize(
    ("value", "size"), [(2**31 - 1, 384), (2**31, 768), (1 - 2**31, 384), (-(2**31), 768), (MISSING, 384)]
)
@pytest.mark.parametrize("order", ["C", "F"])
def test_only_a_day_that_does_not_fit_32_bits_is_stored_wide(value, size, order):
    points = np.arange(3 * 96).reshape(3, 96).copy(order)
    points[1, 95] = value
    points[1, 0] = MISSING
    points[2, 1] = MISSING
    packed = blobs.pack(points)
    assert list(map(len, packed)) == [384, size, 384]
    assert np.array_equal(blobs.unpack(packed), points)
