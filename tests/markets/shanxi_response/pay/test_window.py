"""4 MW at 100 yuan/MWh makes one slot worth 100 yuan."""

from datetime import date
from decimal import Decimal

import pytest

from tests.markets.shanxi_response.making import DOWN_SLOTS, UP_SLOTS, alone, market_yuan


@pytest.mark.parametrize(
    ("month", "first_hour"), [(1, 17), (2, 17), (3, 18), (5, 18), (6, 19), (8, 19), (9, 18), (11, 18), (12, 17)]
)
def test_the_up_window_follows_the_season(month, first_hour):
    day = date(2026, month, 10)
    settled = alone(day=day).award(4, 100, day=day).settle(f"2026-{month:02d}")
    assert [each.first_slot for each in settled.intervals(day, None)] == list(range(4 * first_hour, 4 * first_hour + 8))
    assert market_yuan(settled) == {"compensation": 800}


def test_stages_add_up_at_their_weighted_price():
    pool = (
        alone()
        .award(2, 50)
        .award(1, 100, stage="ten_day")
        .award("0.5", 120, stage="d2")
        .award("0.5", 200, stage="listing")
    )
    assert market_yuan(pool.settle()) == {"compensation": (100 + 100 + 60 + 100) * 2}


@pytest.mark.parametrize(
    ("direction", "slots", "load_kw", "expected"),
    [
        ("up", UP_SLOTS, "6800", {"compensation": 800}),
        ("up", UP_SLOTS, "6800.0001", {"assessment": -800}),
        ("down", DOWN_SLOTS, "12800", {"compensation": 1600}),
        ("down", DOWN_SLOTS, "12799.9999", {"assessment": -1600}),
        ("down", DOWN_SLOTS, "6000", {"assessment": -1600}),
    ],
)
def test_a_slot_passes_at_80_percent_up_and_70_percent_down(direction, slots, load_kw, expected):
    pool = alone().award(4, 100, direction).call(4, slots).meter("A", 10_000, dict.fromkeys(slots, load_kw))
    assert market_yuan(pool.settle()) == expected


def test_the_mark_is_a_share_of_the_call_and_the_pay_is_for_the_award():
    pool = alone().award(4, 100).call(1).meter("A", 10_000, dict.fromkeys(UP_SLOTS, 9200))
    assert market_yuan(pool.settle()) == {"compensation": 800}


@pytest.mark.parametrize(
    ("called", "passing", "switch", "expected"),
    [
        (8, 4, "yes", {"compensation": 800, "assessment": -400}),
        (8, 3, "yes", {"assessment": -500}),
        (5, 3, "yes", {"compensation": 800, "assessment": -200}),
        (5, 2, "yes", {"compensation": 300, "assessment": -300}),  # the three slots that stood by are still paid
        (8, 4, "no", {"compensation": 800}),
        (8, 3, "no", {"assessment": -500}),
    ],
)
def test_half_of_the_called_slots_make_a_window_effective(called, passing, switch, expected):
    pool = alone().award(4, 100).call(4, UP_SLOTS[:called]).meter("A", 10_000, dict.fromkeys(UP_SLOTS[:passing], 6000))
    assert market_yuan(pool.set("assess_effective_windows", switch).settle()) == expected


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(
    ("baseline_kw", "edge_kw", "at_edge", "beyond"),
    [
        *((3000, edge, low, low + 50) for edge, low in ((1000, 0), (2500, 50), (5000, 100))),
        *((10_000, edge, low, low + 50) for edge, low in ((2000, 0), (5000, 50), (10_000, 100))),
        (5000, 1000, 0, 50),
        (5005, 1001, 0, 50),
        (0, 1000, 0, 50),
        (-8000, 1000, 0, 50),
    ],
)
def test_clawback_starts_just_beyond_each_edge(side, baseline_kw, edge_kw, at_edge, beyond):
    for extra, expected in ((0, at_edge), (Decimal("0.0001"), beyond)):
        pool = alone(baseline_kw).award(4, 100).meter("A", baseline_kw, {76: baseline_kw + side * (edge_kw + extra)})
        assert market_yuan(pool.settle()).get("clawback", 0) == -expected


def test_a_call_of_zero_stands_by():
    pool = alone().award(4, 100).call(0).meter("A", 10_000, {76: 7000})
    assert market_yuan(pool.settle()) == {"compensation": 800, "clawback": -50}


def test_each_window_is_summed_and_then_rounded():
    """Each window is worth half a fen."""
    pool = alone().award("0.001", "2.5").award("0.001", "1.25", "down")
    assert market_yuan(pool.settle()) == {"compensation": Decimal("0.02")}


def test_a_parameter_applies_from_its_day():
    pool = alone().award(4, 100).call(4).meter("A", 10_000, dict.fromkeys(UP_SLOTS, 6600))
    assert market_yuan(pool.set("up_pass_pct", "90", "2026-07-16").settle()) == {"compensation": 800}
    assert market_yuan(pool.set("up_pass_pct", "90", "2026-07-15").settle()) == {"assessment": -800}
