"""What the grid keeps count of besides money (Art. 11, 24, 26). The text names the ratings; their formulas are ours."""

from collections.abc import Sequence
from datetime import datetime, time
from fractions import Fraction

import numpy as np

from vpp_desk.core.clock import first_day, last_day
from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import Exact, exact_sum, grouped
from vpp_desk.core.source import Source
from vpp_desk.markets.common.formatting import quantity
from vpp_desk.markets.common.words import INDICATOR_FIELDS
from vpp_desk.markets.mengxi.evaluation import EventDay
from vpp_desk.markets.mengxi.invitations import invitations, missed_days, standing
from vpp_desk.markets.mengxi.settlement import MengxiSettlement
from vpp_desk.markets.mengxi.sheets import exempt_energy
from vpp_desk.markets.mengxi.terms import MARKET_ID


def statistics(source: Source, month: str, now: datetime) -> list[Grid]:
    events = list(MengxiSettlement(source, month).days.values())
    return [_ratings(source, month, events, now), _unanswered(source, month, now), exempt_energy(events)]


def _rate(part: Exact, whole: Exact) -> str | None:
    return f"{grouped(Fraction(part) / Fraction(whole) * 100, 1)}%" if whole else None


def _ratings(source: Source, month: str, events: Sequence[EventDay], now: datetime) -> Grid:
    first = first_day(month)
    last = last_day(month)
    awarded = {account for event in events for account in event.accounts}
    contracts = source.contracts(MARKET_ID).by_account
    pool = awarded | {
        number for number, held in contracts.items() if any(c.start <= last and first <= c.end for c in held)
    }
    closed = [each for each in invitations(source, first, last) if each.answered or each.missed(now)]
    answered = sum(each.answered for each in closed)
    paid_kwh = exact_sum(event.kw_of(event.paid) for event in events)
    awarded_kwh = exact_sum(event.kw_of(event.award[event.measured]) for event in events)
    hourly_kw = [event.kw_of(event.effective[event.hour == hour]) for event in events for hour in np.unique(event.hour)]
    rows: list[list[Words | None]] = [
        [
            msg("Participation"),
            _rate(len(awarded), len(pool)),
            msg("{part} awarded accounts ÷ {whole} under contract", part=len(awarded), whole=len(pool)),
        ],
        [
            msg("Activity"),
            _rate(answered, len(closed)),
            msg("{part} invitations answered ÷ {whole} received", part=answered, whole=len(closed)),
        ],
        [
            msg("Execution rate"),
            _rate(paid_kwh, awarded_kwh),
            msg(
                "{part} paid ÷ {whole} awarded",
                part=quantity(paid_kwh, "kWh", 0),
                whole=quantity(awarded_kwh, "kWh", 0),
            ),
        ],
        [
            msg("Largest response"),
            quantity(max(hourly_kw) / 1000, "MW") if hourly_kw else None,
            msg("The effective response of all accounts in the best hour"),
        ],
    ]
    if unknown := sum(int((~event.measured).sum()) for event in events):
        note = msg("They lack load or a baseline, and are in neither the ratings nor the exempt energy")
        rows.append([msg("Account-hours not judged"), str(unknown), note])
    return Grid(msg("Ratings (our estimate)"), INDICATOR_FIELDS, rows)


def _unanswered(source: Source, month: str, now: datetime) -> Grid:
    last = last_day(month)
    missed = [day for day in missed_days(source, last, min(now, datetime.combine(last, time.max))) if day <= last]
    record = standing(source.rules(MARKET_ID), missed, last)
    state = msg("Barred") if record.barred else msg("Barred next year") if record.barred_next_year else msg("May bid")
    rows: list[list[Words]] = [
        [
            msg("Unanswered in the month"),
            str(record.in_month),
            msg("{count} bar the rest of the year", count=record.month_limit),
        ],
        [msg("Unanswered in the year"), str(record.in_year), msg("{count} bar the next year", count=record.year_limit)],
        [msg("Right to bid"), state, record.barred or record.warning() or ""],
    ]
    return Grid(msg("Unanswered invitations"), INDICATOR_FIELDS, rows)
