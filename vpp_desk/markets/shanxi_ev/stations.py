"""Which stations can take part on a day, and with what baseline."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from vpp_desk.core.curves import LOAD_SCALE
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.parties import Account
from vpp_desk.core.source import Source
from vpp_desk.markets.common.contracts import market_accounts
from vpp_desk.markets.common.eligibility import first_bar
from vpp_desk.markets.common.formatting import slots_text
from vpp_desk.markets.shanxi_ev.baseline import History
from vpp_desk.markets.shanxi_ev.entry import eligibility
from vpp_desk.markets.shanxi_ev.terms import MARKET_ID


@dataclass(frozen=True)
class Offerer:
    account: Account
    most_kw: dict[int, Decimal]  # by slot; 0 where it is not available
    baseline_kw: dict[int, Fraction]
    margin: Fraction | None  # its base price less its network charges: the dearest energy that leaves a dividend


class Offerers:
    def __init__(self, source: Source, day: date, slots: Sequence[int]) -> None:
        self.by_account: dict[str, Offerer] = {}
        self.left_out: list[tuple[str, Words]] = []
        accounts = market_accounts(source, MARKET_ID)
        history = History(source, day, day)
        self.findings = eligibility(source, day, accounts)
        samples = history.samples(day, [each.account for each in accounts])
        for row, account in enumerate(accounts):
            available = {hour for hour in {slot // 4 for slot in slots} if account.is_available(hour)}
            cause = first_bar(self.findings, account.account)
            if not cause and not available:
                cause = msg("It is not available in {hours}", hours=slots_text(slots))
            if not cause and not samples.counts[row]:
                cause = history.why_none(day, int(samples.found[row]))
            if cause:
                self.left_out.append((account.account, cause))
                continue
            scale = int(samples.counts[row]) * LOAD_SCALE
            self.by_account[account.account] = Offerer(
                account,
                {slot: (account.max_kw or Decimal(0)) * (slot // 4 in available) for slot in slots},
                {slot: Fraction(int(samples.sums[row, slot]), scale) for slot in slots},
                margin(source, account.account, day),
            )


def margin(source: Source, account: str, day: date) -> Fraction | None:
    contract = source.contracts(MARKET_ID).on(account, day)
    if contract is None or contract.terms.price is None or contract.terms.network_price is None:
        return None
    return contract.terms.price - contract.terms.network_price
