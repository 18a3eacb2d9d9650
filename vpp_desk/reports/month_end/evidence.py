"""An appeal's evidence: a covering page, then for each line its figures, chart, arithmetic and meter points."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime

import numpy as np
from openpyxl.chart import LineChart, Reference
from openpyxl.chart.data_source import AxDataSource, StrRef
from openpyxl.chart.legend import LegendEntry
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.utils import quote_sheetname

from vpp_desk.analysis.month_end.comparison import Comparison, Difference, Key
from vpp_desk.analysis.month_end.wording import detail_of, line_title
from vpp_desk.core.charts import DayChart, Role
from vpp_desk.core.clock import SLOTS, slot_span, slot_time
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import Words, tr
from vpp_desk.core.ledger import OPERATOR_PARTY
from vpp_desk.core.money import yuan
from vpp_desk.core.month_end_tables import POOL
from vpp_desk.core.progress import Progress, silent
from vpp_desk.reports.explanation_sheet import add_explanation
from vpp_desk.reports.statements.layout import COLUMNS, PageLayout
from vpp_desk.reports.workbook import ACCENT, ALERT, CELL, HEADER, LABEL, NOTE, PLAIN, RULE, TITLE, WRAPPED, Book, Sheet

_AMOUNT = replace(CELL, align="left")
_LINES = {
    Role.ACTUAL: (ACCENT, 2.25, "solid"),
    Role.BASELINE: ("E08A1E", 2, "solid"),
    Role.PUBLISHED: ("8657C9", 1.5, "solid"),
    Role.TARGET: ("1A7F4B", 1.5, "dash"),
    Role.CEILING: (ALERT, 1.25, "sysDot"),
    Role.BAND: ("9AA5B2", 1, "dash"),
    Role.SAMPLE: (RULE, 0.75, "solid"),
}
"""Colour, width in points and dashes of what the chart draws."""
_EMU_PER_POINT = 12700
_CHART_POINTS = 300
_MOST_SAMPLES_DRAWN = 10


def evidence_book(
    comparison: Comparison,
    appealed: Sequence[Difference],
    grounds: Mapping[Key, str],
    deadlines: Mapping[str, Sequence[tuple[Words, datetime]]],
    today: date,
    progress: Progress = silent,
) -> Book:
    book = Book()
    _cover(_page(book, tr("Appeal")), comparison, appealed, grounds, deadlines, today)
    for number, each in enumerate(appealed, 1):
        progress(number - 1, len(appealed))
        _line(book, comparison, each, number)
    return book


def _page(book: Book, title: Words) -> PageLayout:
    page = PageLayout(book.sheet(title))
    page.sheet.fit_to_a4()
    return page


def _fact(page: PageLayout, name: Words, value: Words) -> None:
    page.row((COLUMNS // 4, name, LABEL), (COLUMNS - COLUMNS // 4, value, WRAPPED))


def _amounts(page: PageLayout, difference: Difference) -> None:
    labels = (tr("Ours (yuan)"), tr("The exchange's (yuan)"), tr("At stake (yuan)"))
    for label, amount_fen in zip(
        labels, (difference.ours_fen, difference.theirs_fen, difference.stake_fen), strict=True
    ):
        page.row((COLUMNS // 4, label, LABEL), (COLUMNS - COLUMNS // 4, yuan(amount_fen), _AMOUNT))
    _fact(
        page, tr("First to diverge"), tr("{name}. {detail}", name=difference.cause.label, detail=detail_of(difference))
    )


def _cover(
    page: PageLayout,
    comparison: Comparison,
    appealed: Sequence[Difference],
    grounds: Mapping[Key, str],
    deadlines: Mapping[str, Sequence[tuple[Words, datetime]]],
    today: date,
) -> None:
    market = comparison.market
    operator = comparison.settlement.source.operator
    page.line(tr("Appeal against the exchange's statement"), TITLE, 34)
    _fact(page, tr("Appellant"), operator["operator_name"] if operator else "")
    _fact(page, tr("Market"), f"{market.title} · {market.regulation}")
    for period in sorted({each.key[1] for each in appealed}):
        published = tr("Published on {day}", day=comparison.statement.published[period])
        steps = [f"{name} {due:%Y-%m-%d %H:%M}" for name, due in deadlines.get(period, ())]
        _fact(page, tr("Statement of {period}", period=period), "\n".join([published, *steps]))
    _fact(page, tr("Prepared on"), str(today))
    for number, each in enumerate(appealed, 1):
        page.heading(f"{number}. {line_title(comparison, each.key)}")
        _amounts(page, each)
        if grounds.get(each.key):
            _fact(page, tr("Grounds"), grounds[each.key])
    page.row(points=10)
    page.line(tr("Income is positive. The sheets that follow give each line's figures, arithmetic and points."), NOTE)
    page.row(points=24)
    page.row((COLUMNS // 2, tr("Appellant (seal):"), PLAIN), (COLUMNS // 2, tr("Date of signing:"), PLAIN))


def _line(book: Book, comparison: Comparison, difference: Difference, number: int) -> None:
    page = _page(book, tr("{number} Figures", number=number))
    settlement = comparison.settlement
    key = difference.key
    page.heading(f"{number}. {line_title(comparison, key)}")
    _amounts(page, difference)
    figures = comparison.party_day(key)
    day = comparison.event_day(key)
    if day and figures.intervals:
        chart = settlement.chart(day, None if key[0] in (POOL, OPERATOR_PARTY) else key[0], samples=True)
        page.heading(f"{chart.title} ({chart.unit})")
        _chart(page, book.add_grid(_points(tr("{number} Points", number=number), chart)), chart)
        for each in figures.intervals:
            _fact(page, slot_span(each.first_slot, each.slots), each.verdict)
        if samples := sorted(settlement.sample_days(day).get(key[0], ())):
            _fact(page, tr("Days read for the baseline"), "  ".join(map(str, samples)))
    if (compared := figures.side_by_side()).rows:
        _side_by_side(page, compared)
    if explained := comparison.explained_line(key):
        add_explanation(book, settlement.explain(*explained)).worksheet.title = tr("{number} Arithmetic", number=number)


def _points(title: Words, chart: DayChart) -> Grid:
    fields = [Field(tr("Start of the quarter hour")), Field(tr("Remark"))]
    fields += [Field(f"{each.label} ({chart.unit})", 4) for each in chart.series]
    remarks = ((chart.event_slots, tr("In the event")), (chart.fitted_slots, tr("Fitted point")))
    rows = [
        [
            slot_time(slot),
            " ".join(words for slots, words in remarks if slot in slots),
            *(round(float(each.values[slot]), 4) for each in chart.series),
        ]
        for slot in range(SLOTS)
    ]
    return Grid(title, fields, rows)


def _chart(page: PageLayout, points: Sheet, chart: DayChart) -> None:
    """Drawn by the spreadsheet from the points' sheet, with the sample days underneath and out of the legend."""
    drawn = [(index, each) for index, each in enumerate(chart.series) if not np.isnan(each.values).all()]
    samples = [pair for pair in drawn if pair[1].role is Role.SAMPLE][:_MOST_SAMPLES_DRAWN]
    drawn = samples + [pair for pair in reversed(drawn) if pair[1].role in _LINES and pair[1].role is not Role.SAMPLE]
    lines = LineChart()
    for index, each in drawn:
        lines.add_data(Reference(points.worksheet, index + 3, 1, index + 3, SLOTS + 1), titles_from_data=True)
        colour, width, dashes = _LINES[each.role]
        series = lines.series[-1]
        line = LineProperties(solidFill=colour, w=int(width * _EMU_PER_POINT), prstDash=dashes)  # type: ignore[arg-type]
        series.graphicalProperties = GraphicalProperties(ln=line)
        series.smooth = False
        series.cat = AxDataSource(strRef=StrRef(f"{quote_sheetname(points.worksheet.title)}!$A$2:$A${SLOTS + 1}"))
    lines.roundedCorners, lines.varyColors, lines.legend.position = False, False, "b"  # type: ignore[union-attr]
    lines.legend.legendEntry = [LegendEntry(index, True) for index in range(len(samples))]  # type: ignore[union-attr]
    lines.x_axis.delete = lines.y_axis.delete = False
    lines.x_axis.tickLblPos, lines.x_axis.tickLblSkip, lines.x_axis.tickMarkSkip = "low", 8, 8  # type: ignore[attr-defined]
    lines.y_axis.number_format = "General"
    lines.y_axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="E1E6ED"))  # type: ignore[union-attr]
    corners = AnchorMarker(0, 0, page.next_row - 1, 0), AnchorMarker(COLUMNS, 0, page.next_row, 0)
    lines.anchor = TwoCellAnchor("twoCell", *corners)  # type: ignore[assignment]
    page.sheet.worksheet.add_chart(lines)
    page.row(points=_CHART_POINTS)


def _side_by_side(page: PageLayout, grid: Grid) -> None:
    widths = (2, 1, 2, 2, 1)
    page.heading(grid.title)
    page.row(*((width, field.label, HEADER) for width, field in zip(widths, grid.fields, strict=True)))
    for row in grid.rows:
        page.row(*((width, value, WRAPPED) for width, value in zip(widths, row, strict=True)))
