"""Who can bid for each continuous period of an invitation, and within what limits."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from vpp_desk.core.clock import hours_text
from vpp_desk.core.curves import LOAD_SCALE
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import rounded
from vpp_desk.core.parties import Account
from vpp_desk.core.source import Source
from vpp_desk.markets.common.contracts import market_accounts
from vpp_desk.markets.common.eligibility import first_bar
from vpp_desk.markets.mengxi.baseline import History
from vpp_desk.markets.mengxi.entry import eligibility, longest_run
from vpp_desk.markets.mengxi.tables import periods_of, regions_of, span_of
from vpp_desk.markets.mengxi.terms import MARKET_ID


@dataclass(frozen=True)
class Bidder:
    """One account in one period."""

    account: Account
    period: range
    longest_hours: int  # that it is available for without a break
    baseline_mw: Decimal | None  # the lowest of the period's hours

    @property
    def most_mw(self) -> Decimal:
        return (self.account.max_kw or Decimal(0)) / 1000

    @property
    def least_mw(self) -> Decimal:
        return self.account.least_kw / 1000


class Bidders:
    def __init__(self, source: Source, day: date, stage: str, hours: str, region: str | None) -> None:
        self.by_key: dict[tuple[str, str], Bidder] = {}  # by account and period
        self.left_out: list[tuple[str, Words]] = []
        accounts = market_accounts(source, MARKET_ID)
        history = History(source, day, day)
        self.findings = eligibility(source, day, accounts)
        self._regions = regions_of(region)
        self._awarded: dict[str, set[int]] = defaultdict(set)
        for award in history.awards.get(day, ()):
            self._awarded[award.account].add(award.hour)
        found = history.baselines(day, stage, [each.account for each in accounts])
        periods = {text: span_of(text) for text in periods_of(hours)}
        for account, sums, known in zip(accounts, found.sums.tolist(), found.known.tolist(), strict=True):
            if cause := self._bar(account):
                self.left_out.append((account.account, cause))
                continue
            for text, period in periods.items():
                longest = longest_run([hour for hour in period if account.is_available(hour)])
                if cause := self._period_bar(account, period, longest):
                    self.left_out.append((account.account, cause))
                    continue
                lowest_mw = Fraction(min(sums[hour] for hour in period), 4 * found.samples * LOAD_SCALE * 1000)
                baseline_mw = rounded(lowest_mw, 3) if all(known[hour] for hour in period) else None
                self.by_key[account.account, text] = Bidder(account, period, longest, baseline_mw)

    def _bar(self, account: Account) -> Words | None:
        if cause := first_bar(self.findings, account.account):
            return cause
        if self._regions and account.region not in self._regions:
            return (
                msg("It is not in the region of demand") if account.region else msg("Its region has not been entered")
            )
        return None

    def _period_bar(self, account: Account, period: range, longest_hours: int) -> Words | None:
        if held := self._awarded[account.account].intersection(period):
            return msg("It holds an award for {hours}, and no resource responds twice", hours=hours_text(held))
        return None if longest_hours else msg("It is not available in {hours}", hours=hours_text(period))
