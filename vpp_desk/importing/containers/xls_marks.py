"""What calamine does not tell of an xls workbook: telling number formats, and errors. xlrd finds them."""

import io

import xlrd

from vpp_desk.importing.containers.number_formats import CellTexts, as_shown, telling_format

_EXCEL_97 = 80  # xlrd's number for the format that every Excel since has written
_NUMERIC = (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE)


def xls_marks(data: bytes) -> dict[str, CellTexts]:
    """By sheet: what the user sees, for the cells where that is not what calamine gives.

    It is empty for a format older than Excel 97. Damage raises, since an error cell would otherwise pass for a blank.
    """
    with xlrd.open_workbook(
        file_contents=data,
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,  # some exporters chain their sectors wrongly, and Excel does not mind
        logfile=io.StringIO(),  # or its remarks would go to standard output
    ) as book:
        if book.biff_version != _EXCEL_97:
            return {}
        formats = _telling_formats(book)
        marks = {}
        for name in book.sheet_names():
            marks[name] = _sheet_marks(book.sheet_by_name(name), formats)
            book.unload_sheet(name)
        return marks


def _telling_formats(book: xlrd.Book) -> dict[int, str]:
    """The telling formats by the number of their style."""
    codes = {number: each.format_str or "" for number, each in book.format_map.items()}
    formats = [telling_format(codes.get(style.format_key, "")) for style in book.xf_list]
    return {number: shown for number, shown in enumerate(formats) if shown}


def _sheet_marks(sheet: xlrd.sheet.Sheet, formats: dict[int, str]) -> CellTexts:
    texts: CellTexts = {}
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind == xlrd.XL_CELL_ERROR:
                code = int(sheet.cell_value(row, column))
                texts[row, column] = xlrd.error_text_from_code.get(code, "#VALUE!")
            elif formats and kind in _NUMERIC and (shown := formats.get(sheet.cell_xf_index(row, column))):
                texts[row, column] = as_shown(float(sheet.cell_value(row, column)), shown)
    return texts
