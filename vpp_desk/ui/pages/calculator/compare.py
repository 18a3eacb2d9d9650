"""The packages side by side across market prices, for the member and for the operator."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout, QWidget

from vpp_desk.analysis.ledger.grids import money_field
from vpp_desk.analysis.whatif import compare
from vpp_desk.analysis.whatif.compare import Comparison
from vpp_desk.analysis.whatif.inputs import market_price
from vpp_desk.analysis.whatif.offers import offer_of_comparison
from vpp_desk.core.columns import Row, unit_label
from vpp_desk.core.findings import Refused
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import tr
from vpp_desk.core.money import plain, show_fen, yuan
from vpp_desk.core.portfolio_tables import CONTRACTS
from vpp_desk.core.progress import Progress
from vpp_desk.ui.charts.looks import Look, Mark
from vpp_desk.ui.charts.plot import Plot
from vpp_desk.ui.kit import theme
from vpp_desk.ui.kit.form import Form
from vpp_desk.ui.kit.widgets import STRETCH, button, card, column, label, menu_button, row
from vpp_desk.ui.pages.calculator.live import input_panel, typed
from vpp_desk.ui.pages.calculator.members import MemberPicker, ask_for_member, export_offer, make_contract
from vpp_desk.ui.session import Session
from vpp_desk.ui.views.grid_view import GridView
from vpp_desk.ui.views.inline_job import InlineJob
from vpp_desk.ui.views.view import Tabs, View

_OFFERED = (Look(theme.ACCENT, width=2.5), Look(theme.SERIES[1], width=2.5, dashes=Qt.PenStyle.DashLine))
_LOSSES = (
    Look(theme.ACCENT, Mark.AREA, opacity=0.45, pattern=Qt.BrushStyle.BDiagPattern),
    Look(theme.SERIES[1], Mark.AREA, opacity=0.13),
)
_YARDSTICK = Look(theme.MUTED, dashes=Qt.PenStyle.DotLine)
_BREAK_EVEN = Look(theme.TEXT, Mark.DOT)


class CompareView(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        market = session.market
        self.result: tuple[Row, Comparison] | None = None
        self.form = Form(compare.columns(market), 1)
        self.job = InlineJob(session)
        self.form.set_row(compare.example(market))
        self.form.edited.connect(self._work_out)
        self.picker = MemberPicker(session, tr("No member chosen"))
        self.setLayout(row(self._build_inputs(), (self._build_results(), 1)))

    def _build_results(self) -> QLayout:
        price = market_price(self.session.market).label
        self.member_plot = Plot(tr("The member's income"), price, tr("Amount (yuan)"))
        self.operator_plot = Plot(tr("Operator's margin"), price, tr("Amount (yuan)"))
        for plot in (self.member_plot, self.operator_plot):
            plot.show_message(tr("Working…"))
        self.conclusions = label(wrap=True)
        self.table = GridView(self.session, "compared", bar=False)
        self.conclusions.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        plots = row((self.member_plot, 1), (self.operator_plot, 1))
        below = Tabs()
        below.add("conclusions", tr("Break-evens and losses"), lambda: card(self.conclusions, STRETCH))
        below.add("table", tr("Amounts by price"), lambda: self.table)
        return column((plots, 2), (below, 1), self.job)

    def _build_inputs(self) -> QWidget:
        offered = [package for package in self.session.market.packages if package != "direct"]
        contracts = [(CONTRACTS.by_id["package"].shown(each), partial(self._make_contract, each)) for each in offered]
        self._actions = (
            button(tr("Export an offer…"), self._export, "export"),
            menu_button(tr("Make it a contract"), contracts),
        )
        return input_panel(270, [self.form], self.picker, *self._actions)

    def refresh(self) -> None:
        self.picker.reload(self._work_out)

    def _work_out(self) -> None:
        market = self.session.market
        inputs = typed(self.form)

        def work(progress: Progress) -> Comparison | Refused:
            try:
                return compare.compare(market, inputs, progress) if inputs else Refused()
            except Refused as refusal:
                return refusal

        self.job.start(work, lambda found: self._show(inputs or {}, found))

    def _show(self, inputs: Row, found: Comparison | Refused) -> None:
        for each in self._actions:
            each.setEnabled(not isinstance(found, Refused))
        if isinstance(found, Refused):
            self.result = None
            others = self.form.show_findings(found.findings)
            self.conclusions.setText(
                str(others[0].message) if others else tr("Complete the entries to see the result.")
            )
            for plot in (self.member_plot, self.operator_plot):
                plot.show_message("")
            self.table.set_grid(Grid("", (), ()))
            return
        self.result = inputs, found
        self._draw(found)
        self.conclusions.setText("\n".join(self._conclusions(found)))
        self._tabulate(found)

    def _draw(self, found: Comparison) -> None:
        for side, plot in enumerate((self.member_plot, self.operator_plot)):
            plot.clear()
            for position, (deal, splits) in enumerate(zip(found.deals, found.splits, strict=True)):
                look = _OFFERED[position] if deal.is_offered else _YARDSTICK
                plot.add_line(list(map(float, found.prices)), [each[side] / 100 for each in splits], look, deal.name)
            plot.set_home((0, float(found.prices[-1])))
        if points := [(float(each.price), each.member_fen / 100) for each in found.break_evens]:
            self.member_plot.add_dots([x for x, _ in points], [y for _, y in points], _BREAK_EVEN, tr("Break-even"))
        for loss in found.losses:
            look = _LOSSES[found.deals.index(loss.deal)]
            self.operator_plot.add_band(
                float(loss.low), float(loss.high), look, tr("Loss: {deal}", deal=loss.deal.name)
            )

    def _conclusions(self, found: Comparison) -> list[str]:
        unit = unit_label(self.session.market.price_unit)
        said = [
            tr(
                "{below} and {above} break even at {price} {unit} ({amount} yuan). "
                "At lower prices the first pays the member more.",
                price=plain(each.price),
                unit=unit,
                amount=show_fen(each.member_fen),
                below=each.better_below.name,
                above=each.better_above.name,
            )
            for each in found.break_evens
        ]
        losses = [
            tr(
                "With {deal} the operator loses at prices from {low} to {high} {unit}.",
                deal=each.deal.name,
                low=plain(each.low),
                high=plain(each.high),
                unit=unit,
            )
            for each in found.losses
        ]
        return said + (losses or [tr("The operator does not lose at any price shown.")])

    def _tabulate(self, found: Comparison) -> None:
        fields = [Field(market_price(self.session.market).label, 6, trim=True)]
        cells = [list(found.prices)]
        for side, whose in enumerate((tr("Member"), tr("Operator"))):
            for deal, splits in zip(found.deals, found.splits, strict=True):
                if deal.is_offered or side == 0:
                    fields.append(money_field(f"{whose} · {deal.name}"))
                    cells.append([yuan(each[side]) for each in splits])
        grid = Grid(tr("Compare packages"), fields, list(zip(*cells, strict=True)))
        self.table.set_grid(grid, tone=lambda at, position: "bad" if grid.rows[at][position] < 0 else None)

    def _export(self) -> None:
        if result := self.result:
            market = self.session.market
            member = self.picker.member()
            export_offer(
                self, self.session, member.name if member else "", lambda: offer_of_comparison(market, *result)
            )

    def _make_contract(self, package: str) -> None:
        if not (member := self.picker.member()):
            ask_for_member(self)
        elif self.result:
            _, comparison = self.result
            terms = next(deal.terms for deal in comparison.deals if deal.terms["package"] == package)
            make_contract(self, self.session, member, terms)
