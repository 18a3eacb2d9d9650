from datetime import date, datetime
from decimal import Decimal

import pytest

from tests.markets.shanxi_reserve.making import DAY, Supplier
from vpp_desk.core.findings import Refused
from vpp_desk.core.portfolio_tables import ACCOUNTS, COMBINATIONS, CONTRACTS
from vpp_desk.markets.shanxi_reserve.market import MARKET
from vpp_desk.markets.shanxi_reserve.tables import AWARDS
from vpp_desk.services.bids import drafting
from vpp_desk.services.bids.combinations import save_roster
from vpp_desk.services.demo.portfolio import save_source
from vpp_desk.services.tables.records import save_rows

NOW = datetime(2026, 7, 14, 9)
(ROUND,) = MARKET.rounds


@pytest.fixture
def supplier():
    return Supplier().member("A", 9000).member("B", 5000).capable()


def roster_on(source, day=DAY):
    return ROUND.open(source, ROUND.demand_on(source, NOW, day)).roster


def draft(portfolio, supplier):
    save_source(portfolio, supplier)
    return drafting.start(portfolio, ROUND, ROUND.demand_on(portfolio.source(), NOW, DAY))


def committing(roster, *kw):
    return [row | {"committed_kw": each and Decimal(each)} for row, each in zip(roster.entry.rows, kw, strict=True)]


def test_a_change_leaves_earlier_days_and_those_with_a_result_alone(portfolio, supplier):
    bid = draft(portfolio, supplier.award(day=date(2026, 7, 20)))
    bid.rows[0]["bid_mw"] = Decimal(3)
    bid = save_roster(portfolio, bid, committing(bid.sheet.roster, 7000, 0), None, NOW)
    rows = portfolio.source().rows(COMBINATIONS)
    assert [(row["account"], row["start"].day, row["end"].day, row["committed_kw"]) for row in rows] == [
        ("A", 1, 14, 9000),
        ("B", 1, 14, 5000),
        ("A", 15, 19, 7000),
        ("A", 20, 31, 9000),
        ("B", 20, 31, 5000),
    ]
    assert [row["bid_mw"] for row in bid.rows] == [3, 7, 7, 7, 7]


def test_a_result_entered_meanwhile_locks_it(portfolio, supplier):
    bid = draft(portfolio, supplier)
    save_rows(portfolio, AWARDS, Supplier().award().rows(AWARDS))
    with pytest.raises(Refused, match="已有出清结果"):
        save_roster(portfolio, bid, committing(bid.sheet.roster, 1, 1), None, NOW)
    assert [row["committed_kw"] for row in portfolio.source().rows(COMBINATIONS)] == [9000, 5000]


def test_only_a_change_or_a_proposal_needs_saving(supplier):
    roster = roster_on(supplier)
    assert [roster.needs_saving(committing(roster, 9000, kw)) for kw in (5000, 5001, None)] == [False, True, True]
    supplier.add(CONTRACTS, {"account": "A", "market": MARKET.id, "start": "2026-07-01", "end": "2026-12-31"})
    roster = roster_on(supplier, date(2026, 8, 3))
    assert [row["committed_kw"] for row in roster.entry.rows] == [9000, None]  # B's contract has ended
    assert (roster.needs_saving(roster.entry.rows), roster.last) == (True, date(2026, 8, 31))


@pytest.mark.parametrize(
    ("kw", "found"),
    [
        ((20_000, None), []),
        ((20_001, None), [("above-maximum", 1)]),
        ((1, 1), [("barred", 2)]),
        ((0, None), [("nobody", None)]),
    ],
)
def test_what_is_marked(supplier, kw, found):
    supplier.add(CONTRACTS, {"account": "A", "market": MARKET.id, "start": "2026-07-01", "end": "2026-12-31"})
    roster = roster_on(supplier, date(2026, 8, 3))
    assert [(each.code, each.row) for each in roster.check(committing(roster, *kw))] == found


def test_a_declared_account_stays_in_though_it_is_barred_now(supplier):
    roster = roster_on(supplier.add(ACCOUNTS, {"account": "B", "closed_on": "2026-07-10"}))
    assert roster.entry.rows[1]["bar"]
    assert roster.check(roster.entry.rows) == []
