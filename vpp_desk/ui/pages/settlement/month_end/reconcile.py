"""The exchange's statement against ours: the differences, what was decided on each, and the appeals."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtWidgets import QStackedWidget, QTabWidget

from vpp_desk.analysis.month_end.comparison import Difference, Key
from vpp_desk.analysis.month_end.remedies import Remedy, remedies
from vpp_desk.analysis.month_end.wording import differences_grid
from vpp_desk.core.columns import Column, Row
from vpp_desk.core.findings import Place
from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import Words, tr
from vpp_desk.core.money import show_fen
from vpp_desk.core.month_end_tables import ACCEPT, APPEAL, DECISIONS, is_booked
from vpp_desk.services.month_end import reconciling
from vpp_desk.services.month_end.reconciling import Reconciliation
from vpp_desk.ui.kit import dialogs, theme
from vpp_desk.ui.kit.widgets import Action, Banner, EmptyState, Figures, button, column, holder, menu_button, row, split
from vpp_desk.ui.pages.settlement.month_end import exchange_files
from vpp_desk.ui.pages.settlement.month_end.appeals import AppealsPane, AppealsShown, appeals_shown, save_evidence
from vpp_desk.ui.pages.settlement.month_end.difference import DifferencePane
from vpp_desk.ui.session import Session
from vpp_desk.ui.views.form_dialog import FormDialog
from vpp_desk.ui.views.grid_view import GridView
from vpp_desk.ui.views.history import show_history
from vpp_desk.ui.views.view import View

_STAKE = 6
_DECISION = 8


@dataclass(frozen=True)
class _Shown:
    found: Reconciliation
    grid: Grid
    appeals: AppealsShown
    figures: Sequence[tuple[Words, Words]]
    notes: str


def _decision_name(decision: Row | None) -> str:
    if decision is None:
        return tr("Undecided")
    if is_booked(decision):
        return tr("Accepted")
    return tr("Appeal not filed yet") if _awaits_us(decision) else tr("Appealed")


def _awaits_us(decision: Row | None) -> bool:
    """Choosing to appeal sends nothing to the exchange, and the deadline runs on."""
    return decision is None or not (is_booked(decision) or decision["filed_on"] or decision["outcome"])


class ReconcileView(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.found: Reconciliation | None = None
        self.figures = Figures()
        self.notes = Banner()
        self.remedy = Banner()
        self._deciding = [
            button(tr("Accept theirs"), self.accept, "check"),
            button(tr("Appeal…"), self.appeal, "file"),
            button(tr("Withdraw the decision"), self.withdraw, "undo"),
        ]
        self.differences = GridView(
            session, "reconcile.differences", *self._deciding, empty=tr("Every line compared agrees with ours.")
        )
        self.pane = DifferencePane(session)
        self.appeals = AppealsPane(session)
        self.differences.current_changed.connect(self._show_difference)
        self.differences.activated.connect(lambda *_: self.pane.explain())
        self.differences.table.selectionModel().selectionChanged.connect(self._enable)
        self.tabs = QTabWidget()
        for content in (split(self.differences, self.pane, (5, 3), vertical=True), self.appeals):
            layout = column(content)
            layout.setContentsMargins(0, theme.GAP, 0, 0)
            self.tabs.addTab(holder(layout), "")
        more: list[tuple[Words, Action]] = [
            (tr("Tolerance and scope…"), partial(exchange_files.set_options, self, session)),
            (tr("Type or paste a statement…"), partial(exchange_files.type_statement, self, session)),
            (tr("Remove a statement…"), self.remove_statement),
            (tr("History"), self.history),
        ]
        importing = partial(exchange_files.import_statement, self, session)
        actions = column(
            button(tr("Import the exchange's statement…"), importing, "import", "primary"),
            menu_button(tr("Reconciliation options"), more, "settings"),
            gap=4,
        )
        empty = EmptyState(
            "settlement",
            tr("No statement from the exchange for this month"),
            tr(
                "Import it to compare it with our ledger line by line. Where it gives the award, baseline, load and "
                "price, each difference is traced to the first that diverges."
            ),
            button(tr("Import the exchange's statement…"), importing, "import", "primary"),
            button(*more[1], "edit"),
        )
        self._stack = QStackedWidget()
        self._stack.addWidget(holder(column()))
        self._stack.addWidget(empty)
        self._stack.addWidget(holder(column(row((self.figures, 1), actions), self.notes, self.remedy, (self.tabs, 1))))
        self.setLayout(column(self._stack))
        self._wanted_day = ""

    def refresh(self) -> None:
        session = self.session
        market_id = self.session.market_id
        month = self.session.month
        now = self.session.now()

        def work() -> _Shown | None:
            if not reconciling.has_statement(session.source(), market_id, month):
                return None
            settled = session.settlement(market_id, month)
            found = reconciling.reconcile(session.portfolio, market_id, month, settled=settled)
            comparison = found.comparison
            last = (tr("Decision"), lambda each: _decision_name(found.decision_on(each.key)))
            grid = differences_grid(comparison, comparison.differences, last)
            notes = "\n".join(str(each) for each in comparison.notes()[:3])
            return _Shown(found, grid, appeals_shown(found, now), self._figures(found), notes)

        session.read(self, work, self._show)

    def _figures(self, found: Reconciliation) -> list[tuple[Words, Words]]:
        comparison = found.comparison
        undecided = found.undecided
        now = self.session.now()
        against_fen, favour_fen = comparison.at_stake_fen()
        unfiled = [row["period"] for row in found.appeals if not (row["filed_on"] or row["outcome"])]
        dues = [due for period in {*(key[1] for key in undecided), *unfiled} if (due := found.appeal_by(period))]
        due = min((each for each in dues if each >= now), default=None)
        tolerance = tr("Lines that differ by over {amount} yuan", amount=show_fen(comparison.tolerance_fen))
        return [
            (tolerance, f"{len(comparison.differing):,} / {len(comparison.pairs):,}"),
            (tr("Against us (yuan)"), show_fen(against_fen)),
            (tr("In our favour (yuan)"), show_fen(favour_fen)),
            (tr("Undecided"), f"{len(undecided):,}"),
            (tr("Appeal by"), f"{due:%m-%d %H:%M}" if due else tr("Passed already") if dues else "—"),
        ]

    def _show(self, shown: _Shown | None) -> None:
        self.found = found = shown.found if shown else None
        self._stack.setCurrentIndex(2 if shown else 1)
        self.remedy.say()
        if not (shown and found):
            return
        differences = found.comparison.differences

        def tone(index: int, position: int) -> str | None:
            if position == _DECISION:
                return "warning" if _awaits_us(found.decision_on(differences[index].key)) else "good"
            return "bad" if position == _STAKE and differences[index].stake_fen < 0 else None

        self.figures.show_figures(shown.figures)
        self.notes.say(shown.notes, "warning")
        self.differences.set_grid(shown.grid, [each.key for each in differences], tone)
        self.appeals.show_appeals(found, shown.appeals)
        self.tabs.setTabText(0, tr("Differences ({count})", count=len(differences)))
        self.tabs.setTabText(1, tr("Appeals ({count})", count=len(found.appeals)))
        if self.differences.current_key() is None:
            self.differences.select(next((each.key for each in differences if each.key[1] == self._wanted_day), None))
        self._show_difference(self.differences.current_key())
        self._enable()
        self.session.read(self, lambda: remedies(found.comparison), partial(self._show_remedies, found), key="remedies")

    def _show_remedies(self, of: Reconciliation, helping: Sequence[Remedy]) -> None:
        if helping and of is self.found:
            link = (tr("Use this reading…"), partial(self._adopt, helping[0]))
            self.remedy.say("\n".join(str(each.words) for each in helping[:2]), "info", link)

    def _adopt(self, remedy: Remedy) -> None:
        question = tr(
            "Set “{reading}” to “{value}”? It applies to every open month; closed months show it as a difference.",
            reading=remedy.parameter.column.name,
            value=remedy.value.label,
        )
        work = partial(reconciling.adopt, self.session.portfolio, remedy)
        dialogs.confirm(self, question, tr("Use this reading"), lambda: self.session.write(self, work))

    def show_place(self, place: Place) -> None:
        self._wanted_day = str(place.day)

    def _show_difference(self, key: Key | None) -> None:
        differences = self.found.comparison.differences if self.found else ()
        self.pane.show_difference(self.found, next((each for each in differences if each.key == key), None))

    def _selected(self) -> list[Difference]:
        keys = set(self.differences.selected_keys())
        return [each for each in self.found.comparison.differences if each.key in keys] if self.found else []

    def _decided(self) -> list[Row]:
        found = self.found
        return [row for each in self._selected() if found and (row := found.decision_on(each.key))]

    def _enable(self) -> None:
        selected = bool(self._selected())
        for each, enabled in zip(self._deciding, (selected, selected, bool(self._decided())), strict=True):
            each.setEnabled(enabled)

    def _decide(self, decision: str, title: str, intro: str, verb: str) -> FormDialog:
        assert self.found
        comparison = self.found.comparison
        selected = self._selected()
        portfolio = self.session.portfolio
        total = show_fen(sum(each.stake_fen for each in selected))
        facts = tr("Lines: {count}. At stake: {amount} yuan.", count=len(selected), amount=total)
        dialog = FormDialog(
            self,
            self.session,
            title,
            parts=[Column("grounds", "理由", "Grounds")],
            row={},
            save=lambda values: reconciling.decide(portfolio, comparison, selected, decision, values["grounds"] or ""),
            across=1,
            intro=f"{facts}\n{intro}",
            verb=verb,
        )
        dialog.open()
        return dialog

    def accept(self) -> None:
        intro = tr("The difference goes into the ledger as a line of its own, so that it matches the exchange's.")
        self._decide(ACCEPT, tr("Accept theirs"), intro, tr("Accept and book"))

    def appeal(self) -> None:
        keys = [each.key for each in self._selected()]
        intro = tr("Our amount stays in the ledger. File the evidence with the exchange, and record it under Appeals.")
        dialog = self._decide(APPEAL, tr("Appeal"), intro, tr("Appeal and save the evidence…"))
        dialog.accepted.connect(lambda: save_evidence(self, self.session, keys))

    def remove_statement(self) -> None:
        if self.found:
            exchange_files.remove(self, self.session, self.found)

    def history(self) -> None:
        month = {"market": self.session.market_id, "month": self.session.month}
        show_history(self, self.session, [(DECISIONS, month)])

    def withdraw(self) -> None:
        work = partial(reconciling.withdraw, self.session.portfolio, self._decided())
        self.session.write(self, work, lambda _: self.session.say(tr("The decision is withdrawn")))
