"""Export then import changes nothing; no damaged input ends in a traceback or a partial write."""

import csv
from datetime import date
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.importing.load.test_layouts import SHAPES
from tests.importing.load.test_quantities import READINGS, register
from tests.importing.samples import long_rows, wide_rows, write_csv, write_xlsx
from tests.importing.tables.test_tables import AWARD_SHAPES, CONTRACT, MEMBERS, TERMS
from vpp_desk.core.curves import LARGEST_KW, LOAD_SCALE, MISSING
from vpp_desk.core.findings import Refused
from vpp_desk.core.portfolio_tables import ACCOUNTS
from vpp_desk.importing.choices import Choices
from vpp_desk.importing.containers.regular_text import regular_block
from vpp_desk.importing.containers.sheets import Wanted, block_of
from vpp_desk.markets.common.catalogue import all_tables
from vpp_desk.services.importing.files import import_files
from vpp_desk.services.tables.exporting import export_table
from vpp_desk.services.tables.records import save_rows

ACCOUNT_NUMBERS = st.text("0123456789", min_size=1, max_size=22)
POINT = st.just(MISSING) | st.integers(-LARGEST_KW * LOAD_SCALE, LARGEST_KW * LOAD_SCALE) | st.integers(0, 10**7)
NAMES = st.text("示例公司合计 ab1,;\"'=\t\n()（）-", min_size=1, max_size=12).map(str.strip).filter(bool)
TABLES = [wide_rows(), long_rows(), register(READINGS), MEMBERS, [TERMS, [*CONTRACT, "80%"]]]
TABLES += [*AWARD_SHAPES.values(), *SHAPES.values()]
NOISE = st.sampled_from(
    [
        "",
        "-",
        "合计",
        "户号",
        "日期",
        "倍率",
        "0",
        "-1",
        "1e99",
        "9" * 30,
        "0." + "1" * 50,
        "24:00",
        "25:61",
        "0001-01-01",
        "2026-07-13 00:07",
        "3/4/26",
        "kWh",
        "元",
        "80%",
        '"',
        "\0",
        "²",
        "operator",
    ]
)


def export(portfolio, name, folder):
    header, rows = export_table(portfolio, name)
    return write_csv(folder / f"{name}.csv", [header, *rows])


def assert_unchanged_by_its_export(portfolio, name, folder):
    counts = import_files(portfolio, [export(portfolio, name, folder)]).counts[name]
    assert (counts.new, counts.changed) == (0, 0)


@given(ACCOUNT_NUMBERS, st.dates(date(2000, 1, 1), date(2099, 1, 1)), st.lists(POINT, min_size=8, max_size=8))
def test_load_survives_export_and_import(portfolio, tmp_path, account, day, points):
    points = [0 if point in (-9999 * LOAD_SCALE, -99999 * LOAD_SCALE) else point for point in points]
    with portfolio.change("edit") as change:
        change.put_load([account], [str(day)], np.array([points * 12]))
    assert_unchanged_by_its_export(portfolio, "load", tmp_path)


@given(ACCOUNT_NUMBERS, NAMES, NAMES, st.none() | st.decimals(0, 10**9, places=6))
def test_accounts_survive_export_and_import(portfolio, tmp_path, account, member, region, max_kw):
    row = {"account": account, "member": member, "category": "storage", "region": region, "max_kw": max_kw}
    save_rows(portfolio, ACCOUNTS, [row])
    assert_unchanged_by_its_export(portfolio, "accounts", tmp_path)


def test_the_demo_moves_to_a_new_portfolio_through_its_exports(demo, portfolio, tmp_path):
    names = ["load", *(name for name, table in all_tables().items() if table.recognised)]
    (first := tmp_path / "first").mkdir()
    exported = [export(demo, name, first) for name in names]
    import_files(portfolio, [first])
    for name, path in zip(names, exported, strict=True):
        assert export(portfolio, name, tmp_path).read_bytes() == path.read_bytes(), name


def imports_or_refuses_whole(portfolio, path, choices=None):
    before = list(portfolio.conn.execute("SELECT count(*) FROM changes UNION ALL SELECT total(change_id) FROM load"))
    try:
        import_files(portfolio, [path], choices)
    except Refused as refusal:
        assert str(refusal)
        assert before == list(
            portfolio.conn.execute("SELECT count(*) FROM changes UNION ALL SELECT total(change_id) FROM load")
        )


@settings(max_examples=100)
@given(
    st.sampled_from(TABLES),
    st.lists(st.tuples(st.integers(0, 5), st.integers(0, 7), NOISE | st.none()), max_size=4),
    st.integers(1, 200),
    st.booleans(),
)
def test_damaged_cells(portfolio, tmp_path, table, damage, kept, answered):
    rows = [list(row) for row in table[:kept]]
    for row, at, text in damage:
        rows[row % len(rows)][at : at + 1] = [] if text is None else [text]
    choices = Choices(account="1", day=date(2026, 7, 13), spread=True, fill_down=True) if answered else None
    imports_or_refuses_whole(portfolio, write_csv(tmp_path / "a.csv", rows), choices)


@pytest.mark.parametrize("write", [write_csv, lambda path, rows: write_xlsx(path, data=rows)], ids=["csv", "xlsx"])
@given(st.integers(0, 6000), st.integers(0, 3000), st.binary(max_size=4))
def test_damaged_bytes(portfolio, tmp_path, write, at, lost, inserted):
    data = write(tmp_path / "a", long_rows()).read_bytes()
    (tmp_path / "a").write_bytes(data[:at] + inserted + data[at + lost :])
    imports_or_refuses_whole(portfolio, tmp_path / "a")


CELLS = st.from_regex(r" ?-?[0-9]{0,9}\.?[0-9]{0,8}", fullmatch=True) | st.sampled_from(
    ["", "-", ".", "1.2.3", "1-2", "+5", "1e3", "缺失", '"7.5"', '""', '="08"', "5 ", "9" * 15, "9" * 16]
)


@settings(max_examples=200)
@given(st.lists(st.lists(CELLS, min_size=4, max_size=4), min_size=1, max_size=3))
def test_the_fast_path_reads_what_the_careful_one_does(rows):
    text = "".join(f"k,{','.join(row)}\n" for row in rows)
    wanted = Wanted(0, 5, [1], [2, 3, 4])
    careful = block_of(list(csv.reader(text.splitlines(), skipinitialspace=True)), np.arange(len(rows)), wanted, True)

    def content(block):
        numbers = block.numbers
        values = [Fraction(int(value), 10**numbers.places) for value in numbers.values.flat]
        return values, numbers.present.tolist(), numbers.words, block.text[1].cells().tolist(), block.cells(0)

    assert content(regular_block(text, ",", wanted)) == content(careful)
