from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from vpp_desk.core.columns import ACCOUNT, DAY, Column, kilowatts
from vpp_desk.core.findings import Refused
from vpp_desk.markets.interface import entries
from vpp_desk.markets.interface.bidding import Entry

KW = kilowatts("kw", "容量", "Capacity", synonyms=("中标容量",))
ROWS = [{"account": "01", "name": "甲", "kw": 10}, {"account": "02", "name": "乙", "kw": 20}]
ENTRY = Entry((ACCOUNT, Column("name", "名称", "Name"), KW), ROWS, frozenset({"kw"}), ("account",))


def test_an_overlay_changes_only_editable_cells_of_known_rows():
    laid = entries.overlay(ENTRY, ROWS, [{"account": "02", "name": "丙", "kw": 5}, {"account": "2", "kw": 7}])
    assert laid.rows == [ROWS[0], {"account": "02", "name": "乙", "kw": 5}]
    assert (laid.matched, laid.unmatched) == (1, [{"account": "2", "kw": 7}])
    assert ROWS[1]["kw"] == 20


def test_an_open_ended_grid_keeps_rows_added_and_taken_out():
    laid = entries.restored(replace(ENTRY, open_ended=True), [{"account": "02", "kw": 1}, {"account": "03", "kw": 2}])
    assert laid.rows == [{"account": "02", "name": "乙", "kw": 1}, {"account": "03", "name": None, "kw": 2}]


def test_a_bid_for_other_days_is_copied_onto_these():
    rows = [{"day": date(2026, 11, day), "kw": None} for day in (1, 2)]
    earlier = [{"day": date(2026, 10, 1), "kw": 30}, {"day": date(2026, 10, 2), "kw": None}]
    laid = entries.copied(Entry((DAY, KW), rows, frozenset({"kw"}), ("day",)), rows, earlier)
    assert laid.rows == [row | {"kw": 30} for row in rows]


@pytest.mark.parametrize(
    "cells",
    [
        [["备注", "中标容量", "户号"], ["x", "1,200", "02"], [""]],
        [["户号", "容量（kW）"], ["02", "1200"]],
        [["02", "乙", "1200"]],
    ],
)
def test_pasted_lines_find_their_rows_by_a_header_or_as_whole_rows(cells):
    assert entries.from_cells(ENTRY, cells) == [{"account": "02", "kw": 1200}]


def test_bare_figures_go_by_position_and_a_bad_cell_names_its_line():
    assert entries.from_cells(ENTRY, [["10"], ["20"]]) is None
    with pytest.raises(Refused) as refusal:
        entries.from_cells(ENTRY, [["户号", "容量"], ["01", "10"], ["02", "很多"]])
    assert (refusal.value.findings[0].row, refusal.value.findings[0].column) == (3, "容量")


def test_one_row_with_two_values_is_refused():
    entries.refuse_repeats(ENTRY, [ROWS[0], ROWS[0]])
    with pytest.raises(Refused, match="01"):
        entries.refuse_repeats(ENTRY, [ROWS[0], ROWS[0] | {"kw": 11}])


def test_scaling_rounds_down_to_the_step():
    assert [entries.scaled_down(Decimal(kw), Decimal(80), Decimal(10)) for kw in (250, 240, 10)] == [200, 190, 0]
