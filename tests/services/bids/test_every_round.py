"""What the wizard relies on, for every round of every market."""

import pytest

from tests.bidders import NOW
from vpp_desk.core.columns import Kind
from vpp_desk.core.findings import errors_in
from vpp_desk.core.grids import grid_of
from vpp_desk.markets import all_markets
from vpp_desk.markets.interface import entries
from vpp_desk.reports.workbook import write_grids
from vpp_desk.services.bids import drafting, submitting
from vpp_desk.services.importing.files import read_rows

ROUNDS = [round for market in all_markets() for round in market.rounds]
every_round = pytest.mark.parametrize("round", ROUNDS, ids=lambda round: round.id)


def drafted(demo, round):
    demand = round.default_demand(demo.source(), NOW)
    if round.id == "sichuan.emergency":
        demand |= {"hours": "17:00-19:00", "clearing_price": 2}
    drafting.save_draft(demo, bid := drafting.start(demo, round, demand), NOW)
    return bid


@every_round
def test_a_draft_comes_back_as_it_was_saved(demo, round):
    bid = drafted(demo, round)
    again = drafting.reopen(demo, round, bid.id)
    assert again.demand == bid.demand and not again.notes
    assert not entries.changes(bid.sheet.entry, bid.rows, again.rows) and len(again.rows) == len(bid.rows)
    if not errors_in(submitting.check(bid.sheet, bid.rows, NOW)):
        submitting.submit(demo, bid, NOW)
        assert drafting.reopen(demo, round, bid.id).results == bid.results


@every_round
def test_the_grid_is_read_back_from_its_own_export(demo, round, tmp_path):
    entry = drafted(demo, round).sheet.entry
    write_grids(path := tmp_path / "grid.xlsx", [grid_of("", entry.columns, entry.rows)])
    read = read_rows(path, entries.file_columns(entry))
    assert not entries.changes(entry, entry.rows, read) and len(read) == len(entry.rows)


def test_confirmations_are_not_copied_with_an_earlier_bid(demo):
    round = next(each for each in ROUNDS if each.id == "shanxi-ev.day_ahead")
    earlier = drafted(demo, round)
    (flag,) = (column.id for column in earlier.sheet.entry.columns if column.kind is Kind.FLAG)
    earlier.rows = [row | {flag: True} for row in earlier.rows]
    drafting.save_draft(demo, earlier, NOW)
    laid = drafting.copy_earlier(demo, drafted(demo, round), earlier.id)
    assert laid.matched == len(earlier.rows) and not any(row[flag] for row in laid.rows)
