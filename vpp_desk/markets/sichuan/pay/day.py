"""One day of day-ahead settlement, for all its awards at once (§8.2)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import lcm

import numpy as np

from vpp_desk.core.clock import hours_text
from vpp_desk.core.findings import Place
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.ledger import OPERATOR_PARTY, Line, Unsettled
from vpp_desk.core.money import fen
from vpp_desk.core.parties import Terms
from vpp_desk.core.source import Source
from vpp_desk.markets.common.amounts import ByRow, amounts_fen, rounded_products
from vpp_desk.markets.common.arrays import or_zero, sums_by, times, total
from vpp_desk.markets.common.stored import KW_SCALE
from vpp_desk.markets.sichuan.baseline.meter import Meter
from vpp_desk.markets.sichuan.pay.awards import Awards
from vpp_desk.markets.sichuan.pay.measuring import measure
from vpp_desk.markets.sichuan.pay.rates import Rates
from vpp_desk.markets.sichuan.tables import AWARDS, EVENTS
from vpp_desk.markets.sichuan.tables.rows import Event
from vpp_desk.markets.sichuan.words import MARKET_ID, PUBLIC_CATEGORIES

NO_EVENT = -1


@dataclass(frozen=True)
class PoolEvent:
    """The pooled accounts of one event, together."""

    event: Event
    rows: np.ndarray
    award_kw: Fraction
    effective_kw: Fraction
    excused_kw: Fraction
    assessed_kw: Fraction
    fee_fen: int
    assessment_fen: int


@dataclass(frozen=True)
class Sharing:
    """One apportionment of the pool's assessment: the day's, or an event's. Arrays are by account."""

    event: Event | None
    pool_fen: int  # G
    all_pre_fen: int  # ΣH
    pre_fen: np.ndarray  # H
    borne_fen: np.ndarray


class DayAhead:
    """Arrays are by row of the awards unless said otherwise; power is in `1 ÷ per_kw` kW, and charges are positive.

    A row that lacks something is not `complete`: it has no amounts, stays out of the pool and holds up the day.
    """

    def __init__(self, meter: Meter, awards: Awards, events: Sequence[Event]) -> None:
        source = meter.source
        self.day = awards.day
        self.awards = awards
        self.events = events
        self.rates = rates = Rates.of(source.rules(MARKET_ID), self.day)
        shares = lcm(rates.full_pay_limit.denominator, rates.pass_mark.denominator)
        self.measures = measure(meter, awards, shares * rates.over_delivery_rate.denominator)
        self.per_kw = self.measures.per_kw
        self._find_parties(source)
        self._count_capacity()
        self._price()
        self.pool = [self._pool(index) for index in np.flatnonzero(np.bincount(self.event[self.pooled])).tolist()]
        by_event = [(each.event, [each]) for each in self.pool]
        self.sharings = [
            self._share(*part) for part in (by_event if rates.apportioned_by_hour else [(None, self.pool)])
        ]

    def _find_parties(self, source: Source) -> None:
        awards = self.awards
        contracts = source.contracts(MARKET_ID)
        accounts = [source.accounts[account] for account in awards.accounts]
        in_force = [contracts.on(account, self.day) for account in awards.accounts]
        self.terms: list[Terms | None] = [contract.terms if contract else None for contract in in_force]  # by account
        # Accounts share few sets of terms, each one object, so whatever follows from them is worked out once for each.
        distinct = {id(terms): terms for terms in self.terms}
        place = {key: index for index, key in enumerate(distinct)}
        self._packages, self._package = list(distinct.values()), np.array([place[id(terms)] for terms in self.terms])
        package = self._package[awards.who]
        self.has_terms = np.array([bool(terms and not terms.lacks_price) for terms in self._packages])[package]
        self.direct = np.array([bool(terms and terms.package == "direct") for terms in self._packages])[package]
        self.public = np.array([account.category in PUBLIC_CATEGORIES for account in accounts])[awards.who]
        regions = np.array([account.region for account in accounts], dtype=object)
        self.event = np.full(len(awards), NO_EVENT, dtype=np.int16)
        for index, event in enumerate(self.events):
            covered = (regions == event.region)[awards.who] if event.region else True
            self.event[(awards.hour == event.hour) & covered] = index
        # The extra last entry is what NO_EVENT looks up.
        self.has_price = np.array([*(event.price is not None for event in self.events), False])[self.event]
        self.cancelled = np.array([*(event.cancelled for event in self.events), False])[self.event]
        self.complete = self.measures.known & self.has_price & self.has_terms
        self.pooled = self.complete & ~self.direct

    def _count_capacity(self) -> None:
        rates = self.rates
        response = self.measures.response
        valid = self.measures.valid
        per_stored = self.per_kw // KW_SCALE
        rate = rates.over_delivery_rate
        self.award = times(self.awards.award, per_stored)
        limit = times(self.awards.award, int(per_stored * rates.full_pay_limit))
        pass_mark = times(self.awards.award, int(per_stored * rates.pass_mark))
        certified = times(or_zero(self.awards.certified), per_stored)
        over = np.where(valid, np.maximum(response - limit, 0), 0)
        counted_over = np.where(self.public, 0, over // rate.denominator * rate.numerator)
        self.effective = np.where(valid, response - over + counted_over, 0)
        self.shortfall = np.maximum(pass_mark - self.effective, 0)
        self.excused = np.where(self.public | self.cancelled, self.shortfall, np.minimum(self.shortfall, certified))
        self.excess = np.where(self.public, np.maximum(over - certified, 0), 0)

    def _price(self) -> None:
        prices = [*(event.price or Fraction(0) for event in self.events), Fraction(0)]
        package = self._package[self.awards.who]
        packages = self._packages
        pairs, self._pair = np.unique(package * len(prices) + self.event % len(prices), return_inverse=True)
        self._member_prices = [
            terms.member_price(price) if terms and not terms.lacks_price else Fraction(0)
            for terms, price in ((packages[pair // len(prices)], prices[pair % len(prices)]) for pair in pairs.tolist())
        ]
        self.fee_fen = self.at_member_price(self.effective)
        self.excess_fen = self._fen(self.excess, [price * self.rates.excess_multiple for price in prices], self.event)
        assessment_prices = [price * self.rates.assessment_multiple for price in prices]
        self.pre_fen = self._fen(self.shortfall - self.excused, assessment_prices, self.event)

    def _fen(self, power: np.ndarray, prices: Sequence[Fraction], chosen: np.ndarray) -> np.ndarray:
        return amounts_fen(np.where(self.complete, power, 0), ByRow(prices, chosen), per_unit=self.per_kw)

    def at_member_price(self, power: np.ndarray) -> np.ndarray:
        return self._fen(power, self._member_prices, self._pair)

    def member_price(self, row: int) -> Fraction | None:
        return self._member_prices[self._pair[row]] if self.has_terms[row] and self.has_price[row] else None

    def by_account(self, values: np.ndarray) -> np.ndarray:
        return sums_by(self.awards.who, values, len(self.awards.accounts))

    def total_kw(self, power: np.ndarray, rows: np.ndarray) -> Fraction:
        return Fraction(total(power[rows]), self.per_kw)

    def _pool(self, index: int) -> PoolEvent:
        event = self.events[index]
        rows = np.flatnonzero(self.pooled & (self.event == index))
        award, effective, excused = (self.total_kw(power, rows) for power in (self.award, self.effective, self.excused))
        assessed = max(self.rates.pass_mark * award - effective - excused, Fraction(0))
        price = event.price or 0
        assessment_fen = fen(assessed * self.rates.assessment_multiple * price)
        return PoolEvent(event, rows, award, effective, excused, assessed, fen(effective * price), assessment_fen)

    def _share(self, event: Event | None, parts: Sequence[PoolEvent]) -> Sharing:
        counted = np.zeros(len(self.awards), dtype=bool)
        for part in parts:
            counted[part.rows] = True
        pre_fen = self.by_account(self.pre_fen * counted)
        pool_fen = sum(part.assessment_fen for part in parts)
        all_pre_fen = total(pre_fen)
        passed_on = Fraction(pool_fen, all_pre_fen) if all_pre_fen else Fraction(0)
        shares = [passed_on * (terms.member_charge if terms else 0) for terms in self._packages]
        return Sharing(event, pool_fen, all_pre_fen, pre_fen, rounded_products(pre_fen, ByRow(shares, self._package)))

    def assessments_fen(self) -> np.ndarray:
        """By account: its share of the pool's, or all of its own if it trades directly."""
        return sum((sharing.borne_fen for sharing in self.sharings), self.by_account(self.pre_fen * self.direct))

    def lines(self) -> list[Line]:
        """One for each party and item that has an amount, by item."""
        day = self.day.isoformat()
        parties = [*self.awards.accounts, OPERATOR_PARTY]
        fee_left = sum(each.fee_fen for each in self.pool) - total(self.fee_fen[self.pooled])
        assessment_left = sum(total(sharing.borne_fen) - sharing.pool_fen for sharing in self.sharings)
        amounts = {
            "assessment": [*(-self.assessments_fen()).tolist(), assessment_left],
            "excess_charge": [*(-self.by_account(self.excess_fen)).tolist(), 0],
            "response_fee": [*self.by_account(self.fee_fen).tolist(), fee_left],
        }
        return [
            Line(party, day, item, amount_fen)
            for item, by_party in amounts.items()
            for party, amount_fen in zip(parties, by_party, strict=True)
            if amount_fen
        ]

    def lacking(self) -> Iterator[Unsettled]:
        """Every cause that keeps the day from being settled."""
        if self.complete.all():
            return
        day = self.day
        measures = self.measures
        for index in np.unique(self.event[(self.event != NO_EVENT) & ~self.has_price]).tolist():
            event = self.events[index]
            cause = msg("No clearing price for {hours}, {area}", hours=hours_text([event.hour]), area=event.area)
            yield Unsettled(day.isoformat(), "", cause, Place("bids", EVENTS.name, day))
        no_baseline = ~measures.known & ~(measures.has_average & measures.has_maximum)
        for account, hours in self._accounts_where(self.event == NO_EVENT):
            cause = msg("An award for {hours}, but no event for the province or its region", hours=hours)
            yield self._unsettled(account, cause, "bids", AWARDS.name)
        for account, _ in self._accounts_where(~self.has_terms):
            has_one = self.terms[self.awards.position[account]]
            cause = msg("Its contract names no price") if has_one else msg("No Sichuan contract is in force")
            yield self._unsettled(account, cause, "members")
        for account, hours in self._accounts_where(~measures.known & ~measures.has_actual):
            yield self._unsettled(account, msg("Metered load is missing for {hours}", hours=hours), "load")
        for account, hours in self._accounts_where(no_baseline):
            cause = msg("Too few sample days for a baseline for {hours}; import earlier load", hours=hours)
            yield self._unsettled(account, cause, "load")

    def _unsettled(self, account: str, cause: Words, page: str, view: str = "") -> Unsettled:
        return Unsettled(self.day.isoformat(), account, cause, Place(page, view, self.day, account))

    def _accounts_where(self, marked: np.ndarray) -> list[tuple[str, str]]:
        hours: dict[int, list[int]] = {}
        for index, hour in zip(self.awards.who[marked].tolist(), self.awards.hour[marked].tolist(), strict=True):
            hours.setdefault(index, []).append(hour)
        return [(self.awards.accounts[index], hours_text(hours[index])) for index in sorted(hours)]
