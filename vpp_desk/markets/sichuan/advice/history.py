"""What is known of some accounts when bids are made: their load and their past awards, up to D−2."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from vpp_desk.core.clock import days_between
from vpp_desk.core.curves import MISSING, for_drawing
from vpp_desk.core.source import Source
from vpp_desk.markets.common.arrays import or_zero
from vpp_desk.markets.common.stored import KW_SCALE
from vpp_desk.markets.sichuan.baseline.barred_days import barred_days
from vpp_desk.markets.sichuan.pay.awards import Awards
from vpp_desk.markets.sichuan.tables import AWARDS, EMERGENCY
from vpp_desk.markets.sichuan.tables.rows import events_between
from vpp_desk.markets.sichuan.words import MARKET_ID

KNOWN_LAG = timedelta(2)
_RECENT = timedelta(70)
_EVENTS_SINCE = timedelta(400)  # reaches last year's season
_MOST_EVENTS = 20
_AROUND_EVENT = timedelta(10)


@dataclass(frozen=True)
class History:
    """Arrays are by account and day. Load is in kW, NaN where it is missing."""

    days: np.ndarray  # ordinals, oldest first
    workday: np.ndarray  # by day
    load: np.ndarray  # and by hour and quarter
    ordinary: np.ndarray  # the account neither responded nor was under load management
    awarded: np.ndarray  # and by hour
    called: np.ndarray  # and by hour: an emergency call, which says nothing of how it meets an award
    entered_kw: np.ndarray  # and by hour: the exchange's own figure for the response, or NaN


class Past:
    """Reads what all accounts share once; their load is read a batch at a time."""

    def __init__(self, source: Source, day: date) -> None:
        self.source = source
        last = day - KNOWN_LAG
        events = events_between(source, last - _EVENTS_SINCE, last)
        cancelled = {event.day for event in events if event.cancelled}  # members may have been told to stand down
        self.awards: list[Awards] = []
        for each in sorted({event.day for event in events} - cancelled, reverse=True):
            if len(self.awards) < _MOST_EVENTS and len(won := Awards.of(each, source.read(AWARDS, each, each))):
                self.awards.append(won)
        spans = [(won.day - _AROUND_EVENT, min(won.day + _AROUND_EVENT, last)) for won in self.awards]
        self.days = sorted({each for span in [(last - _RECENT, last), *spans] for each in days_between(*span)})
        self.response_days = barred_days(source, {won.day: set(won.accounts) for won in self.awards})
        self.calls = source.rows(EMERGENCY, self.days[0], last)

    def of(self, accounts: Sequence[str]) -> History:
        shape = (len(accounts), len(self.days), 24)
        column = {day: index for index, day in enumerate(self.days)}
        row = {account: index for index, account in enumerate(accounts)}
        load = np.empty((*shape, 4), dtype=np.float32)
        ordinary = np.ones(shape[:2], dtype=bool)
        for day, index in column.items():
            points, _ = self.source.fitted_load(MARKET_ID, accounts, [day])
            load[:, index] = for_drawing(points).reshape(-1, 24, 4)
            ordinary[[row[account] for account in row.keys() & self.response_days.accounts(day)], index] = False
        awarded, called = np.zeros((2, *shape), dtype=bool)
        entered_kw = np.full(shape, np.nan, dtype=np.float32)
        for won in self.awards:
            rows = np.array([row.get(account, -1) for account in won.accounts])[won.who]
            cells = (rows[rows >= 0], column[won.day], won.hour[rows >= 0])
            entered = won.exchange_response[rows >= 0]
            awarded[cells] = True
            entered_kw[cells] = np.where(entered == MISSING, np.nan, or_zero(entered) / KW_SCALE)
        for call in self.calls:
            if call["account"] in row and call["day"] in column:
                called[row[call["account"]], column[call["day"]], call["hour"]] = True
        ordinals = np.array([day.toordinal() for day in self.days])
        workday = np.array([self.source.calendar.is_workday(day) for day in self.days])
        return History(ordinals, workday, load, ordinary, awarded, called, entered_kw)
