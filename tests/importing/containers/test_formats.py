import zipfile
from pathlib import Path

import pytest

from tests.importing.samples import POINTS, kw_of, wide_rows, write_csv, write_xlsx
from vpp_desk.core.portfolio_tables import CONTRACTS
from vpp_desk.importing import limits


@pytest.mark.parametrize("encoding", ["utf-8-sig", "gbk", "gb18030", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("delimiter", [",", "\t"])
def test_encodings(take, portfolio, tmp_path, encoding, delimiter):
    take(write_csv(tmp_path / "a.xls", wide_rows(), encoding, delimiter))
    assert kw_of(portfolio) == POINTS


@pytest.mark.parametrize("delimiter", [";", "|", " ", "，"])
def test_separators(take, portfolio, tmp_path, delimiter):
    take(write_csv(tmp_path / "a.txt", wide_rows(), delimiter=delimiter))
    assert kw_of(portfolio) == POINTS


def test_a_workbook_is_read_by_content(take, portfolio, tmp_path):
    take(write_xlsx(tmp_path / "a.xlsx", data=wide_rows()).rename(tmp_path / "a.csv"))
    assert kw_of(portfolio) == POINTS


def test_a_web_page_with_a_merged_title(take, refusal, portfolio, tmp_path):
    rows = "".join(
        "<tr>" + "".join(f"<td><span>{cell}</span>&nbsp;</td>" for cell in row) + "</tr>" for row in wide_rows()
    )
    page = f"<html><body><table><tr><th colspan=98>负荷(kW)</th></tr>{rows}</table></body></html>"
    path = tmp_path / "a.xls"
    path.write_bytes(page[:-60].encode("gbk"))
    assert "stops halfway" in refusal(path)
    path.write_bytes(page.encode("gbk"))
    take(path)
    assert kw_of(portfolio) == POINTS


@pytest.mark.parametrize("cell", ["#DIV/0!", "=1+1", True])
def test_an_error_or_an_uncalculated_formula_is_not_a_blank(refusal, tmp_path, cell):
    assert "row 2 00:15" in refusal(write_xlsx(tmp_path / "a.xlsx", data=wide_rows([cell, *POINTS[1:]])))


def test_a_hidden_sheet_is_passed_over(take, portfolio, tmp_path):
    path = write_xlsx(
        tmp_path / "a.xlsx", lambda s: setattr(s, "sheet_state", "hidden"), a=wide_rows(), b=wide_rows([1] * 96)
    )
    assert "passed-over" in take(path)
    assert kw_of(portfolio) == POINTS


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (b"%PDF-1.7", "neither"),
        (b"account,member,category\n1,\xff\xff,industrial\n", "row 2: The text is not valid"),
        (b'account,member,category\n1,"a,industrial\n2,b,industrial\n', "quotation mark"),
    ],
)
def test_unreadable_files_say_why(refusal, tmp_path, content, cause):
    (tmp_path / "a.xlsx").write_bytes(content)
    assert cause in refusal(tmp_path / "a.xlsx")


def test_a_missing_file_and_an_empty_folder(refusal, tmp_path):
    (tmp_path / "empty").mkdir()
    assert "no such file" in refusal(tmp_path / "gone.csv")
    assert "no table" in refusal(tmp_path / "empty")


@pytest.mark.parametrize(("limit", "cause"), [("FILE_BYTES", "MB"), ("ROWS", "rows")])
def test_limits_on_text(refusal, monkeypatch, limit, cause):
    monkeypatch.setattr(limits, limit, 1)
    assert cause in refusal(wide_rows())


def test_limits_on_workbooks(refusal, tmp_path, monkeypatch):
    far = write_xlsx(tmp_path / "far.xlsx", lambda sheet: sheet.cell(1_000_000, 16_000, 1), data=wide_rows())
    assert "row 1000000" in refusal(far)
    monkeypatch.setattr(limits, "UNPACKED_BYTES", limits.MEGABYTE)
    with zipfile.ZipFile(
        path := write_xlsx(tmp_path / "a.xlsx", data=wide_rows()), "a", zipfile.ZIP_DEFLATED
    ) as archive:
        archive.writestr("xl/padding.xml", b" " * 2 * limits.MEGABYTE)
    assert "unpacks" in refusal(path)


def test_an_old_binary_workbook_shows_its_percentages_and_errors(take, refusal, portfolio):
    """The fixture was saved by LibreOffice: a sheet of contracts with percent cells, and one with =1/0 as a price."""
    path = Path(__file__).with_name("contracts.xls")
    take([["account", "member", "category"], ["007", "甲", "storage"]])
    assert "row 2 价格: “#DIV/0!”" in refusal(path, sheets=["error"])
    take(path, sheets=["terms"])
    (contract,) = portfolio.source().rows(CONTRACTS)
    assert [str(contract[name]) for name in ("member_gain_pct", "member_charge_pct", "operator_reserve_pct")] == [
        "80.00",
        "100.00",
        "57.55",
    ]
