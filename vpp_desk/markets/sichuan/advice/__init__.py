"""Day-ahead bids for Sichuan that maximise the pool's expected net pay. docs/advice.md has the method."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from vpp_desk.core.findings import Refused
from vpp_desk.core.i18n import msg
from vpp_desk.core.progress import Progress, silent
from vpp_desk.core.source import Source
from vpp_desk.markets.interface.advice import Advice, AdvisedAccount, DayAdvice
from vpp_desk.markets.interface.bidding import BidSheet
from vpp_desk.markets.sichuan.advice import wording
from vpp_desk.markets.sichuan.advice.history import KNOWN_LAG
from vpp_desk.markets.sichuan.advice.plan import Areas, plan
from vpp_desk.markets.sichuan.bids.day_ahead_round import DayAheadRound, DayAheadSheet
from vpp_desk.markets.sichuan.bids.limits import day_ahead_bidders, kw_id
from vpp_desk.markets.sichuan.tables.rows import events_between
from vpp_desk.markets.sichuan.words import MARKET_ID


def _likely_price(source: Source, day: date) -> float:
    """The last clearing price that is known; before any, the cap."""
    prices = [event.price for event in events_between(source, date.min, day - KNOWN_LAG) if event.price]
    return float(prices[-1] if prices else source.rules(MARKET_ID).number("price_cap", day))


def fill_sheet(source: Source, sheet: BidSheet, stance: str, progress: Progress = silent) -> Advice:
    if not isinstance(sheet, DayAheadSheet):
        raise TypeError("only a day-ahead sheet can be advised")
    if not sheet.bidders:
        return Advice(())
    expected = sheet.demand.get("expected_price")
    price = _likely_price(source, sheet.day) if expected is None else float(expected)
    made = plan(source, sheet.day, dict.fromkeys(sheet.hours, sheet.regions), sheet.bidders, price, stance, progress)
    rows = [
        {
            **row,
            **{kw_id(hour): Decimal(kw) for hour, kw in zip(sheet.hours, made.bid_kw[index].tolist(), strict=True)},
            "reason": wording.reason(made, index, bidder, sheet.hours),
        }
        for index, (row, bidder) in enumerate(zip(sheet.entry.rows, sheet.bidders, strict=True))
    ]
    return Advice(rows, wording.figures(made, price))


def _areas(source: Source, day: date) -> Areas:
    areas: dict[int, list[str]] = {}
    for event in events_between(source, day, day):
        areas.setdefault(event.hour, []).extend(filter(None, [event.region]))
    if not areas:
        raise Refused(msg("No Sichuan event is recorded for {day}; import or enter its hours first", day=day))
    return areas


def advise_day(source: Source, day: date, stance: str) -> DayAdvice:
    """For the day's recorded events, whose regions may differ from hour to hour."""
    areas = _areas(source, day)
    price = _likely_price(source, day)
    regions = sorted({region for each in areas.values() for region in each}) if all(areas.values()) else []
    entrants, left_out = day_ahead_bidders(source, day, list(areas), regions)
    bidders = []
    for entrant in entrants:
        region = entrant.account.region
        most_kw = {hour: kw * (not areas[hour] or region in areas[hour]) for hour, kw in entrant.most_kw.items()}
        if any(most_kw.values()):
            bidders.append(replace(entrant, most_kw=most_kw))
        else:
            left_out.append((entrant.account.account, msg("It cannot bid in the hours wanted of its region")))
    if not bidders:
        return DayAdvice((), (), left_out)
    made = plan(source, day, areas, bidders, price, stance)
    accounts = [
        AdvisedAccount(
            bidder.account.account,
            {hour: kw for hour, kw in zip(areas, made.bid_kw[index].tolist(), strict=True) if kw},
            wording.reason(made, index, bidder, list(areas)),
        )
        for index, bidder in enumerate(bidders)
    ]
    return DayAdvice(accounts, wording.figures(made, price), left_out)


ADVISERS = {DayAheadRound.id: fill_sheet}
