from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from zipfile import ZipFile

import pytest
from openpyxl import load_workbook

from vpp_desk.core.grids import Field, Grid
from vpp_desk.reports.workbook import Book, write_grids
from vpp_desk.reports.workbook.styles import TOTAL
from vpp_desk.reports.workbook.values import Formula


def test_text_stays_text_and_numbers_stay_numbers(tmp_path):
    texts = ["=1+1", "#N/A", "0051000000000000001", " a\x07<b>&"]
    fields = [*[Field("=text")] * 4, Field("day"), Field("yuan", 2), Field("kW", 3), Field("none", 2)]
    row = [*texts, date(2026, 7, 1), Decimal("1234567890.05"), Fraction(1, 8), None]
    write_grids(tmp_path / "a.xlsx", [Grid("a/b:c", fields, [row]), Grid("A b c", [], []), Grid("长" * 40, [], [])])
    book = load_workbook(tmp_path / "a.xlsx")
    assert book.sheetnames == ["a b c", "A b c (2)", "长" * 31]
    cells = book.worksheets[0][2]
    assert [(cell.value, cell.data_type) for cell in cells[:4]] == [(text.replace("\x07", ""), "s") for text in texts]
    assert cells[4].value.date() == date(2026, 7, 1)
    assert [cell.value for cell in cells[5:]] == [1234567890.05, 0.125, None]
    assert cells[5].number_format == "#,##0.00"


@pytest.mark.parametrize("small", [True, False])
def test_every_kind_of_value_reads_back_with_its_style(tmp_path, small):
    moment = datetime(2026, 7, 1, 8, 30)
    row = ['<"&]]>\n x ', Formula('IF(1<2,"a&b",0)'), moment, Decimal("-0.05"), 1e-7, float("nan"), None, "", True]
    book = Book(small=small)
    sheet = book.add_grid(Grid("Kinds", [Field("a", 2)] * len(row), [row]))
    sheet.put(9, 8, 7)
    sheet.span(5, 1, 3, "wide", TOTAL)
    sheet.height(12, 40)
    book.save(tmp_path / "book.xlsx")
    (read,) = load_workbook(tmp_path / "book.xlsx")
    assert [(cell.value, cell.data_type, cell.number_format, cell.alignment.horizontal) for cell in read[2]] == [
        ('<"&]]>\n x ', "s", "@", "left"),
        ('=IF(1<2,"a&b",0)', "f", "#,##0.00", "right"),
        (moment, "d", "yyyy-mm-dd hh:mm", "left"),
        (-0.05, "n", "#,##0.00", "right"),
        (1e-7, "n", "#,##0.00", "right"),
        (None, "n", "General", "right"),
        (None, "n", "General", "right"),
        (None, "n", "@", "left"),
        ("是", "s", "@", "left"),
    ]
    assert {cell.border.left.style for cell in read[2]} == {"thin"}
    assert (read["A5"].value, read["A5"].font.b, str(read.merged_cells)) == ("wide", True, "A5:C5")
    assert (read["H9"].value, read["H9"].font.b, read["H9"].border.left.style) == (7, False, None)
    assert (read.row_dimensions[1].height, read.row_dimensions[12].height) == (32, 40)


def test_an_amount_is_written_in_its_own_digits(tmp_path):
    write_grids(tmp_path / "book.xlsx", [Grid("Amounts", [Field("yuan", 2)], [[Decimal("0.07")]])])
    with ZipFile(tmp_path / "book.xlsx") as parts:
        assert b"<v>0.07</v>" in parts.read("xl/worksheets/sheet1.xml")


def test_a_cell_among_a_grids_rows_is_a_fault_and_is_not_lost_silently(tmp_path):
    book = Book()
    book.add_grid(Grid("Names", [Field("Name")], [["x"]])).put(2, 3, "beside")
    with pytest.raises(ValueError, match="grid"):
        book.save(tmp_path / "book.xlsx")
    assert not (tmp_path / "book.xlsx").exists()


def test_printed_pages_say_whose_they_are_and_are_numbered(tmp_path):
    book = Book()
    book.sheet("First")
    book.add_grid(Grid("Detail", [Field("Name")], [["x"]]))
    book.head_pages("A&P Mill")
    book.save(tmp_path / "book.xlsx")
    with ZipFile(tmp_path / "book.xlsx") as parts:
        sheet = parts.read("xl/worksheets/sheet2.xml").decode().replace("&amp;", "&")
    assert "<oddHeader>&LA&&P Mill</oddHeader>" in sheet
    assert "<oddFooter>&C&A  &P / &N</oddFooter>" in sheet


@pytest.mark.parametrize("count", [500, 501, 1000, 1001, 2100])
def test_a_long_table_is_whole_and_in_order_with_its_total_below(tmp_path, count):
    rows = [["=1+1", Decimal(n) / 100, None if n % 3 else date(2026, 7, 1)] for n in range(count)]
    rows[count // 2][0] = "a name <&> far longer than all the others"
    book = Book()
    sheet = book.add_grid(Grid("Long", [Field("Name"), Field("Amount", 2), Field("Day")], rows))
    sheet.put(count + 2, 1, "Total", TOTAL)
    book.save(tmp_path / "book.xlsx")
    expected = [(name, float(amount), day and datetime(2026, 7, 1)) for name, amount, day in rows]
    streamed = load_workbook(tmp_path / "book.xlsx", read_only=True)["Long"]
    assert list(streamed.values)[1:] == [*expected, ("Total",)]
    read = load_workbook(tmp_path / "book.xlsx")["Long"]
    assert {(cell.number_format, cell.border.left.style) for cell in read["B"][1:-1]} == {("#,##0.00", "thin")}
    assert read.column_dimensions["A"].width > 41
