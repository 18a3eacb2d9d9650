"""Checks on Sichuan's tables. Results and past bids are facts: a broken rule of bidding only warns."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date
from fractions import Fraction
from functools import cache

import numpy as np

from vpp_desk.core.clock import first_day, hours_text
from vpp_desk.core.curves import MISSING
from vpp_desk.core.findings import Finding, error, warning
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import plain
from vpp_desk.core.source import Source
from vpp_desk.core.tables import Records
from vpp_desk.markets.common.arrays import optional
from vpp_desk.markets.common.stored import KW_SCALE
from vpp_desk.markets.sichuan.baseline import baselines, hourly
from vpp_desk.markets.sichuan.eligibility import bid_limit_share, is_barred
from vpp_desk.markets.sichuan.tables.rows import events_between
from vpp_desk.markets.sichuan.words import MARKET_ID, PUBLIC_CATEGORIES

_STORED_PER_YUAN = 10**6


def _day(stored: str) -> date:
    """A month counts from its first day."""
    return date.fromisoformat(stored) if len(stored) > 7 else first_day(stored)


def _prices(source: Source, records: Records, column: str, parameter: str) -> Iterator[Finding]:
    cap = cache(lambda when: source.rules(MARKET_ID).number(parameter, _day(when)))
    stored_cap = cache(lambda when: int(cap(when) * _STORED_PER_YUAN))
    for row, (when, stored) in enumerate(zip(records[records.table.key[0]], records[column], strict=True), 1):
        if stored is not None and stored > stored_cap(when):
            price = plain(Fraction(stored, _STORED_PER_YUAN))
            cause = msg("{price} is above the market's cap of {cap}", price=price, cap=plain(cap(when)))
            yield error("price-above-cap", cause, row, column)


def events(source: Source, records: Records) -> Iterator[Finding]:
    yield from _prices(source, records, "clearing_price", "price_cap")
    if not len(records):
        return
    regions: dict[tuple[str, int], set[str]] = {}
    for event in events_between(source, _day(min(records["day"])), _day(max(records["day"]))):
        regions.setdefault((event.day.isoformat(), event.hour), set()).add(event.region)
    for row, (day, hour) in enumerate(zip(records["day"], records["hour"], strict=True), 1):
        if "" in (named := regions.get((day, hour), set())) and len(named) > 1:
            cause = msg(
                "{day} {hours} has an event for the whole province and one for a region; keep only one kind",
                day=day,
                hours=hours_text([hour]),
            )
            yield error("province-and-region", cause, row, "region")


def emergency(source: Source, records: Records) -> Iterator[Finding]:
    return _prices(source, records, "clearing_price", "price_cap")


def reserve(source: Source, records: Records) -> Iterator[Finding]:
    yield from _prices(source, records, "reserve_price", "reserve_price_cap")
    if len(records):
        yield from _Rows(source, records).capacity_warnings("reserve_kw")


def awards(source: Source, records: Records) -> Iterator[Finding]:
    if not len(records):
        return
    rows = _Rows(source, records)
    bid = optional(records["bid_kw"])
    award = optional(records["award_kw"])
    average = optional(records["baseline_avg_kw"])
    maximum = optional(records["baseline_max_kw"])
    yield from rows.capacity_warnings("bid_kw")
    yield from rows.public_limit_warnings(bid, average)
    yield from rows.warn(
        "award-above-bid", "award_kw", (bid != MISSING) & (award > bid), msg("The award is above the bid")
    )
    cause = msg("Only one of the two published baseline figures is entered; ours stands in for the other")
    yield from rows.warn("half-published", "baseline_max_kw", (average == MISSING) != (maximum == MISSING), cause)
    cause = msg("The published baseline maximum is below its average")
    yield from rows.warn("maximum-below-average", "baseline_max_kw", (maximum != MISSING) & (maximum < average), cause)


def _coded(values: Iterable[str], count: int) -> tuple[list[str], np.ndarray]:
    """The distinct values, and each row's place among them."""
    values = list(values)
    place = {value: index for index, value in enumerate(dict.fromkeys(values))}
    return list(place), np.fromiter(map(place.__getitem__, values), np.intp, count)


class _Rows:
    """Works on whole columns and gives one warning for each rule, however many rows break it."""

    def __init__(self, source: Source, records: Records) -> None:
        self.source = source
        self.records = records
        numbers, self.who = _coded(records["account"], len(records))
        days, self.when = _coded(records[records.table.key[0]], len(records))
        self.accounts = [source.accounts[number] for number in numbers]
        self.days = [_day(day) for day in days]
        self.hour = np.array(records["hour"], dtype=np.intp)

    def warn(self, code: str, column: str, broken: np.ndarray, cause: Words) -> Iterator[Finding]:
        if (rows := np.flatnonzero(broken)).size:
            cause = msg("Account {account}: {cause}", account=self.records["account"][rows[0]], cause=cause)
            if len(rows) > 1:
                cause = msg("{cause} (and likewise in {count} more rows)", cause=cause, count=len(rows) - 1)
            yield warning(code, cause, int(rows[0]) + 1, column)

    def _by_account(self, value: Callable) -> np.ndarray:
        return np.array([value(account) for account in self.accounts])[self.who]

    def capacity_warnings(self, column: str) -> Iterator[Finding]:
        rules = self.source.rules(MARKET_ID)
        capacity = optional(self.records[column])
        offered = capacity > 0
        step = np.array([rules.whole("bid_step_kw", day) * KW_SCALE for day in self.days])[self.when]
        least = self._by_account(lambda account: int(account.least_kw * KW_SCALE))
        most = self._by_account(lambda account: int((account.max_kw or 0) * KW_SCALE))
        open_hours = {a.available_hours: a for a in self.accounts}
        allowed = {text: [account.is_available(hour) for hour in range(24)] for text, account in open_hours.items()}
        available = np.array([allowed[account.available_hours] for account in self.accounts])[self.who, self.hour]
        for code, broken, cause in (
            ("off-step", capacity % step != 0, msg("The capacity is not a whole number of bidding steps")),
            ("below-minimum", capacity < least, msg("The capacity is below the account's minimum response")),
            (
                "above-maximum",
                (most > 0) & (capacity > most),
                msg("The capacity is above the account's maximum response"),
            ),
            ("no-maximum", most == 0, msg("It cannot bid without a maximum response")),
            ("not-available", ~available, msg("The hour is outside the account's available hours")),
            ("not-eligible", self._barred(), msg("Its voltage, industry or closing bars the account from taking part")),
            ("signed-late", self._signed_late(), msg("Its contract was signed too late for this day (§6)")),
        ):
            yield from self.warn(code, column, offered & broken, cause)

    def _barred(self) -> np.ndarray:
        rules = self.source.rules(MARKET_ID)
        least_volts = np.array([int(rules.number("min_voltage_kv", day) * 1000) for day in self.days])[self.when]
        volts = self._by_account(
            lambda account: 10**9 if account.voltage_kv is None else int(account.voltage_kv * 1000)
        )
        closed = self._by_account(lambda account: (account.closed_on or date.max).toordinal())
        today = np.array([day.toordinal() for day in self.days])[self.when]
        return (volts < least_volts) | (closed <= today) | self._by_account(lambda account: is_barred(account.industry))

    def _signed_late(self) -> np.ndarray:
        late = np.zeros((len(self.accounts), len(self.days)), dtype=bool)
        rules = self.source.rules(MARKET_ID)
        contracts = self.source.contracts(MARKET_ID)
        days = np.array([day.toordinal() for day in self.days])
        signed_by = days - [rules.whole("contract_lead_days", day) for day in self.days]
        for index, account in enumerate(self.accounts):
            for each in contracts.by_account.get(account.account, ()):
                if each.signed_on and each.signed_on.toordinal() > signed_by.min():
                    in_force = (each.start.toordinal() <= days) & (days <= each.end.toordinal())
                    late[index] |= in_force & (each.signed_on.toordinal() > signed_by)
        return late[self.who, self.when]

    def public_limit_warnings(self, bid: np.ndarray, published: np.ndarray) -> Iterator[Finding]:
        public = self._by_account(lambda account: account.category in PUBLIC_CATEGORIES) & (bid > 0)
        broken = np.zeros(len(bid), dtype=bool)
        rules = self.source.rules(MARKET_ID)
        for when in np.unique(self.when[public]).tolist():
            day = self.days[when]
            rows = np.flatnonzero(public & (self.when == when))
            who, places = np.unique(self.who[rows], return_inverse=True)
            ours = hourly(baselines(self.source, day, [self.accounts[index].account for index in who]))
            shares = {category: bid_limit_share(rules, category, day) or 0 for category in PUBLIC_CATEGORIES}
            for row, place in zip(rows.tolist(), places.tolist(), strict=True):
                average = ours.average_kw(place, self.hour[row])
                if published[row] != MISSING:
                    average = Fraction(int(published[row]), KW_SCALE)
                share = shares[self.accounts[self.who[row]].category]
                broken[row] = average is not None and int(bid[row]) > share * average * KW_SCALE
        cause = msg("The bid is above the share of its baseline that a public account may bid (§4.4)")
        return self.warn("above-public-limit", "bid_kw", broken, cause)
