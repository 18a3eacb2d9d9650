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
from vpp_desk.markets.shanxi_reserve.bids import BidLimits, bids_close_at, next_bidding_day
from vpp_desk.markets.shanxi_reserve.eligibility import capability_on, supplier_findings
from vpp_desk.markets.shanxi_reserve.pay import Monitoring
from vpp_desk.markets.shanxi_reserve.tables import AWARDS, BIDS, CAPABILITY, DISPATCH
from vpp_desk.markets.shanxi_reserve.words import MARKET_ID, ROUND_ID, periods

_ONE_DAY = timedelta(1)


def tasks(source: Source, now: datetime) -> list[Task]:
    today = now.date()
    tomorrow = today + _ONE_DAY
    found: list[Task] = []
    for month in sorted({month_of(today - _ONE_DAY), month_of(today)}):
        found += _cancellation_tasks(source, month)
    if contracted_accounts(source, MARKET_ID, tomorrow):
        found += _capability_tasks(source, tomorrow)
        for day in sorted({tomorrow, next_bidding_day(source, now)}):
            found += _trading_tasks(source, day, now)
    return found


def _cancellation_tasks(source: Source, month: str) -> Iterator[Task]:
    """A month that is void already does not block, because nothing can be done about it any more."""
    monitoring = Monitoring(source, month)
    alarm = monitoring.alarm()
    if not alarm:
        return
    place = Place("bids", DISPATCH.name)
    if monitoring.is_void:
        yield Task(msg("The reserve pay of {month} is void", month=month), alarm, place)
    else:
        yield Task(msg("One more cancelled period voids {month}", month=month), alarm, place, blocking=True)


def _capability_tasks(source: Source, day: date) -> Iterator[Task]:
    place = Place("bids", CAPABILITY.name)
    for finding in supplier_findings(source, day):
        if finding.severity is Severity.ERROR:
            yield Task(msg("We do not qualify to supply reserve"), finding.message, place, blocking=True)
        else:
            yield Task(msg("Complete the reserve capability"), finding.message, place)


def _trading_tasks(source: Source, day: date, now: datetime) -> list[Task]:
    """The next steps of the trade for `day`, which all fall on the day before it (Art. 16)."""
    if source.rows(AWARDS, day, day):
        return []
    has_bid = bool(source.rows(BIDS, day, day))
    if not has_bid and now <= bids_close_at(source, day):
        return list(_bidding_tasks(source, day, now))
    return [_result_task(source, day, now, has_bid=has_bid)]


def _bidding_tasks(source: Source, day: date, now: datetime) -> Iterator[Task]:
    place = Place("bids", ROUND_ID, day)
    notice_at = moment(source.rules(MARKET_ID), "notice_time", day, day - _ONE_DAY)
    if now.date() == notice_at.date() and now < notice_at:
        title = msg("Reserve notice awaited for {day}", day=day)
        yield Task(title, msg("It gives the demand and the ranges (Art. 16)"), place, due=notice_at, ours=False)
    yield Task(msg("Bid reserve for {day}", day=day), _default_bid(source, day), place, due=bids_close_at(source, day))


def _result_task(source: Source, day: date, now: datetime, *, has_bid: bool) -> Task:
    """There is a result even without a bid, because the exchange then enters the default one (Art. 29)."""
    detail: Words
    if has_bid:
        detail = msg("The result gives each period's award and marginal price (Art. 16)")
        place = Place("bids", ROUND_ID, day)
    else:
        detail = _default_bid(source, day)
        place = Place("bids", AWARDS.name, day)
    result_at = moment(source.rules(MARKET_ID), "result_time", day, day - _ONE_DAY)
    if now < result_at:
        return Task(msg("Reserve result awaited for {day}", day=day), detail, place, due=result_at, ours=False)
    return Task(msg("Enter the reserve result for {day}", day=day), detail, place, due=datetime.combine(day, time()))


def _default_bid(source: Source, day: date) -> Words:
    capability = capability_on(source, day)
    if capability is None:
        return msg("Without a bid, the largest capacity is offered at the price cap (Art. 29)")
    rules = source.rules(MARKET_ID)
    first_period = periods(rules, day)[0]  # the periods differ only in their price caps
    most_mw = BidLimits.of(rules, day, first_period, capability).most_mw
    return msg("Without a bid, {most} is offered at the price cap (Art. 29)", most=in_mw(most_mw))
