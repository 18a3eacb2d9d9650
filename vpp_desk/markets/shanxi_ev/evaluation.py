"""One day: its slots, and each station's bill and dividend (§2.3.2, §2.4)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import localcontext
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from vpp_desk.core.curves import LOAD_SCALE, MISSING
from vpp_desk.core.findings import Place
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.ledger import Line, Unsettled, split_pool
from vpp_desk.core.money import fen, scaled
from vpp_desk.core.parties import Terms
from vpp_desk.markets.event_days import KW_SCALE, PRICE_SCALE, contract_cause, slots_text
from vpp_desk.markets.shanxi_ev.baseline import History
from vpp_desk.markets.shanxi_ev.slots import LONG, Divide, Part, Slot, Station, Trade, trusted
from vpp_desk.markets.shanxi_ev.tables import SUPPLY
from vpp_desk.markets.shanxi_ev.terms import DIVIDEND, MARKET_ID

_DOUBT_PLACES = 15


def margin_yuan_per_kwh(terms: Terms) -> Fraction:
    return Fraction((terms.price or 0) - (terms.network_price or 0), 1000)


def _near_half_fen(amount_yuan: Fraction) -> bool:
    return scaled(amount_yuan, 2 + _DOUBT_PLACES) % 10**_DOUBT_PLACES == 10**_DOUBT_PLACES // 2


@dataclass(frozen=True)
class Bill:
    """What a station's energy comes to under its contract, unrounded."""

    part: Part
    terms: Terms

    @property
    def charge_yuan(self) -> Fraction:
        return self.part.added_kwh * self.terms.price / 1000

    @property
    def network_yuan(self) -> Fraction:
        return self.part.added_kwh * self.terms.network_price / 1000

    @cached_property
    def dividend_yuan(self) -> Fraction:
        return self.part.added_kwh * margin_yuan_per_kwh(self.terms) - self.part.cost_yuan

    @cached_property
    def passed_on_yuan(self) -> Fraction:
        """A loss is not passed on."""
        return self.dividend_yuan * self.terms.member_gain if self.dividend_yuan.numerator > 0 else Fraction()


class StationDay(NamedTuple):
    bill: Bill
    pool_fen: int
    member_fen: int


def _summed(held: Sequence[tuple[Slot, Station]], divide: Divide) -> list:
    parts = [slot.part(station, divide) for slot, station in held if slot.pays]
    return [sum(values) for values in zip(*parts, strict=True)] or [divide(0, 1)] * 3


def station_day(held: Sequence[tuple[Slot, Station]], terms: Terms) -> StationDay:
    """In long decimals; and again in fractions if an amount lies too near half a fen for those to decide."""
    with localcontext(LONG):
        bill = Bill(Part(*map(trusted, _summed(held, LONG.divide))), terms)
    if _near_half_fen(bill.dividend_yuan) or _near_half_fen(bill.passed_on_yuan):
        bill = Bill(Part(*_summed(held, Fraction)), terms)
    return StationDay(bill, fen(bill.dividend_yuan), fen(bill.passed_on_yuan))


class EventDay:
    def __init__(self, history: History, day: date, plans: Sequence[tuple], supply: Sequence[tuple]) -> None:
        """`plans` are stored rows with an increase above 0, and `supply` the generators', both without their day."""
        self.history, self.day = history, day
        self.accounts = sorted({account for _, account, _ in plans})
        self.rows = {account: row for row, account in enumerate(self.accounts)}
        self.samples = history.samples(day, self.accounts)
        self.slots = self._slots(plans, supply)
        self.held: dict[str, list[tuple[Slot, Station]]] = defaultdict(list)
        for slot in self.slots:
            for station in slot.stations:
                self.held[station.account].append((slot, station))
        contracts = history.source.contracts(MARKET_ID)
        self.contracts = {account: contracts.on(account, day) for account in self.accounts}
        self.stations = {
            account: station_day(self.held[account], contract.terms)
            for account, contract in self.contracts.items()
            if contract and contract.terms.price is not None and contract.terms.network_price is not None
        }

    def _slots(self, plans: Sequence[tuple], supply: Sequence[tuple]) -> list[Slot]:
        points, fitted = self.history.source.fitted_load(MARKET_ID, self.accounts, [self.day])
        loads, marks, sums = points[:, 0].tolist(), fitted[:, 0].tolist(), self.samples.sums.tolist()
        counts = self.samples.counts.tolist()
        stations, trades, finer = defaultdict(list), defaultdict(list), KW_SCALE // LOAD_SCALE
        for slot, account, planned in plans:
            row = self.rows[account]
            load = None if loads[row][slot] == MISSING else loads[row][slot] * finer
            stations[slot].append(
                Station(account, planned, load, sums[row][slot] * finer, counts[row], marks[row][slot])
            )
        for slot, generator, traded, price in supply:
            if traded:
                trades[slot].append(Trade(generator, Fraction(traded, KW_SCALE), Fraction(price, PRICE_SCALE)))
        pass_mark = self.history.rules.number("valid_pct", self.day) / 100
        return [Slot(slot, stations[slot], trades[slot], pass_mark) for slot in sorted(stations)]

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
        for row, account in enumerate(self.accounts):
            if cause := contract_cause(self.contracts[account], account, self.day):
                yield cause
            for lack, place in self._lacks(row, account):
                yield Unsettled(iso, account, lack, place)

    def _lacks(self, row: int, account: str) -> Iterator[tuple[Words, Place]]:
        contract, load_page = self.contracts[account], Place("load", day=self.day, account=account)
        if contract and contract.terms.network_price is None:
            yield msg("The contract in force has no network charges"), Place("members", "contracts", self.day, account)
        if gaps := [slot.index for slot, station in self.held[account] if station.load is None]:
            yield msg("Load is missing in {hours}", hours=slots_text(gaps)), load_page
        if not self.samples.counts[row]:
            yield self.history.why_none(self.day, int(self.samples.found[row])), load_page


def shown_part(slot: Slot, station: Station | None) -> Part:
    """A station's part of a slot, or all stations' together, for showing; zeros where the slot pays nothing."""
    if not slot.pays:
        return Part(Fraction(), Fraction(), Fraction())
    with localcontext(LONG):
        return Part(*map(trusted, slot.part(station, LONG.divide) if station else slot.pooled(LONG.divide)))
