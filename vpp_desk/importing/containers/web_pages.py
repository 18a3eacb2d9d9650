"""The markup that portals save as .xls: HTML tables, and Excel 2003 XML."""

import re
from html.parser import HTMLParser

from vpp_desk.core.cells import number_in
from vpp_desk.core.findings import Refused, error
from vpp_desk.core.i18n import msg
from vpp_desk.importing import limits
from vpp_desk.importing.containers.number_formats import PERCENT, as_shown
from vpp_desk.importing.containers.sheets import HeldSheet, Sheet

_CELLS = ("td", "th", "cell")
_ROWS = ("tr", "row")
_TABLE_PARTS = ("table", *_ROWS, *_CELLS)
_NOT_SHOWN = ("style", "script", "title", "comment", "xml")


def is_markup(start: str) -> bool:
    opens_with_tag = start.lstrip("\ufeff \t\r\n").startswith("<")
    return opens_with_tag and bool(re.search(r"<(table|html|\?xml|!doctype|meta|div|head|style)", start, re.I))


def markup_sheets(file: str, text: str) -> list[Sheet]:
    parser = _Tables()
    parser.feed(text)
    if parser.open:
        raise Refused(error("damaged", msg("The table in this file stops halfway; download it again")))
    sheets: list[Sheet] = []
    carried: list[list[str]] = []  # a title, or a frozen header, in a table of its own belongs to the next
    tables = [table for table in parser.tables if table.rows]
    for number, table in enumerate(tables, 1):
        if not table.name and len(table.rows) < 2 and number < len(tables):
            carried += table.rows
            continue
        numbered_name = str(number) if len(tables) > 1 else ""
        sheet = HeldSheet(file, table.name or numbered_name, carried + table.rows)
        sheet.ragged = not table.name
        carried = []
        sheets.append(sheet)
    if not sheets:
        raise Refused(error("not-a-table", msg("This web page holds no table; open it and save it as xlsx")))
    return sheets


class _Table:
    def __init__(self, name: str, titles: list[str]) -> None:
        self.name = name
        self.rows = [[title] for title in titles]
        self.spans: dict[int, tuple[int, str]] = {}  # by column: the last row that a merged cell covers, and its text

    def fill_spanned(self) -> None:
        """Continues the last row with the merged cells that reach down into it."""
        row = self.rows[-1]
        while len(row) in self.spans:
            last_row, text = self.spans[len(row)]
            if last_row < len(self.rows):
                return
            row.append(text)

    def add(self, text: str, column: int, across: int, down: int) -> None:
        """Adds a cell that covers `across` columns and `down` rows. `column` counts from 1, and 0 means the next."""
        row = self.rows[-1]
        limits.check_extent(len(self.rows), max(column, len(row)) + across)
        self.fill_spanned()
        while len(row) < column - 1:
            row.append("")
            self.fill_spanned()
        for _ in range(across):
            if down > 1:
                self.spans[len(row)] = (len(self.rows) + down - 1, text)
            row.append(text)
        self.fill_spanned()


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self.open: list[_Table] = []
        self._cell: dict[str, str] | None = None
        self._text: list[str] = []
        self._titles: list[str] = []
        self._sheet_name = ""
        self._style = ""
        self._ignoring = ""  # the open tag whose text is not shown
        self._percent_styles: set[str] = set()

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = _without_prefix(tag)
        attributes = {_without_prefix(name): value or "" for name, value in attrs}
        if tag in _TABLE_PARTS:
            self._end_cell()
            self._start_table_part(tag, attributes)
        elif tag == "worksheet":
            self._sheet_name = attributes.get("name", "")
        elif tag == "style" and _is_excel_style(attrs):
            self._style = attributes["id"]
            self.CDATA_CONTENT_ELEMENTS = ()  # type: ignore[misc]  # Excel's styles hold elements, not CSS
        elif tag == "numberformat" and re.search("%|Percent", attributes.get("format", "")):
            self._percent_styles.add(self._style)
        elif tag in _NOT_SHOWN:
            self._ignoring = self._ignoring or tag
        elif tag == "br":
            self._text.append(" ")

    def _start_table_part(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table":
            table = _Table(self._sheet_name, [] if self._sheet_name else self._titles)
            self.open.append(table)
            self.tables.append(table)
            self._titles = []
        elif tag in _ROWS and self.open:
            self.open[-1].rows.append([])
        elif tag in _CELLS and self.open and self.open[-1].rows:
            self._cell = attributes
            self._text = []

    def handle_endtag(self, tag: str) -> None:
        tag = _without_prefix(tag)
        if tag == self._ignoring:
            self._ignoring = ""
        if tag in _TABLE_PARTS:
            self._end_cell()
        if tag == "table" and self.open:
            self.open.pop()

    def handle_data(self, data: str) -> None:
        if self._ignoring:
            return
        if self._cell is not None:
            self._text.append(data)
        elif data.strip() and self.open and not self.open[-1].rows:
            self.open[-1].rows.append([data.strip()])  # a caption
        elif data.strip() and not self.open:
            self._titles = [*self._titles[-4:], data.strip()]

    def _end_cell(self) -> None:
        cell = self._cell
        self._cell = None
        if cell is None or not self.open:
            return
        text = " ".join("".join(self._text).split())
        if re.fullmatch(r"1899-12-31T.*|.*T\d\d:\d\d:00\.000", text):
            text = text.removeprefix("1899-12-31T").removesuffix(".000")
        if cell.get("styleid") in self._percent_styles and (share := number_in(text)) is not None:
            text = as_shown(float(share), PERCENT)

        def count(name: str) -> int:
            return int(cell[name]) if re.fullmatch("[0-9]{1,6}", cell.get(name, "")) else 0

        across = max(count("colspan"), count("mergeacross") + 1)
        down = max(count("rowspan"), count("mergedown") + 1)
        self.open[-1].add(text, count("index"), across, down)


def _without_prefix(name: str) -> str:
    return name.rpartition(":")[2]


def _is_excel_style(attrs: list[tuple[str, str | None]]) -> bool:
    names = [name for name, _ in attrs]
    return "id" in map(_without_prefix, names) and any(name.startswith("ss:") for name in names)
