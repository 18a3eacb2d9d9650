"""4 MW at 100 yuan/MWh makes one slot worth 100 yuan."""

from datetime import date
from decimal import Decimal

import pytest

from tests.markets.shanxi_response.making import DAY, DOWN_SLOTS, UP_SLOTS, Pool, alone, ledger, market_yuan
from vpp_desk.core.portfolio_tables import CONTRACTS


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


def test_a_bid_that_won_nothing_makes_no_event():
    settled = Pool().award(0, 100).settle()
    assert (settled.event_days, settled.unsettled) == ([], [])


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


def pair(**terms):
    """A has committed three quarters, and B one."""
    pool = Pool().member("A", **terms).member("B").combine({"A": 3000, "B": 1000})
    return pool.publish("A", 6000).publish("B", 4000).meter("A", 6000).meter("B", 4000).award(4, 100)


def test_standing_by_is_paid_by_commitment_at_the_members_price():
    settled = pair(price=40, member_gain_pct=50).settle()
    assert ledger(settled) == {
        ("A", "compensation"): 6 * 70,
        ("B", "compensation"): 200,
        ("operator", "compensation"): 180,
    }


def test_a_fixed_price_above_the_markets_costs_the_operator():
    assert ledger(pair(package="fixed", price=150).settle())["operator", "compensation"] == -300


def test_down_has_commitments_of_its_own():
    pool = pair().combine({"A": (3000, 0), "B": 1000}).award(0, 100).award(4, 100, "down")
    assert ledger(pool.settle()) == {("B", "compensation"): 1600}


def test_the_called_part_follows_delivery_and_the_rest_commitment():
    """Half is called: 4 MWh go to B, which alone moved the right way, and 4 MWh by commitment."""
    pool = (
        pair().call(2).meter("A", 6000, dict.fromkeys(UP_SLOTS, 6100)).meter("B", 4000, dict.fromkeys(UP_SLOTS, 2000))
    )
    assert ledger(pool.settle()) == {("A", "compensation"): 300, ("B", "compensation"): 500}


def test_a_call_above_the_award_divides_no_more_than_the_award():
    pool = (
        pair().call(5).meter("A", 6000, dict.fromkeys(UP_SLOTS, 4000)).meter("B", 4000, dict.fromkeys(UP_SLOTS, 2000))
    )
    assert ledger(pool.settle()) == {("A", "compensation"): 400, ("B", "compensation"): 400}


def test_a_paid_slot_in_which_nobody_moved_goes_by_commitment():
    """Slot 76 passes on B alone; slot 77 is paid, with the window, and assessed."""
    found = ledger(pair().call(4, (76, 77)).meter("B", 4000, {76: 0}).settle())
    assert (found["A", "compensation"], found["B", "compensation"]) == (7 * 75, 100 + 7 * 25)
    assert (found["A", "assessment"], found["B", "assessment"]) == (-75, -25)


def test_assessment_follows_the_shortfall_and_theta():
    """A is 2 MW short of its 3; B gives more than its 1."""
    pool = pair(member_charge_pct=40).call(4, [76]).meter("A", 6000, {76: 5000}).meter("B", 4000, {76: 2500})
    found = ledger(pool.settle())
    assert {key: value for key, value in found.items() if key[1] == "assessment"} == {
        ("A", "assessment"): -40,
        ("operator", "assessment"): -60,
    }


@pytest.mark.parametrize(("a_kw", "b_kw", "expected"), [(9000, 3500, (-50, None)), (3000, 3000, ("-37.5", "-12.5"))])
def test_clawback_falls_on_those_that_strayed_the_way_of_the_whole(a_kw, b_kw, expected):
    found = ledger(pair().meter("A", 6000, {80: a_kw}).meter("B", 4000, {80: b_kw}).settle())
    assert (found.get(("A", "clawback")), found.get(("B", "clawback"))) == tuple(e and Decimal(e) for e in expected)


def test_an_account_outside_the_combination_plays_no_part():
    assert market_yuan(pair().member("C").meter("C", 99_000).settle()) == {"compensation": 800}


def causes(settled):
    assert not [line for line in settled.lines if line.day == DAY.isoformat()]
    return [(each.account, str(each.cause)) for each in settled.unsettled]


@pytest.mark.usefixtures("english")
class TestNotSettled:
    def test_three_missing_points_in_the_window(self):
        settled = pair().meter("B", 4000, dict.fromkeys((77, 78, 79))).settle()
        assert causes(settled) == [("B", "Load is missing for 19:15-20:00")]
        assert sum(line.amount_fen for line in settled.provisional) == 80_000

    def test_but_two_are_fitted_and_gaps_elsewhere_do_not_matter(self):
        settled = pair().meter("B", 4000, dict.fromkeys((77, 78, *range(40, 60)))).settle()
        assert market_yuan(settled) == {"compensation": 800}
        assert [each.code for each in settled.findings] == ["fitted-load"]

    def test_one_window_holds_up_the_whole_day_and_no_other(self):
        other = date(2026, 7, 16)
        pool = pair().award(4, 100, "down").meter("B", 4000, dict.fromkeys(DOWN_SLOTS)).award(4, 100, day=other)
        settled = pool.meter("A", 6000, day=other).meter("B", 4000, day=other).settle()
        assert causes(settled) == [("B", "Load is missing for 11:00-15:00")]
        assert market_yuan(settled) == {"compensation": 800}

    def test_no_baseline(self):
        settled = pair().member("C").combine({"C": 0}).meter("C", 5).settle()
        assert causes(settled) == [("C", "No baseline for 19:00-21:00: there is no load from 2026-05-15 to 2026-06-15")]

    def test_no_combination(self):
        assert causes(Pool().award(4, 100).call(4).settle()) == [("", "No combination is declared for this day")]

    def test_nothing_committed_in_the_direction(self):
        settled = pair().combine({"A": (0, 10), "B": (0, 10)}).settle()
        assert causes(settled) == [("", "The combination has committed no capacity to what was awarded")]

    @pytest.mark.parametrize(
        ("change", "cause"),
        [
            ({"end": "2026-07-14"}, "No contract is in force on this day"),
            ({"price": None}, "The contract in force has no price"),
        ],
    )
    def test_a_contract(self, change, cause):
        key = {"account": "B", "market": "shanxi-response", "start": "2026-01-01"}
        settled = pair().add(CONTRACTS, key | change).settle()
        assert causes(settled) == [("B", cause)]
        assert [(line.party, line.amount_fen) for line in settled.provisional] == [("A", 60_000)]

    def test_called_slots_are_not_paid_provisionally_while_the_window_is_undecided(self):
        settled = pair().call(4).meter("A", 6000, {76: 2000, **dict.fromkeys(range(77, 84))}).settle()
        assert settled.provisional == []


def test_a_call_without_an_award_is_pointed_out():
    settled = alone().call(4).settle()
    assert (settled.lines, [each.code for each in settled.findings]) == ([], ["call-without-award"])


def test_a_parameter_applies_from_its_day():
    pool = alone().award(4, 100).call(4).meter("A", 10_000, dict.fromkeys(UP_SLOTS, 6600))
    assert market_yuan(pool.set("up_pass_pct", "90", "2026-07-16").settle()) == {"compensation": 800}
    assert market_yuan(pool.set("up_pass_pct", "90", "2026-07-15").settle()) == {"assessment": -800}


def test_a_member_that_gave_its_part_has_lost_nothing_to_one_that_gave_more():
    pool = (
        pair().call(4).meter("A", 6000, dict.fromkeys(UP_SLOTS, 3000)).meter("B", 4000, dict.fromkeys(UP_SLOTS, 1000))
    )
    settled = pool.settle()
    assert [each[2:] for each in settled.performance()] == [
        (6_000_000, 6_000_000, 0, 8, 8, 0),
        (2_000_000, 6_000_000, 0, 8, 8, 0),
    ]
    assert {each.lost_fen for each in settled.intervals(DAY, "A")} == {0}


def test_the_pool_chart_has_the_pass_mark_where_called_and_bands_elsewhere():
    chart = pair().call(4, [76]).meter("A", 6000, {80: 9000}).settle().chart(DAY, None)
    marks = [each.values for each in chart.series if each.role.name == "TARGET"]
    bands = [each.values for each in chart.series if each.role.name == "BAND"]
    assert (chart.unit, list(chart.event_slots), marks[0][76]) == ("MW", [76], 6.8)
    assert [band[80] for band in bands] == [12, 8, 15, 5]
