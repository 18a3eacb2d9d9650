"""What is due in Shanxi up reserve."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta

from vpp_desk.core.clock import month_of
from vpp_desk.core.findings import Place, Severity
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.source import Source
from vpp_desk.markets.common.contracts import contracted_accounts
from vpp_desk.markets.common.deadlines import moment
from vpp_desk.markets.common.formatting import in_mw
from vpp_desk.markets.interface.market import Task
from vpp_desk.markets.shanxi_reserve.entry import capability_on, supplier_findings
from vpp_desk.markets.shanxi_reserve.limits import Limits
from vpp_desk.markets.shanxi_reserve.monitoring import Monitoring
from vpp_desk.markets.shanxi_reserve.tables import AWARDS, BIDS, CAPABILITY, DISPATCH
from vpp_desk.markets.shanxi_reserve.terms import MARKET_ID, periods

ROUND_ID = f"{MARKET_ID}.day_ahead"
_DAY = timedelta(1)


def next_bidding_day(source: Source, now: datetime) -> date:
    tomorrow = now.date() + _DAY
    return (
        tomorrow if now <= moment(source.rules(MARKET_ID), "bid_close_time", tomorrow, now.date()) else tomorrow + _DAY
    )


def tasks(source: Source, now: datetime) -> list[Task]:
    today = now.date()
    found = []
    for month in dict.fromkeys(month_of(day) for day in (today - _DAY, today)):
        monitoring = Monitoring(source, month)
        if alarm := monitoring.alarm():
            void = msg("The reserve pay of {month} is void", month=month)
            title = void if monitoring.void else msg("One more cancelled period voids {month}", month=month)
            found.append(Task(title, alarm, Place("bids", DISPATCH.name), blocking=not monitoring.void))
    if contracted_accounts(source, MARKET_ID, today + _DAY):
        for each in supplier_findings(source, today + _DAY):
            bars = each.severity is Severity.ERROR
            title = msg("We do not qualify to supply reserve") if bars else msg("Complete the reserve capability")
            found.append(Task(title, each.message, Place("bids", CAPABILITY.name), blocking=bars))
        for day in dict.fromkeys((today + _DAY, next_bidding_day(source, now))):
            found += _trading(source, day, now)
    return found


def _default_bid(source: Source, day: date) -> Words:
    if (held := capability_on(source, day)) is None:
        return msg("Without a bid, the largest capacity is offered at the price cap (Art. 29)")
    rules = source.rules(MARKET_ID)
    most = Limits.of(rules, day, periods(rules, day)[0], held).most_mw
    return msg("Without a bid, {most} is offered at the price cap (Art. 29)", most=in_mw(most))


def _trading(source: Source, day: date, now: datetime) -> Iterator[Task]:
    if source.rows(AWARDS, day, day):
        return
    rules = source.rules(MARKET_ID)
    place = Place("bids", ROUND_ID, day)
    notice, closes, result = (
        moment(rules, name, day, day - _DAY) for name in ("notice_time", "bid_close_time", "result_time")
    )
    has_bid = bool(source.rows(BIDS, day, day))
    if not has_bid and now <= closes:
        if now < notice and now.date() == notice.date():
            yield Task(
                msg("Reserve notice awaited for {day}", day=day),
                msg("It gives the demand and the ranges (Art. 16)"),
                place,
                notice,
                ours=False,
            )
        yield Task(msg("Bid reserve for {day}", day=day), _default_bid(source, day), place, closes)
        return
    detail: Words = msg("The result gives each period's award and marginal price (Art. 16)")
    if not has_bid:
        detail = _default_bid(source, day)
        place = Place("bids", AWARDS.name, day)
    if now < result:
        yield Task(msg("Reserve result awaited for {day}", day=day), detail, place, result, ours=False)
    else:
        yield Task(msg("Enter the reserve result for {day}", day=day), detail, place, datetime.combine(day, time()))
