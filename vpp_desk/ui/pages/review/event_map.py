"""The map of members by events: each cell is a delivery rate, and opens its event."""

from datetime import date
from fractions import Fraction

from vpp_desk.core.findings import Place
from vpp_desk.core.i18n import tr
from vpp_desk.core.money import show_fen
from vpp_desk.planning.review_grids import card_member, percent
from vpp_desk.planning.scorecards import Delivery, Scorecard, season_days, worst_first
from vpp_desk.ui.charts.cell_map import Cell, CellMap, Map
from vpp_desk.ui.kit import theme
from vpp_desk.ui.kit.widgets import column, combo
from vpp_desk.ui.pages.review.season import Period, SeasonView
from vpp_desk.ui.session import Session

FULL, FAIR = Fraction(9, 10), Fraction(6, 10)  # for the eye only: each market has its own pass mark
_GOOD, _FAIR, _POOR = (theme.GOOD, theme.GOOD_SOFT), (theme.WARNING, theme.WARNING_SOFT), (theme.BAD, theme.BAD_SOFT)
_QUIET = (theme.MUTED, theme.HEADER)


def _cell(delivery: Delivery | None) -> Cell:
    if delivery is None:
        return Cell("", words=tr("Did not take part"))
    if delivery.unmeasured:
        return Cell("?", *_QUIET, tr("Cannot be judged"))
    lost = show_fen(delivery.lost_fen)
    if (rate := delivery.rate) is None:
        return Cell("○", *(_FAIR if delivery.lost_fen else _QUIET), tr("Standing by; {lost} yuan lost", lost=lost))
    words = tr("Delivery rate {rate}%; {lost} yuan lost", rate=percent(rate), lost=lost)
    # Rounded down, so that a cell never reads 90 in the colour of less.
    return Cell(
        str(int(rate * 100)), *(_GOOD if rate >= FULL else _FAIR if rate >= FAIR else _POOR), words, percent(rate)
    )


class EventMapView(SeasonView):
    def __init__(self, session: Session, period: Period) -> None:
        super().__init__(session, period)
        self._days: list[date] = []
        self._cards: list[Scorecard] = []
        self.grouping = combo(tr("Grouping"), [(tr("By member"), True), (tr("By account"), False)], self.invalidate)
        key = [
            Cell("95", *_GOOD, "≥ 90%"), Cell("75", *_FAIR, "60–90%"), Cell("30", *_POOR, "< 60%"),
            Cell("?", *_QUIET, tr("Cannot be judged")), Cell("○", *_QUIET, tr("Standing by only")),
        ]  # fmt: skip
        hint = tr(
            "Delivery rates in %, lowest first; blank where it did not take part. Click a cell to open the event."
        )
        self.map = CellMap(session, key, self.periods, self.grouping, self.job, hint=hint, least=38)
        self.map.table.empty_text = tr("No events in this period.")
        self.map.activated.connect(self._open)
        self.setLayout(column(self.banner, (self.map, 1)))

    def by_member(self) -> bool:
        return bool(self.grouping.currentData())

    def show_season(self) -> None:
        rates = {card.key: card.total.rate for card in self.data.cards}
        cards = [card for card in self.data.cards if card.by_day]
        cards.sort(key=lambda card: (rates[card.key] is None, float(rates[card.key] or 0)))
        days, accounts = season_days(self.data.months), self.data.accounts
        self._cards, self._days = cards, days
        names = [f"{'' if self.by_member() else card.key} {card_member(card, accounts)}".strip() for card in cards]
        headers = [f"{day:%m-%d}" for day in days]
        self.map.show_map(
            Map(tr("Members by events"), names, headers, lambda r, c: _cell(cards[r].by_day.get(days[c])))
        )

    def _open(self, row: int, column: int) -> None:
        day, accounts = self._days[column], self._cards[row].accounts
        own = [p for month in self.data.months for p in month.performances if p.day == day and p.account in accounts]
        if own:
            self.session.go(Place("review", day=day, account=worst_first(own)[0].account))
