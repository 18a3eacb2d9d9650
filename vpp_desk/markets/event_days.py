"""Small parts for markets that settle each event day by itself, account by account."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time
from fractions import Fraction

import numpy as np

from vpp_desk.core.clock import SLOTS
from vpp_desk.core.findings import Finding, Place, error
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.ledger import Unsettled
from vpp_desk.core.money import Exact, grouped
from vpp_desk.core.parties import Account, Contract
from vpp_desk.core.rules import Rules
from vpp_desk.core.source import Source
from vpp_desk.core.tables import Records

KW_SCALE = PRICE_SCALE = 10**6
"""Of stored kW and price columns."""


def rows_by_day(records: Records) -> dict[date, list[tuple]]:
    """Stored rows of a table whose first column is the day, without that column."""
    days: dict[str, list[tuple]] = defaultdict(list)
    columns = list(records.columns.values())
    for day, row in zip(columns[0], zip(*columns[1:], strict=True), strict=True):
        days[day].append(row)
    return {date.fromisoformat(day): rows for day, rows in days.items()}


def moment(rules: Rules, parameter: str, day: date, on: date) -> datetime:
    """The time of day that the rules for `day` give, on the day `on`."""
    return datetime.combine(on, time.fromisoformat(rules.text(parameter, day)))


def clock_text(at: datetime) -> str:
    return f"{at:%Y-%m-%d %H:%M}"


def quantity(value: Exact, unit: str, places: int = 3) -> str:
    text = grouped(value, places)
    return f"{text.rstrip('0').rstrip('.') if places else text} {unit}"


def total(values: Iterable[Exact]) -> Fraction:
    return sum(map(Fraction, values), Fraction(0))


def only_in(slots: Sequence[int], values: np.ndarray) -> np.ndarray:
    """A curve for drawing that is blank outside `slots`."""
    return np.where(np.isin(np.arange(SLOTS), slots), values, np.nan)


def contract_cause(contract: Contract | None, account: str, day: date) -> Unsettled | None:
    """What keeps this contract from settling the day, if anything."""
    cause: Words
    if contract is None:
        cause = msg("No contract is in force on this day")
    elif contract.terms.lacks_price:
        cause = msg("The contract in force has no price")
    else:
        return None
    return Unsettled(day.isoformat(), account, cause, Place("members", "contracts", day, account))


def market_accounts(source: Source, market: str) -> list[Account]:
    """Those that have ever had a contract in this market: another province's accounts are not worth a mention."""
    contracted = source.contracts(market).by_account
    return [account for number, account in source.accounts.items() if number in contracted]


def contracted_accounts(source: Source, market: str, day: date) -> list[Account]:
    contracts = source.contracts(market)
    return [
        account
        for account in market_accounts(source, market)
        if contracts.on(account.account, day) and not (account.closed_on and account.closed_on <= day)
    ]


def common_bars(source: Source, market: str, account: Account, day: date) -> list[Finding]:
    """What keeps an account out of any market's bids."""
    bars, place = [], Place("members", account=account.account)
    if not source.contracts(market).on(account.account, day):
        contracts = Place("members", "contracts", day, account.account)
        bars.append(error("no-contract", msg("No contract is in force on this day"), place=contracts))
    if account.closed_on and account.closed_on <= day:
        cause = msg("Closed or transferred on {day}", day=account.closed_on)
        bars.append(error("account-closed", cause, place=place))
    if not account.max_kw:
        cause = msg("Its maximum response has not been entered")
        bars.append(error("no-maximum", cause, place=place))
    return bars
