import pytest

from vpp_desk.analysis.whatif.price_search import crossings, negative_ranges

TICKS = [0, 50, 100]


@pytest.mark.parametrize(
    ("amount", "expected"),
    [
        (lambda tick: 30 - tick, [(30, True)]),
        (lambda tick: tick * tick - 901, [(31, False)]),  # far from where a straight line would cross
        (lambda tick: abs(tick - 50), []),  # it only touches zero
        (lambda tick: 50 - tick, [(50, True)]),  # on a sampled tick
    ],
)
def test_a_crossing_is_the_first_tick_at_which_the_sign_is_lost(amount, expected):
    assert crossings(TICKS, amount) == expected


@pytest.mark.parametrize(
    ("amount", "expected"),
    [
        (lambda tick: 0, []),
        (lambda tick: -1, [(0, 100)]),
        (lambda tick: tick - 30, [(0, 30)]),
        (lambda tick: 70 - tick, [(70, 100)]),
        (lambda tick: abs(tick - 50) - 10, [(40, 60)]),
        (lambda tick: 10 - abs(tick - 50), [(0, 40), (60, 100)]),
    ],
)
def test_a_negative_range_runs_between_ticks_that_are_not_negative(amount, expected):
    assert negative_ranges(TICKS, amount) == expected
