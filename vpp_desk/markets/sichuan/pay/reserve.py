"""The monthly reserve: revenue for standing by, which is cut where the holder then bid less day-ahead (§8.1)."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from vpp_desk.core.clock import first_day, last_day
from vpp_desk.core.findings import Finding, Place, warning
from vpp_desk.core.i18n import msg
from vpp_desk.core.ledger import Line, split_pool
from vpp_desk.core.money import Exact, fen
from vpp_desk.core.parties import Account, Terms
from vpp_desk.core.rules import Rules
from vpp_desk.core.source import Source
from vpp_desk.markets.common.amounts import FEN_PER_YUAN
from vpp_desk.markets.common.stored import KW_SCALE
from vpp_desk.markets.sichuan.tables import AWARDS
from vpp_desk.markets.sichuan.tables.records import Event, events_between, is_retailer, reserve_rows
from vpp_desk.markets.sichuan.words import MARKET_ID

DayHour = tuple[date, int]


class Won(NamedTuple):
    """The reserve that an account won for one hour of the day."""

    hour: int
    reserve_kw: Exact
    price: Exact


class AwardedReserve(NamedTuple):
    capacity_kw: Fraction  # 中标备用容量
    price: Fraction  # 备用容量价格


def counted_hours(won: Sequence[Won]) -> list[Won]:
    """§8.1.1: the smallest and the largest capacity are dropped, if there are three or more. Ties go by hour."""
    above_zero = [each for each in won if each.reserve_kw > 0]
    by_capacity = sorted(above_zero, key=lambda each: (each.reserve_kw, each.hour))
    if len(by_capacity) < 3:
        return by_capacity
    return by_capacity[1:-1]


def capacity_and_price(won: Sequence[Won]) -> AwardedReserve:
    """§8.1.1: the counted hours' mean capacity, and their price weighted by capacity. Both are 0 if nothing was won."""
    counted = counted_hours(won)
    if not counted:
        return AwardedReserve(capacity_kw=Fraction(0), price=Fraction(0))
    all_kw = Fraction(0)
    all_yuan = Fraction(0)
    for each in counted:
        reserve_kw = Fraction(each.reserve_kw)
        all_kw += reserve_kw
        all_yuan += reserve_kw * Fraction(each.price)
    return AwardedReserve(capacity_kw=all_kw / len(counted), price=all_yuan / all_kw)


@dataclass(frozen=True, kw_only=True)
class Holding:
    """One account's reserve for one month."""

    account: Account
    month: str
    rules: Rules
    won: Sequence[Won]
    launched: Sequence[DayHour]  # the month's events for the province or for the account's region
    bids_kw: Mapping[DayHour, Fraction]  # its day-ahead bids above 0 in those hours
    terms: Terms | None  # in force on the first of the month
    operator_is_retailer: bool

    # §8.1.1: the actual reserve

    @cached_property
    def _awarded(self) -> AwardedReserve:
        return capacity_and_price(self.won)

    @property
    def capacity_kw(self) -> Fraction:
        return self._awarded.capacity_kw

    @property
    def price(self) -> Fraction:
        return self._awarded.price

    @cached_property
    def averaged(self) -> list[DayHour]:
        """The launched hours over which its bids are averaged. A rule parameter says if an hour without one counts."""
        hour_without_bid = self.rules.text("reserve_hour_without_bid", first_day(self.month))
        if hour_without_bid == "skipped" and self.bids_kw:
            return [when for when in self.launched if when in self.bids_kw]
        if hour_without_bid == "unavailable":
            return [
                (day, hour)
                for day, hour in self.launched
                if (day, hour) in self.bids_kw or self.account.is_available(hour)
            ]
        return list(self.launched)

    @cached_property
    def all_bids_kw(self) -> Fraction:
        return sum(self.bids_kw.values(), Fraction(0))

    @cached_property
    def mean_bid_kw(self) -> Fraction | None:
        """None if there is no hour to average over."""
        if not self.averaged:
            return None
        return self.all_bids_kw / len(self.averaged)

    @property
    def actual_kw(self) -> Fraction:
        """实际削峰备用容量: the award, or the mean day-ahead bid if response was launched and that is less."""
        if self.mean_bid_kw is None:
            return self.capacity_kw
        return min(self.capacity_kw, self.mean_bid_kw)

    # §8.1.2: revenue and assessment

    @property
    def is_void(self) -> bool:
        """An account that is closed or transferred by the month's end has neither revenue nor assessment."""
        closed_on = self.account.closed_on
        return closed_on is not None and closed_on <= last_day(self.month)

    @cached_property
    def revenue_fen(self) -> int:
        if self.is_void:
            return 0
        return fen(self.actual_kw * self.price)

    @cached_property
    def missed_days(self) -> list[date]:
        """The days on which response was launched and it bid in none of the hours."""
        launched_days = {day for day, _ in self.launched}
        bid_days = {day for day, _ in self.bids_kw}
        return sorted(launched_days - bid_days)

    @property
    def allowed_missed_days(self) -> int:
        """The most days that it may miss without being assessed."""
        return self.rules.whole("reserve_missed_days", first_day(self.month)) - 1

    @property
    def is_assessed(self) -> bool:
        return not self.is_void and len(self.missed_days) > self.allowed_missed_days

    @property
    def assessment_multiple(self) -> Fraction:
        return self.rules.number("reserve_assessment_multiple", first_day(self.month))

    @cached_property
    def assessment_fen(self) -> int:
        if not self.is_assessed:
            return 0
        return fen(self.capacity_kw * self.assessment_multiple * self.price)

    # §8.1.2: the operator's shares and the member's amounts

    @property
    def sharing_terms(self) -> Terms | None:
        """The terms under which the operator shares. A retailer has no share, nor has anyone in a direct account."""
        if self.terms is None or self.terms.package == "direct" or self.operator_is_retailer:
            return None
        return self.terms

    @property
    def operator_revenue_share(self) -> Fraction:
        """γ"""
        terms = self.sharing_terms
        return terms.operator_reserve if terms else Fraction(0)

    @property
    def operator_assessment_share(self) -> Fraction:
        """λ"""
        terms = self.sharing_terms
        return terms.operator_reserve_charge if terms else Fraction(0)

    @property
    def member_fee_fen(self) -> int:
        revenue_yuan = Fraction(self.revenue_fen, FEN_PER_YUAN)
        return fen(revenue_yuan * (1 - self.operator_revenue_share))

    @property
    def member_assessment_fen(self) -> int:
        assessment_yuan = Fraction(self.assessment_fen, FEN_PER_YUAN)
        return fen(assessment_yuan * (1 - self.operator_assessment_share))

    def lines(self) -> list[Line]:
        """The member's lines, and the operator's with the rest."""
        number = self.account.account
        return [
            *split_pool(self.month, "reserve_fee", self.revenue_fen, {number: self.member_fee_fen}),
            *split_pool(self.month, "reserve_assessment", -self.assessment_fen, {number: -self.member_assessment_fen}),
        ]


def holdings(source: Source, month: str) -> dict[str, Holding]:
    """By account, in order, for those that won reserve in any hour."""
    first = first_day(month)
    last = last_day(month)
    won: dict[str, list[Won]] = defaultdict(list)
    for row in reserve_rows(source, first, last):
        if row.reserve_kw > 0:
            won[row.account].append(Won(row.hour, row.reserve_kw, row.reserve_price))
    if not won:
        return {}
    events = events_between(source, first, last)
    regions = {source.accounts[number].region for number in won}
    launched_by_region = {region: _launched_hours(events, region) for region in regions}
    bids_kw = _day_ahead_bids_kw(source, events, holders=won.keys())
    contracts = source.contracts(MARKET_ID)
    operator_is_retailer = is_retailer(source)
    by_account = {}
    for number in sorted(won):
        account = source.accounts[number]
        contract = contracts.on(number, first)
        launched = launched_by_region[account.region]
        own_bids_kw = bids_kw[number]
        by_account[number] = Holding(
            account=account,
            month=month,
            rules=source.rules(MARKET_ID),
            won=won[number],
            launched=launched,
            bids_kw={when: own_bids_kw[when] for when in launched if when in own_bids_kw},
            terms=contract.terms if contract else None,
            operator_is_retailer=operator_is_retailer,
        )
    return by_account


def _launched_hours(events: Sequence[Event], region: str | None) -> list[DayHour]:
    """Every event that covers the region counts, whether or not its gap was cancelled or its day is settled."""
    return sorted({(event.day, event.hour) for event in events if event.covers(region)})


def _day_ahead_bids_kw(
    source: Source, events: Sequence[Event], holders: Collection[str]
) -> dict[str, dict[DayHour, Fraction]]:
    """Each holder's bids above 0 on the days of these events, whether or not they won."""
    bids_kw: dict[str, dict[DayHour, Fraction]] = {account: {} for account in holders}
    for day in sorted({event.day for event in events}):
        records = source.read(AWARDS, day, day, only=("hour", "account", "bid_kw"))
        # Making a fraction is slow, and many bids are of the same size.
        in_kw = {stored: Fraction(stored, KW_SCALE) for stored in set(records["bid_kw"]) if stored}
        for hour, account, stored in zip(records["hour"], records["account"], records["bid_kw"], strict=True):
            if stored and account in bids_kw:
                bids_kw[account][day, hour] = in_kw[stored]
    return bids_kw


def reserve_warnings(source: Source, held: Mapping[str, Holding]) -> Iterator[Finding]:
    if held and source.operator is None:
        cause = msg("The operator's kind is not entered; reserve revenue is shared as for a virtual power plant")
        yield warning("no-operator", cause, place=Place("settings", "operator"))
    for number, holding in held.items():
        place = Place("members", account=number)
        if holding.is_void:
            cause = msg(
                "{account} was closed or transferred on {day}, so its reserve for {month} earns nothing",
                account=number,
                day=holding.account.closed_on,
                month=holding.month,
            )
            yield warning("reserve-void", cause, place=place)
        elif holding.terms is None:
            cause = msg(
                "{account} had no contract on {day}, so it keeps all of its reserve revenue and bears all of its "
                "assessment",
                account=number,
                day=first_day(holding.month),
            )
            yield warning("reserve-without-contract", cause, place=place)
