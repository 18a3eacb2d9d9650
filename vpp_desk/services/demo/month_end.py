"""The demo's month end."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from fractions import Fraction

from vpp_desk.analysis.month_end.figures import FIGURES, VALIDITY, paid_fen
from vpp_desk.core.clock import last_day, month_of, slot_span
from vpp_desk.core.columns import Row
from vpp_desk.core.ledger import OPERATOR_PARTY
from vpp_desk.core.money import rounded, yuan
from vpp_desk.core.month_end_tables import ADJUSTMENTS, APPEAL
from vpp_desk.markets import all_markets
from vpp_desk.markets.interface.market import Market
from vpp_desk.markets.interface.settlement import Interval, Settlement
from vpp_desk.services.month_end import closing, reconciling
from vpp_desk.services.tables.records import save_rows
from vpp_desk.store.portfolio import Portfolio

Mistake = Callable[[Interval], Interval]


def _less(interval: Interval, **signs: int) -> Interval:
    """A fifth less delivered, through these figures."""
    lost_kw = round((interval.effective_kw or 0) / 5)
    moved = {name: getattr(interval, name) + sign * lost_kw for name, sign in {**signs, "effective_kw": -1}.items()}
    return replace(interval, **moved)


def _cheaper(interval: Interval, *names: str) -> Interval:
    return replace(interval, **{name: getattr(interval, name) - Fraction(1, 5) for name in names})


_MISTAKES: Sequence[Mistake] = (
    lambda each: _less(each, baseline_kw=-1),
    lambda each: replace(each, valid=False, effective_kw=Fraction(0)),
    lambda each: _less(each, actual_kw=1),
    lambda each: _less(each, award_kw=-1),
    lambda each: _cheaper(each, "price", "member_price"),
    lambda each: _cheaper(each, "member_price"),
    lambda each: replace(each, effective_kw=(each.effective_kw or 0) + Fraction(1, 100) / (each.member_price or 1)),
)


def add_month_end(portfolio: Portfolio, today: date) -> None:
    """Adds a closed month, and an exchange's statement with differences and an appeal, in a market with appeals."""
    for market in (each for each in all_markets() if each.appeal_workdays):
        if months := [each for each in portfolio.source().months_of(market.event_table) if each <= month_of(today)]:
            _close(portfolio, market, months[0], today)
            _dispute(portfolio, market, months, today)
            return


def _close(portfolio: Portfolio, market: Market, month: str, today: date) -> None:
    settlement = market.settle(portfolio.source(), month)
    closed_on = last_day(month) + timedelta(12)
    if closed_on + timedelta(15) > today or closing.obstacles(settlement, today):
        return
    account = next(line.party for line in settlement.lines if line.party != OPERATOR_PARTY)
    adjustment = {"account": account, "reason": "示例：采集终端改造补贴", "adjustment_yuan": 500}
    save_rows(portfolio, ADJUSTMENTS, [{"market": market.id, "month": month, **adjustment}])
    closed = closing.close_month(portfolio, market.id, month, datetime.combine(closed_on, time(16, 20)))
    numbers = [each.number for each in closed.edition.statements if each.member_key]
    for step, days, behind in zip(closing.STEPS, (1, 5, 15), (0, 1, 3), strict=True):
        closing.mark(portfolio, month, numbers[behind:], step, closed_on + timedelta(days))


def _dispute(portfolio: Portfolio, market: Market, months: Sequence[str], today: date) -> None:
    """The statement of the latest settled day, published today so that its deadline is live."""
    for month in reversed(months):
        settlement = market.settle(portfolio.source(), month)
        settled = {line.day for line in settlement.lines}
        if days := [day for day in settlement.event_days if day < today and str(day) in settled]:
            reconciling.import_statement(portfolio, market.id, _statement(market, settlement, days[-1]), today)
            comparison = reconciling.reconcile(portfolio, market.id, month, settled=settlement).comparison
            reconciling.decide(portfolio, comparison, comparison.differences[:1], APPEAL, "示例：与我方计量数据不符")
            return


def _statement(market: Market, settlement: Settlement, day: date) -> list[Row]:
    """The members' lines: their pay by interval, with one mistake of each kind, and their charges by day."""
    rows = []
    mistakes = list(_MISTAKES)
    pay = next(iter(market.items))
    for party, period, item, amount_fen in settlement.lines:
        if party == OPERATOR_PARTY or period != str(day):
            continue
        line = {"party": party, "day": period, "item": item}
        intervals = list(settlement.intervals(day, party))
        if item != pay or sum(paid_fen(market, each, each.member_price) for each in intervals) != amount_fen:
            rows.append(line | {"amount": yuan(amount_fen)})
            continue
        if mistakes and intervals[0].valid and (intervals[0].effective_kw or 0) > 50:
            intervals[0] = mistakes.pop(0)(intervals[0])
        rows += [line | _stated(market, each) for each in intervals]
    return rows


def _stated(market: Market, interval: Interval) -> Row:
    amount = yuan(paid_fen(market, interval, interval.member_price))
    row: Row = {"span": slot_span(interval.first_slot, interval.slots), "amount": amount}
    for figure in FIGURES:
        if (value := getattr(interval, figure.attribute)) is not None:
            row[figure.column] = ("yes" if value else "no") if figure is VALIDITY else rounded(value, 4)
    return row
