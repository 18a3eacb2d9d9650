from vpp_desk.importing.containers.sheets import Coded, distinct_pairs


def test_each_row_points_at_its_own_pair():
    accounts = Coded.of(["a", "b", "a", "a"])
    meters = Coded.of(["1", "1", "2", "1"])
    pairs, by_row = distinct_pairs(accounts, meters)
    texts = [accounts.texts[account] + meters.texts[meter] for account, meter in pairs]
    assert sorted(texts) == ["a1", "a2", "b1"]
    assert [texts[index] for index in by_row] == ["a1", "b1", "a2", "a1"]
