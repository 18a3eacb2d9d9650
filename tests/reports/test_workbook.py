import errno
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from zipfile import ZipFile

import pytest
from openpyxl import load_workbook
from openpyxl.comments import Comment

from vpp_desk.core.findings import Refused
from vpp_desk.core.grids import Field, Grid
from vpp_desk.reports.files import safe_name, written_whole
from vpp_desk.reports.workbook import TOTAL, Book, Formula, write_grids


@pytest.mark.parametrize(
    ("text", "name"),
    [("a/b:c", "a_b_c"), ("..", "_"), ("../x", "_x"), ("NUL", "_NUL"), ("con.txt", "_con.txt"), ("甲. ", "甲")],
)
def test_names_are_safe_on_windows(text, name):
    assert safe_name(text) == name


def test_a_long_name_is_cut_between_characters():
    assert safe_name("a" + "长" * 300) == "a" + "长" * 49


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


@pytest.mark.parametrize(
    ("failure", "words"), [(PermissionError(errno.EACCES, ""), "Excel"), (OSError(errno.ENOSPC, ""), "磁盘已满")]
)
def test_a_failed_write_leaves_the_old_file_alone(tmp_path, monkeypatch, failure, words):
    def fail(*_):
        raise failure

    target = tmp_path / "a.xlsx"
    target.write_text("old")
    monkeypatch.setattr(Path, "replace", fail)
    with pytest.raises(Refused, match=words), written_whole(target) as temporary:
        temporary.write_text("new")
    assert [(path.name, path.read_text()) for path in tmp_path.glob("*.xlsx")] == [("a.xlsx", "old")]


def test_the_quick_save_reads_back_like_openpyxls_own(tmp_path):
    def contents(path):
        sheets = load_workbook(path).worksheets
        cells = [cell for sheet in sheets for row in sheet.iter_rows() for cell in row]
        described = [(c.coordinate, c.value, c.data_type, c.number_format, c.font.b, str(c.comment)) for c in cells]
        return described, [(str(sheet.merged_cells), sheet.row_dimensions[1].height) for sheet in sheets]

    book = Book()
    row = ['<"&]]>\n x ', Formula('IF(1<2,"a&b",0)'), datetime(2026, 7, 1, 8, 30), Decimal("-0.05"), 1e-7, None, ""]
    for title in ("plain", "with a comment"):
        sheet = book.add_grid(Grid(title, [Field("a", 2)] * len(row), [row]))
        sheet.span(5, 1, 3, "wide", TOTAL)
        sheet.worksheet["H9"] = 7
    sheet.worksheet["A1"].comment = Comment("note", "us")
    book.save(tmp_path / "ours.xlsx")
    book.workbook.save(tmp_path / "theirs.xlsx")
    assert contents(tmp_path / "ours.xlsx") == contents(tmp_path / "theirs.xlsx")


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
    assert list(streamed.values)[1:] == [*expected, ("Total", None, None)]
    read = load_workbook(tmp_path / "book.xlsx")["Long"]
    assert {(cell.number_format, cell.border.left.style) for cell in read["B"][1:-1]} == {("#,##0.00", "thin")}
    assert read.column_dimensions["A"].width > 41
