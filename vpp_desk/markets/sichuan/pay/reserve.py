"""The monthly reserve: revenue for standing by, cut where the holder then bid less day-ahead (§8.1)."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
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
from vpp_desk.markets.common.stored import KW_SCALE
from vpp_desk.markets.sichuan.tables import AWARDS, RESERVE
from vpp_desk.markets.sichuan.tables.rows import events_between, is_retailer
from vpp_desk.markets.sichuan.words import MARKET_ID


class Won(NamedTuple):
    """The reserve that an account won for one hour of the day."""

    hour: int
    reserve_kw: Exact
    price: Exact


def counted_hours(won: Sequence[Won]) -> list[Won]:
    """Without the smallest and the largest, if there are three or more."""
    ordered = sorted((each for each in won if each[1] > 0), key=lambda each: (each[1], each[0]))
    return ordered[1:-1] if len(ordered) >= 3 else ordered


def capacity_and_price(won: Sequence[Won]) -> tuple[Fraction, Fraction]:
    """The mean capacity of the counted hours and their capacity-weighted price; zeros if nothing was won."""
    counted = [(Fraction(kw), Fraction(price)) for _, kw, price in counted_hours(won)]
    if not counted:
        return Fraction(0), Fraction(0)
    all_kw = sum((kw for kw, _ in counted), Fraction(0))
    return all_kw / len(counted), sum(kw * price for kw, price in counted) / all_kw


@dataclass(frozen=True)
class Holding:
    """One account's reserve for one month."""

    account: Account
    month: str
    rules: Rules
    won: Sequence[Won]
    launched: Sequence[tuple[date, int]]  # the month's events for the province or its region
    bids_kw: Mapping[tuple[date, int], Fraction]  # above 0
    terms: Terms | None  # in force on the first of the month
    operator_shares: bool  # a retailer has no share in the reserve

    @cached_property
    def _capacity_and_price(self) -> tuple[Fraction, Fraction]:
        return capacity_and_price(self.won)

    @property
    def capacity_kw(self) -> Fraction:
        return self._capacity_and_price[0]

    @property
    def price(self) -> Fraction:
        return self._capacity_and_price[1]

    @property
    def is_void(self) -> bool:
        """Closed or transferred by the month's end."""
        return self.account.closed_on is not None and self.account.closed_on <= last_day(self.month)

    @cached_property
    def averaged(self) -> list[tuple[date, int]]:
        """The launched hours over which its bids are averaged."""
        reading = self.rules.text("reserve_hour_without_bid", first_day(self.month))
        if reading == "skipped" and self.bids_kw:
            return [when for when in self.launched if when in self.bids_kw]
        if reading == "unavailable":
            return [when for when in self.launched if when in self.bids_kw or self.account.is_available(when[1])]
        return list(self.launched)

    @cached_property
    def mean_bid_kw(self) -> Fraction | None:
        return sum(self.bids_kw.values(), Fraction(0)) / len(self.averaged) if self.averaged else None

    @property
    def actual_kw(self) -> Fraction:
        return self.capacity_kw if self.mean_bid_kw is None else min(self.capacity_kw, self.mean_bid_kw)

    @cached_property
    def missed_days(self) -> list[date]:
        """Days with launched hours on which it bid in none."""
        return sorted({day for day, _ in self.launched} - {day for day, _ in self.bids_kw})

    @property
    def allowed_missed_days(self) -> int:
        return self.rules.whole("reserve_missed_days", first_day(self.month)) - 1

    @property
    def assessment_multiple(self) -> Fraction:
        return self.rules.number("reserve_assessment_multiple", first_day(self.month))

    @property
    def is_assessed(self) -> bool:
        return not self.is_void and len(self.missed_days) > self.allowed_missed_days

    @cached_property
    def revenue_fen(self) -> int:
        return 0 if self.is_void else fen(self.actual_kw * self.price)

    @cached_property
    def assessment_fen(self) -> int:
        return fen(self.capacity_kw * self.assessment_multiple * self.price) if self.is_assessed else 0

    @property
    def shares(self) -> tuple[Fraction, Fraction]:
        """The operator's: γ of the revenue and λ of the assessment."""
        if self.terms is None or self.terms.package == "direct" or not self.operator_shares:
            return Fraction(0), Fraction(0)
        return self.terms.operator_reserve, self.terms.operator_reserve_charge

    @property
    def member_fee_fen(self) -> int:
        return fen(Fraction(self.revenue_fen, 100) * (1 - self.shares[0]))

    @property
    def member_assessment_fen(self) -> int:
        return fen(Fraction(self.assessment_fen, 100) * (1 - self.shares[1]))

    def lines(self) -> list[Line]:
        number = self.account.account
        return [
            *split_pool(self.month, "reserve_fee", self.revenue_fen, {number: self.member_fee_fen}),
            *split_pool(self.month, "reserve_assessment", -self.assessment_fen, {number: -self.member_assessment_fen}),
        ]


def holdings(source: Source, month: str) -> dict[str, Holding]:
    """By account, for those that won reserve in any hour."""
    first = first_day(month)
    last = last_day(month)
    won: dict[str, list[Won]] = defaultdict(list)
    for row in source.rows(RESERVE, first, last):
        if row["reserve_kw"] > 0:
            won[row["account"]].append(Won(row["hour"], row["reserve_kw"], row["reserve_price"]))
    if not won:
        return {}
    events = events_between(source, first, last)
    contracts = source.contracts(MARKET_ID)
    rules = source.rules(MARKET_ID)
    bids = _bids(source, sorted({event.day for event in events}), set(won))
    regions = {source.accounts[number].region for number in won}
    launched = {region: sorted({(e.day, e.hour) for e in events if e.covers(region)}) for region in regions}
    found = {}
    for number in sorted(won):
        account = source.accounts[number]
        contract = contracts.on(number, first)
        own = bids[number]
        hours = launched[account.region]
        found[number] = Holding(
            account,
            month,
            rules,
            won[number],
            hours,
            {when: own[when] for when in hours if when in own},
            contract.terms if contract else None,
            not is_retailer(source),
        )
    return found


def _bids(source: Source, days: Sequence[date], holders: set[str]) -> dict[str, dict[tuple[date, int], Fraction]]:
    bids: dict[str, dict[tuple[date, int], Fraction]] = defaultdict(dict)
    for day in days:
        records = source.read(AWARDS, day, day, only=("hour", "account", "bid_kw"))
        in_kw = {stored: Fraction(stored, KW_SCALE) for stored in set(records["bid_kw"]) if stored}
        for hour, account, stored in zip(records["hour"], records["account"], records["bid_kw"], strict=True):
            if stored and account in holders:
                bids[account][day, hour] = in_kw[stored]
    return bids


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
