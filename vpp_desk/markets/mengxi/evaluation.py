"""One event day, worked out for every awarded account-hour at once (Art. 23, 26)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from functools import cached_property

import numpy as np

from vpp_desk.core.clock import hours_text
from vpp_desk.core.curves import LOAD_SCALE
from vpp_desk.core.findings import Place
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.ledger import Line, Unsettled, split_pool
from vpp_desk.core.money import round_div_array, scaled
from vpp_desk.core.parties import Terms
from vpp_desk.markets.common.contracts import contract_cause
from vpp_desk.markets.common.stored import KW_SCALE, PRICE_SCALE
from vpp_desk.markets.mengxi.awards import Award
from vpp_desk.markets.mengxi.baseline import History, HourlyBaselines, hour_sums
from vpp_desk.markets.mengxi.samples import SampleNote, sample_notes
from vpp_desk.markets.mengxi.tables import PRICES
from vpp_desk.markets.mengxi.terms import MARKET_ID, RESPONSE_FEE

_SHARE_SCALE = 10**4  # a percentage has two decimals
_FINE_PRICE_SCALE = PRICE_SCALE * _SHARE_SCALE


@dataclass(frozen=True)
class AccountHour:
    """One row of an `EventDay`, typed for showing. None is a figure that cannot be worked out."""

    day: date
    hour: int
    account: str
    stage: str
    published_kw: Fraction
    award_kw: Fraction
    baseline_kw: Fraction | None
    load_kw: Fraction | None
    effective_kwh: Fraction | None
    paid_kwh: Fraction | None
    price: Fraction | None
    member_price: Fraction | None
    pool_fen: int | None
    member_fen: int | None
    lost_fen: int
    fitted: bool
    terms: Terms | None


class EventDay:
    """Arrays with one element for each of `awards`. Power is in 1/`scale` kW, in which every mean is whole."""

    def __init__(self, history: History, day: date) -> None:
        self.history = history
        self.day = day
        self.awards: list[Award] = history.awards[day]
        self.accounts = sorted({each.account for each in self.awards})
        self.position = {account: index for index, account in enumerate(self.accounts)}
        self.owner = np.array([self.position[each.account] for each in self.awards])
        self.hour = np.array([each.hour for each in self.awards])
        self._samples = history.samples(day)
        self.scale = 4 * self._samples * KW_SCALE
        self.award = np.array([each.award for each in self.awards], dtype=np.int64) * (4 * self._samples)
        self._find_baselines()
        self._find_load()
        self.measured = self.has_baseline & self.has_load
        self.effective = np.maximum(self.baseline - self.load, 0) * self.measured
        self.paid = np.minimum(self.effective, self.award)
        self._find_prices()
        self.priced = self.measured & self.has_price & self.has_terms
        self.pool_fen = self._fees(self.paid, self.price)
        self.member_fen = self._fees(self.paid, self.member_price)

    def _find_baselines(self) -> None:
        """An account may respond in both stages of a day, and each has its own sample days."""
        self.baseline = np.zeros(len(self.awards), dtype=np.int64)
        self.has_baseline = np.zeros(len(self.awards), dtype=bool)
        self._samples_found = np.zeros(len(self.awards), dtype=np.int64)
        self._by_stage: dict[str, tuple[np.ndarray, HourlyBaselines]] = {}
        for stage in sorted({each.stage for each in self.awards}):
            rows = np.flatnonzero([each.stage == stage for each in self.awards])
            owners, index = np.unique(self.owner[rows], return_inverse=True)
            accounts = [self.accounts[owner] for owner in owners]
            hours = sorted(set(self.hour[rows].tolist()))
            found = self.history.baselines(self.day, stage, accounts, hours)
            self.baseline[rows] = found.sums[index, self.hour[rows]] * (KW_SCALE // LOAD_SCALE)
            self.has_baseline[rows] = found.known[index, self.hour[rows]]
            self._samples_found[rows] = found.found[index]
            self._by_stage[stage] = owners, found

    def _find_load(self) -> None:
        points, fitted = self.history.source.fitted_load(MARKET_ID, self.accounts, [self.day])
        sums, whole = hour_sums(points[:, 0])
        self.load = sums[self.owner, self.hour] * (self._samples * KW_SCALE // LOAD_SCALE)
        self.has_load = whole[self.owner, self.hour]
        self.fitted = fitted.reshape(len(self.accounts), -1, 4)[self.owner, self.hour].any(axis=1)

    def _find_prices(self) -> None:
        """`Terms.member_price` in integers: a fixed price is a floor with no share of the gain."""
        contracts = self.history.source.contracts(MARKET_ID)
        self.contracts = [contracts.on(account, self.day) for account in self.accounts]
        self.terms = [each.terms if each and not each.terms.lacks_price else None for each in self.contracts]
        floors = np.array([scaled(each.price or 0, 6) if each else 0 for each in self.terms])[self.owner]
        shares = np.array([scaled(t.member_gain, 4) if t and t.package == "floor_share" else 0 for t in self.terms])
        market = np.array([each.price or 0 for each in self.awards], dtype=np.int64)
        self.has_price = np.array([each.price is not None for each in self.awards])
        self.has_terms = np.array([each is not None for each in self.terms])[self.owner]
        self.price = market * _SHARE_SCALE
        self.member_price = floors * _SHARE_SCALE + np.maximum(market - floors, 0) * shares[self.owner]

    def _fees(self, energy: np.ndarray, price: np.ndarray) -> np.ndarray:
        """kWh × yuan/MWh is a tenth as many fen. Python's integers, since the product outgrows int64."""
        product = (energy * self.priced).astype(object) * price.astype(object)
        return round_div_array(product, self.scale * _FINE_PRICE_SCALE * 10)

    @cached_property
    def lost_fen(self) -> np.ndarray:
        return np.maximum(self._fees(self.award, self.price) - self.pool_fen, 0)

    def by_account(self, values: np.ndarray) -> list[int]:
        sums = np.zeros(len(self.accounts), dtype=object)
        np.add.at(sums, self.owner, values.astype(object))
        return [int(each) for each in sums]

    def kw_of(self, values: np.ndarray) -> Fraction:
        """The sum of powers; over whole hours it is also their energy in kWh."""
        return Fraction(sum(values.tolist()), self.scale)

    def mean_price(self, rows: np.ndarray) -> Fraction | None:
        """Weighted by award, for showing: accounts in one hour may have been given different prices."""
        if not self.has_price[rows].all():
            return None
        weights = self.award[rows].astype(object)
        return Fraction(int((weights * self.price[rows].astype(object)).sum()), int(weights.sum()) * _FINE_PRICE_SCALE)

    def lines(self) -> list[Line]:
        """Of the account-hours that can be worked out, which on a settled day are all."""
        members = dict(zip(self.accounts, self.by_account(self.member_fen), strict=True))
        return split_pool(self.day.isoformat(), RESPONSE_FEE, int(self.pool_fen.sum()), members)

    def rows_of(self, account: str) -> list[int]:
        return self._rows.get(account, [])

    @cached_property
    def _rows(self) -> dict[str, list[int]]:
        rows = defaultdict(list)
        for row, each in enumerate(self.awards):
            rows[each.account].append(row)
        return rows

    def account_hours(self, account: str) -> list[AccountHour]:
        return [self._account_hour(row) for row in self.rows_of(account)]

    def _account_hour(self, row: int) -> AccountHour:
        def exact(values: np.ndarray, known: object, scale: int = self.scale) -> Fraction | None:
            return Fraction(int(values[row]), scale) if known else None

        award = self.awards[row]
        priced = self.priced[row]
        return AccountHour(
            day=self.day,
            hour=award.hour,
            account=award.account,
            stage=award.stage,
            published_kw=Fraction(award.published, KW_SCALE),
            award_kw=Fraction(award.award, KW_SCALE),
            baseline_kw=exact(self.baseline, self.has_baseline[row]),
            load_kw=exact(self.load, self.has_load[row]),
            effective_kwh=exact(self.effective, self.measured[row]),
            paid_kwh=exact(self.paid, self.measured[row]),
            price=exact(self.price, self.has_price[row], _FINE_PRICE_SCALE),
            member_price=exact(self.member_price, self.has_price[row] and self.has_terms[row], _FINE_PRICE_SCALE),
            pool_fen=int(self.pool_fen[row]) if priced else None,
            member_fen=int(self.member_fen[row]) if priced else None,
            lost_fen=int(self.lost_fen[row]),
            fitted=bool(self.fitted[row]),
            terms=self.terms[self.owner[row]],
        )

    def sample_notes(self, account: str, stage: str, hours: Sequence[int]) -> list[SampleNote]:
        owners, found = self._by_stage[stage]
        return sample_notes(self.history, found, int(owners.searchsorted(self.position[account])), account, hours)

    def sample_days(self) -> dict[str, set[date]]:
        days: dict[str, set[date]] = defaultdict(set)
        for owners, found in self._by_stage.values():
            for day, rows in found.read.items():
                for owner in owners[rows].tolist():
                    days[self.accounts[owner]].add(day)
        return days

    def causes(self) -> Iterator[Unsettled]:
        """Everything that keeps the day from being settled, account by account."""
        for owner in np.unique(self.owner[~self.priced]):
            account = self.accounts[owner]
            if cause := contract_cause(self.contracts[owner], account, self.day):
                yield cause
            for words, place in self._lacks(account):
                yield Unsettled(self.day.isoformat(), account, words, place)

    def _lacks(self, account: str) -> Iterator[tuple[Words, Place]]:
        rows = self.rows_of(account)
        load_page = Place("load", day=self.day, account=account)

        def without(known: np.ndarray) -> str:
            return hours_text(self.awards[row].hour for row in rows if not known[row])

        if hours := without(self.has_load):
            yield msg("Load is missing in {hours}", hours=hours), load_page
        if hours := without(self.has_baseline):
            yield self._no_baseline(account, hours, int(self._samples_found[rows].min()))
        if hours := without(self.has_price):
            cause = msg("No spot gain has been entered for {hours}", hours=hours)
            yield cause, Place("bids", PRICES.name, self.day)

    def _no_baseline(self, account: str, hours: str, found: int) -> tuple[Words, Place]:
        day = self.day
        if found < self._samples:
            cause = msg("No baseline: only {found} of {wanted} sample days", found=found, wanted=self._samples)
        elif self.history.is_holiday(day):
            day = self.history.candidates(day, self.awards[0].stage)[0]
            cause = msg(
                "No baseline in {hours}: last year's corresponding day, {day}, lacks load", hours=hours, day=day
            )
        else:
            cause = msg("No baseline in {hours}: a sample day lacks load, and no earlier day can fill it", hours=hours)
        return cause, Place("load", day=day, account=account)
