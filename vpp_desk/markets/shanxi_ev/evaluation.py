"""One day: its slots, and each station's bill and dividend (§2.3.2, §2.4)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from vpp_desk.core.curves import LOAD_SCALE, MISSING
from vpp_desk.core.findings import Place
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.ledger import Line, Unsettled, split_pool
from vpp_desk.core.money import Exact, fen, scaled
from vpp_desk.core.parties import Terms
from vpp_desk.markets.common.contracts import contract_cause
from vpp_desk.markets.common.formatting import slots_text
from vpp_desk.markets.common.stored import KW_SCALE, PRICE_SCALE
from vpp_desk.markets.shanxi_ev.baseline import History
from vpp_desk.markets.shanxi_ev.slots import LONG, Divide, Part, Slot, Station, Stations, Trade, trusted
from vpp_desk.markets.shanxi_ev.tables import SUPPLY
from vpp_desk.markets.shanxi_ev.terms import DIVIDEND, MARKET_ID

_DOUBT_PLACES = 15
_NOTHING = Part(Fraction(), Fraction(), Fraction())


def margin_yuan_per_kwh(terms: Terms, divide: Divide = Fraction) -> Any:
    price, network = (divide(*(each or 0).as_integer_ratio()) for each in (terms.price, terms.network_price))
    return (price - network) / 1000


def _near_half_fen(amount_yuan: Decimal) -> bool:
    return scaled(amount_yuan, 2 + _DOUBT_PLACES) % 10**_DOUBT_PLACES == 10**_DOUBT_PLACES // 2


def _priced(energy_kwh: Exact, price: Fraction | int) -> Fraction:
    numerator, denominator = energy_kwh.as_integer_ratio()
    return Fraction(numerator * price.numerator, denominator * price.denominator * 1000)


class Bill(NamedTuple):
    """What a station's energy comes to under its contract, unrounded."""

    part: Part
    terms: Terms
    dividend_yuan: Any
    passed_on_yuan: Any

    @property
    def charge_yuan(self) -> Fraction:
        return _priced(self.part.added_kwh, self.terms.price or 0)

    @property
    def network_yuan(self) -> Fraction:
        return _priced(self.part.added_kwh, self.terms.network_price or 0)


class StationDay(NamedTuple):
    bill: Bill
    pool_fen: int
    member_fen: int


def _dividends(part: Part, terms: Terms, divide: Divide) -> tuple[Any, Any]:
    """The station's dividend, and what is passed on: never a loss."""
    dividend_yuan = part.added_kwh * margin_yuan_per_kwh(terms, divide) - part.cost_yuan
    return dividend_yuan, max(dividend_yuan, 0) * divide(*terms.member_gain.as_integer_ratio())


def exact_day(held: Sequence[tuple[Slot, Station]], terms: Terms) -> StationDay:
    parts = [slot.part(station, Fraction) for slot, station in held if slot.pays]
    part = Part(*map(sum, zip(_NOTHING, *parts, strict=True)))
    dividends = _dividends(part, terms, Fraction)
    return StationDay(Bill(part, terms, *dividends), *map(fen, dividends))


def _long_day(part: Part, terms: Terms) -> StationDay | None:
    """None if an amount lies too near half a fen for long decimals to decide."""
    dividend_yuan, passed_on_yuan = map(trusted, _dividends(part, terms, LONG.divide))
    if _near_half_fen(dividend_yuan) or _near_half_fen(passed_on_yuan):
        return None
    bill = Bill(Part(*map(trusted, part)), terms, dividend_yuan, passed_on_yuan)
    return StationDay(bill, fen(dividend_yuan), fen(passed_on_yuan))


class EventDay:
    """Its arrays have a row for each of `accounts` and a column for each of `slots`."""

    def __init__(self, history: History, day: date, supply: Sequence[tuple]) -> None:
        """`supply` is the generators' stored rows, without their day."""
        self.history = history
        self.day = day
        times, accounts, planned = (list(compress(column, history.plans[day][-1])) for column in history.plans[day])
        self.accounts = sorted(set(accounts))
        indexes = sorted(set(times))
        self.rows = {account: row for row, account in enumerate(self.accounts)}
        self.samples = history.samples(day, self.accounts)
        self.planned = np.zeros((len(self.accounts), len(indexes)), dtype=np.int64)
        self.planned[[self.rows[each] for each in accounts], np.searchsorted(indexes, times)] = planned
        self._find_load(indexes)
        self.slots = self._slots(indexes, supply)
        contracts = history.source.contracts(MARKET_ID)
        self.contracts = {account: contracts.on(account, day) for account in self.accounts}
        with localcontext(LONG):
            self.stations = dict(self._station_days())

    def _find_load(self, indexes: list[int]) -> None:
        points, fitted = (
            each[:, 0, indexes] for each in self.history.source.fitted_load(MARKET_ID, self.accounts, [self.day])
        )
        self.has_load = points != MISSING
        self._fitted = fitted
        finer = KW_SCALE // LOAD_SCALE
        self.load = np.where(self.has_load, points, 0) * finer
        self.baseline_sum = self.samples.sums[:, indexes] * finer
        self.fitted_points = int(fitted[self.planned > 0].sum())

    def _slots(self, indexes: list[int], supply: Sequence[tuple]) -> list[Slot]:
        trades = defaultdict(list)
        slots = []
        for index, generator, traded, price in supply:
            if traded:
                trades[index].append(Trade(generator, Fraction(traded, KW_SCALE), Fraction(price, PRICE_SCALE)))
        pass_mark = self.history.rules.number("valid_pct", self.day) / 100
        for column, index in enumerate(indexes):
            rows = np.flatnonzero(self.planned[:, column])
            planned, load, baseline_sum, has_load = (
                each[rows, column] for each in (self.planned, self.load, self.baseline_sum, self.has_load)
            )
            stations = Stations(planned, load, baseline_sum, self.samples.counts[rows], has_load)
            slots.append(Slot(index, stations, trades[index], pass_mark))
        return slots

    def _station_days(self) -> Iterator[tuple[str, StationDay]]:
        """In long decimals; and again in fractions for a station whose fen those cannot decide."""
        sums = np.full((len(_NOTHING), len(self.accounts)), Decimal(), dtype=object)
        for column, slot in enumerate(self.slots):
            if slot.pays:
                sums[:, np.flatnonzero(self.planned[:, column])] += slot.parts(LONG.divide)
        for (account, contract), summed in zip(self.contracts.items(), sums.T.tolist(), strict=True):
            if contract and contract.terms.price is not None and contract.terms.network_price is not None:
                yield account, _long_day(Part(*summed), contract.terms) or exact_day(self.held(account), contract.terms)

    def held(self, account: str) -> list[tuple[Slot, Station]]:
        """The slots in which it has a planned increase."""
        if (row := self.rows.get(account)) is None:
            return []
        samples = int(self.samples.counts[row])
        figures = (
            each[row].tolist() for each in (self.planned, self.load, self.has_load, self.baseline_sum, self._fitted)
        )
        return [
            (slot, Station(account, planned, load if has_load else None, baseline_sum, samples, fitted))
            for slot, planned, load, has_load, baseline_sum, fitted in zip(self.slots, *figures, strict=True)
            if planned
        ]

    def lines(self) -> list[Line]:
        """Of the slots and stations that can be worked out, which on a settled day are all."""
        members = {account: each.member_fen for account, each in self.stations.items()}
        return split_pool(self.day.isoformat(), DIVIDEND, self.pool_fen, members)

    @property
    def pool_fen(self) -> int:
        return sum(each.pool_fen for each in self.stations.values())

    def causes(self) -> Iterator[Unsettled]:
        """Everything that keeps the day from being settled."""
        iso = self.day.isoformat()
        if unsupplied := [slot.index for slot in self.slots if not slot.trades]:
            words = msg("No generator's trade has been entered for {times}", times=slots_text(unsupplied))
            yield Unsettled(iso, "", words, Place("bids", SUPPLY.name, self.day))
        gaps = (self.planned > 0) & ~self.has_load
        for row, (account, has_gap) in enumerate(zip(self.accounts, gaps.any(axis=1).tolist(), strict=True)):
            if cause := contract_cause(self.contracts[account], account, self.day):
                yield cause
            for lack, place in self._lacks(row, account, has_gap):
                yield Unsettled(iso, account, lack, place)

    def _lacks(self, row: int, account: str, has_gap: bool) -> Iterator[tuple[Words, Place]]:
        contract = self.contracts[account]
        load_page = Place("load", day=self.day, account=account)
        if contract and contract.terms.network_price is None:
            yield msg("The contract in force has no network charges"), Place("members", "contracts", self.day, account)
        if has_gap:
            gaps = [slot.index for slot, station in self.held(account) if station.load is None]
            yield msg("Load is missing in {hours}", hours=slots_text(gaps)), load_page
        if not self.samples.counts[row]:
            yield self.history.why_none(self.day, int(self.samples.found[row])), load_page


def shown_part(slot: Slot, station: Station | None) -> Part:
    """A station's part of a slot, or all stations' together, for showing; zeros where the slot pays nothing."""
    if not slot.pays:
        return Part(Decimal(), Decimal(), Decimal())
    with localcontext(LONG):
        return Part(*map(trusted, slot.part(station, LONG.divide) if station else slot.pooled(LONG.divide)))
