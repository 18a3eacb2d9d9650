"""One event day: the accounts, worst first, beside the chosen one's chart and verdicts."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial

from PySide6.QtWidgets import QStackedLayout

from vpp_desk.core.findings import Place
from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import tr
from vpp_desk.core.ledger import OPERATOR_PARTY, Line, Unsettled
from vpp_desk.core.money import show_fen
from vpp_desk.markets.settlement import Performance, Settlement
from vpp_desk.planning.review_grids import ranking_grid
from vpp_desk.planning.scorecards import together, worst_first
from vpp_desk.ui.kit.grid_view import GridView
from vpp_desk.ui.kit.view import View
from vpp_desk.ui.kit.widgets import Banner, EmptyState, button, column, combo, holder, label, row, split, tool_button
from vpp_desk.ui.pages.review.account_panel import AccountPanel
from vpp_desk.ui.session import Session

POOL = ""


@dataclass(frozen=True)
class _Event:
    settlement: Settlement
    day: date
    ranked: Sequence[Performance]  # the pool's sum leads
    grid: Grid
    lines: Mapping[str, Sequence[Line]]  # by party
    causes: Sequence[Unsettled]


def _event(settlement: Settlement, wanted: date | None, today: date) -> _Event | None:
    """The wanted day, or else the latest that is over."""
    if not (days := settlement.event_days):
        return None
    day = wanted if wanted and wanted in days else max((each for each in days if each < today), default=days[0])
    own, text = worst_first(each for each in settlement.performance() if each.day == day), day.isoformat()
    lines: dict[str, list[Line]] = {}
    for line in (*settlement.lines, *settlement.provisional):
        if line.day == text:
            lines.setdefault(line.party, []).append(line)
    ranked, causes = [together(own, day), *own], [cause for cause in settlement.unsettled if cause.day == text]
    return _Event(settlement, day, ranked, ranking_grid(ranked, settlement.source.accounts), lines, causes)


def _tone(performance: Performance) -> str:
    if performance.delivered_wh is None:
        return "warning"
    failed = performance.shortfall_wh or performance.valid_intervals < performance.intervals
    return "bad" if failed else "good"


class EventView(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._shown: _Event | None = None
        self._day: date | None = None
        self._account = POOL
        self.days, self.summary, self.banner = combo(tr("Event day")), label(role="muted"), Banner()
        self.days.activated.connect(lambda index: self._open(index))
        earlier = tool_button("left", tr("Previous event day"), lambda: self._open(self.days.currentIndex() - 1))
        later = tool_button("right", tr("Next event day"), lambda: self._open(self.days.currentIndex() + 1))
        chooser = holder(row(earlier, self.days, later, gap=2))
        self.ranking, self.panel = GridView(session, "review.ranking", chooser), AccountPanel(session)
        self.ranking.current_changed.connect(self._choose)
        self.summary.setWordWrap(True)
        left = holder(column((self.ranking, 1), self.summary))
        self._content = holder(column(self.banner, (split(left, self.panel, (41, 59)), 1)))
        self._empty = EmptyState(
            "review", tr("No event in this month"),
            tr("Choose another month at the top, or enter the awards on the bids page. "
               "Charts follow once the load is imported."),
            button(tr("Go to the bids page"), partial(session.go, Place("bids")), role="primary"),
        )  # fmt: skip
        self._stack = QStackedLayout(self)
        self._stack.addWidget(self._content)
        self._stack.addWidget(self._empty)

    def refresh(self) -> None:
        session, day, today = self.session, self._day, self.session.now().date()
        settled = partial(session.settlement, session.market_id, session.month)
        session.read(self, lambda: _event(settled(), day, today), self._show)

    def show_place(self, place: Place) -> None:
        self._day, self._account = place.day, place.account
        self.ranking.search.clear()
        self.invalidate()

    def _open(self, index: int) -> None:
        if self._shown and 0 <= index < len(days := self._shown.settlement.event_days):
            self._day = days[index]
            self.refresh()

    def _show(self, event: _Event | None) -> None:
        self._shown = event
        self._stack.setCurrentWidget(self._content if event else self._empty)
        if event is None:
            return
        self._day, open_days = event.day, {cause.day for cause in event.settlement.unsettled}
        self.days.clear()
        for day in map(str, event.settlement.event_days):
            self.days.addItem(tr("{day} (not settled)", day=day) if day in open_days else day, day)
        self.days.setCurrentIndex(self.days.findData(str(event.day)))
        ranked, keys = event.ranked, [each.account for each in event.ranked]
        self.ranking.set_grid(event.grid, keys, lambda row, column: _tone(ranked[row]) if row and column == 0 else None)
        self._summarise(event)
        account = self._account if self._account in keys else POOL
        self.ranking.select(account)
        self._choose(account)
        self.ranking.table.setFocus()

    def _summarise(self, event: _Event) -> None:
        tones = Counter(map(_tone, event.ranked[1:]))
        self.summary.setText(
            tr(
                "{good} passed, {bad} fell short, {unknown} cannot be judged; {lost} "
                "yuan lost. ↑ and ↓ step through them.",
                good=tones["good"], bad=tones["bad"], unknown=tones["warning"], lost=show_fen(event.ranked[0].lost_fen),
            )
        )  # fmt: skip
        if not event.causes:
            self.banner.say()
            return
        first = event.causes[0]
        text = tr(
            "This day is not settled, so its figures are provisional. Cause 1 of {count}: {cause}",
            count=len(event.causes), cause=f"{first.account} {first.cause}".strip(),
        )  # fmt: skip
        self.banner.say(text, "warning", (tr("Go and fix it"), partial(self.session.go, first.place)))

    def _choose(self, account: str) -> None:
        self._account = account
        if event := self._shown:
            lines = event.lines.get(account or OPERATOR_PARTY, ())
            self.panel.show_account(event.settlement, event.day, account or None, lines)
