"""Type a few members and a price, and watch the split change."""

import textwrap
from collections.abc import Hashable
from dataclasses import replace
from decimal import Decimal

from PySide6.QtCore import Qt

from vpp_desk.analysis.ledger.grids import Breakdown, by_member, money_field, side_fields
from vpp_desk.analysis.whatif import inputs
from vpp_desk.analysis.whatif.quick import Bar, Flow, pooling_saved_fen, settle_sketch, waterfall
from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Refused
from vpp_desk.core.i18n import tr
from vpp_desk.core.money import show_fen
from vpp_desk.core.portfolio_tables import MEMBER_NAME
from vpp_desk.markets.interface.market import Market
from vpp_desk.markets.interface.settlement import Settlement
from vpp_desk.ui.charts.looks import Look, Mark
from vpp_desk.ui.charts.plot import Plot
from vpp_desk.ui.explanation import show_sum
from vpp_desk.ui.kit import theme
from vpp_desk.ui.kit.entry_grid import EntryGrid
from vpp_desk.ui.kit.form import Form
from vpp_desk.ui.kit.widgets import STRETCH, Figures, card, column, label, row, split
from vpp_desk.ui.pages.calculator.live import typed
from vpp_desk.ui.session import Session
from vpp_desk.ui.views.grid_view import GridView
from vpp_desk.ui.views.view import View

_LOOKS = {
    Flow.INCOME: Look(theme.GOOD, Mark.AREA),
    Flow.CHARGE: Look(theme.BAD, Mark.AREA),
    Flow.SAVING: Look(theme.SERIES[5], Mark.AREA),
    Flow.NET: Look(theme.MUTED, Mark.AREA),
    Flow.MEMBER: Look(theme.ACCENT, Mark.AREA),
    Flow.OPERATOR: Look(theme.SERIES[1], Mark.AREA),
}
_JOIN = Look(theme.FAINT, width=1, dashes=Qt.PenStyle.DotLine)
_MOST_MEMBER_BARS = 6
_LABEL_ROOM = 100  # in Latin letters, shared by all the labels


def _examples(market: Market) -> list[Row]:
    """One over-delivers, one falls short and one delivers exactly, so that pooling has something to save."""
    award = market.example_award_kw
    terms = inputs.example_terms(market)
    shares = {tr("Example A"): "1.1", tr("Example B"): "0.4", tr("Example C"): "1"}
    return [
        {"member": name, "award_kw": award, "delivered_kw": award * Decimal(share), **terms}
        for name, share in shares.items()
    ]


class QuickView(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        market = session.market
        self.result: tuple[Settlement, Breakdown] | None = None
        self.form = Form([inputs.market_price(market)], 1)
        self.form.set_row({"market_price": market.example_price})
        terms = [replace(each, required=each.id == "package") for each in inputs.event_terms(market)]
        self.members = EntryGrid("quick_members", [MEMBER_NAME, inputs.AWARD, inputs.DELIVERED, *terms])
        self.members.set_rows(_examples(market))
        self.figures = Figures()
        self.plot = Plot(tr("From the market's payment to each party"), y_label=tr("Amount (yuan)"))
        self.plot.item.getAxis("bottom").setHeight(38)
        self.table = GridView(session, "quick_split", bar=False)
        self.table.activated.connect(self._explain)
        hint = label(tr("One typical event. Edit any cell or add a member; nothing is saved."), "hint", wrap=True)
        price = card(self.form, hint, STRETCH)
        price.setFixedWidth(190)
        amounts = card((self.table, 1), label(tr("Click any amount to see how it was worked out."), "hint"))
        self.members.setMinimumHeight(160)
        below = split(self.plot, amounts, (60, 40))
        self.setLayout(column((row(price, (self.members, 1)), 1), self.figures, (below, 2)))
        self.form.edited.connect(self.refresh)
        self.members.edited.connect(self.refresh)

    def refresh(self) -> None:
        market = self.session.market
        values = typed(self.form)
        members = self.members.rows()
        problems = self.members.problems()
        self.members.show_findings(problems)
        if values is None or problems or not members:
            self.session.read(self, lambda: None, lambda _: self._clear())
            return

        def work() -> tuple[Settlement, Breakdown, list[Bar]]:
            settlement = settle_sketch(market, members, values["market_price"])
            saved_fen = pooling_saved_fen(market, members, values["market_price"])
            return settlement, by_member(market, settlement), waterfall(market, settlement, saved_fen)

        self.session.read(self, work, lambda found: self._show(*found), self._refused)

    def _refused(self, refusal: Refused) -> None:
        self.members.show_findings(self.form.show_findings(refusal.findings))
        self._clear()

    def _clear(self) -> None:
        self.result = None
        self._show_figures(["-"] * 4)
        self.plot.show_message(tr("Complete the entries to see the result."))
        self.table.set_grid(replace(self.table.grid, rows=()))

    def _show_figures(self, values: list[str]) -> None:
        names = [field.label for field in (*side_fields(), money_field(tr("Saved by pooling")))]
        self.figures.show_figures(list(zip(names, values, strict=True)))

    def _show(self, settlement: Settlement, breakdown: Breakdown, bars: list[Bar]) -> None:
        self.result = settlement, breakdown
        members_fen = _total_fen(bars, Flow.MEMBER)
        operator_fen = _total_fen(bars, Flow.OPERATOR)
        saved_fen = _total_fen(bars, Flow.SAVING)
        amounts = members_fen + operator_fen, members_fen, operator_fen, saved_fen
        self._show_figures([show_fen(amount) for amount in amounts])
        self.table.set_grid(breakdown.grid, list(breakdown.groups), links=breakdown.amount_columns)
        self.table.table.hideColumn(1)  # a sketch's account numbers mean nothing
        self.table.table.fit_columns()
        self._draw(_with_members_merged(bars))

    def _draw(self, bars: list[Bar]) -> None:
        plot = self.plot
        level = 0.0
        plot.clear()
        for x, bar in enumerate(bars):
            start = bar.start_fen / 100
            end = bar.end_fen / 100
            if x:
                plot.add_line([x - 0.7, x - 0.3], [level, level], _JOIN)
            plot.add_bars([x], start, end, _LOOKS[bar.flow])
            plot.add_text(x, max(start, end), show_fen(bar.amount_fen))
            level = end
        plot.set_categories([_on_two_lines(str(bar.label), _LABEL_ROOM // len(bars)) for bar in bars])
        levels = [0, *(bar.end_fen / 100 for bar in bars)]
        air = (max(levels) - min(levels)) * 0.2 or 1
        bottom = min(levels) - air if min(levels) < 0 else 0
        plot.set_home((-0.6, len(bars) - 0.4), (bottom, max(levels) + air))

    def _explain(self, key: Hashable, position: int) -> None:
        if self.result is None:
            return
        settlement, breakdown = self.result
        if lines := breakdown.lines_of(key, position):
            show_sum(self, self.session, settlement, breakdown.groups[key].labels[0], lines)


def _total_fen(bars: list[Bar], flow: Flow) -> int:
    return sum(bar.amount_fen for bar in bars if bar.flow is flow)


def _on_two_lines(text: str, letters: int) -> str:
    lines = textwrap.wrap(text, max(3, letters if text.isascii() else letters // 2))
    shown = "\n".join(lines[:2])
    return f"{shown}…" if len(lines) > 2 else shown


def _with_members_merged(bars: list[Bar]) -> list[Bar]:
    """Past a few members the labels would not fit, so the last of them share a bar."""
    rest = [bar for bar in bars if bar.flow is Flow.MEMBER][_MOST_MEMBER_BARS - 1 :]
    if len(rest) < 2:
        return bars
    start = rest[0].start_fen
    end = rest[-1].end_fen
    merged = Bar(tr("{count} more members", count=len(rest)), Flow.MEMBER, start, end, start - end)
    return [*bars[: -len(rest) - 1], merged, bars[-1]]
