import numpy as np

from vpp_desk.core.curves import MISSING
from vpp_desk.markets.common.arrays import optional, or_zero, sums_by, times, total


def test_a_product_stays_in_int64_while_it_fits():
    products = times(np.array([3, -4]), 10**6)
    assert products.dtype == np.int64
    assert products.tolist() == [3_000_000, -4_000_000]


def test_a_product_beyond_int64_is_exact():
    assert times(np.array([1, -(10**15)]), 10**6).tolist() == [10**6, -(10**21)]


def test_a_total_beyond_int64_is_exact():
    assert total(np.full(4, 2**62)) == 2**64


def test_sums_by_group_count_flags_and_keep_large_numbers():
    groups = np.array([2, 0, 2])
    assert sums_by(groups, np.array([True, False, True]), 3).tolist() == [0, 0, 2]
    assert sums_by(groups, np.array([10**20, 1, 1], dtype=object), 3).tolist() == [1, 0, 10**20 + 1]


def test_a_blank_is_missing_and_not_zero():
    assert optional([None, 0, 5]).tolist() == [MISSING, 0, 5]
    assert optional([None, None]).tolist() == [MISSING, MISSING]
    assert or_zero(optional([None, 5])).tolist() == [0, 5]
