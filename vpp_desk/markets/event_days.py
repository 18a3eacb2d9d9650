"""Small parts for markets that settle each event day by itself, account by account."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from datetime import date, datetime, time
from fractions import Fraction
from typing import Protocol, TypeVar

from vpp_desk.core.clock import hours_of, slot_span
from vpp_desk.core.explanations import figure
from vpp_desk.core.findings import Finding, Place, error, warning
from vpp_desk.core.grids import Field
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.ledger import Line, Unsettled, summed
from vpp_desk.core.money import Exact, grouped, show_fen
from vpp_desk.core.parties import Account, Contract
from vpp_desk.core.rules import Rules
from vpp_desk.core.source import Source
from vpp_desk.core.tables import Records

KW_SCALE = PRICE_SCALE = 10**6
"""Of stored kW and price columns."""
DAY_FIELD, PERIOD_FIELD, ACCOUNT_FIELD = Field(msg("Day")), Field(msg("Period")), Field(msg("Account"))
INDICATOR_FIELDS = (Field(msg("Indicator")), Field(msg("Figure")), Field(msg("How it is worked out")))


class WorkedDay(Protocol):
    def lines(self) -> list[Line]: ...

    def causes(self) -> Iterable[Unsettled]: ...


Day = TypeVar("Day", bound=WorkedDay)


def ledger_of(days: Iterable[Day]) -> tuple[list[Day], list[Line], list[Line], list[Unsettled]]:
    """The days that settle and their lines; then the other days' provisional lines, and their causes."""
    settled: list[Day] = []
    provisional: list[Line] = []
    unsettled: list[Unsettled] = []
    for day in days:
        if causes := list(day.causes()):
            unsettled += causes
            provisional += day.lines()
        else:
            settled.append(day)
    return settled, summed(line for day in settled for line in day.lines()), summed(provisional), unsettled


def columns_by_day(records: Records) -> dict[date, list[list]]:
    """Stored columns of a table whose key starts with the day, without that column."""
    days, *columns = records.columns.values()
    split, start = {}, 0
    while start < len(days):
        end = bisect_right(days, days[start], start)
        split[date.fromisoformat(days[start])] = [list(column[start:end]) for column in columns]
        start = end
    return split


def rows_by_day(records: Records) -> dict[date, list[tuple]]:
    return {day: list(zip(*columns, strict=True)) for day, columns in columns_by_day(records).items()}


def moment(rules: Rules, parameter: str, day: date, on: date) -> datetime:
    """The time of day that the rules for `day` give, on the day `on`."""
    return datetime.combine(on, time.fromisoformat(rules.text(parameter, day)))


def clock_text(at: datetime) -> str:
    return f"{at:%Y-%m-%d %H:%M}"


def quantity(value: Exact, unit: str, places: int = 3) -> str:
    text = grouped(value, places)
    return f"{text.rstrip('0').rstrip('.') if places else text} {unit}"


def total(values: Iterable[Exact]) -> Fraction:
    return sum((Fraction(value) for value in values), Fraction(0))


def in_yuan(amount_fen: int) -> Words:
    return msg("{amount} yuan", amount=show_fen(amount_fen))


def signed(value: Exact) -> str:
    """A figure that follows an operator."""
    return f"({figure(value)})" if value < 0 else figure(value)


def slots_text(slots: Iterable[int]) -> str:
    """`12:00-12:30 13:15-13:30`."""
    wanted = set(slots)
    starts = sorted(slot for slot in wanted if slot - 1 not in wanted)
    ends = sorted(slot + 1 for slot in wanted if slot + 1 not in wanted)
    return " ".join(slot_span(start, end - start) for start, end in zip(starts, ends, strict=True))


def award_warnings(
    source: Source, market: str, records: Records, kw_column: str, hours: Iterable[int]
) -> Iterator[Finding]:
    """Awards that break a rule of entry: each once, however many rows it touches. `hours` has each row's."""
    contracts, seen = source.contracts(market), set()
    limits = {number: each.max_kw * KW_SCALE for number, each in source.accounts.items() if each.max_kw is not None}
    closed = {number: each.closed_on for number, each in source.accounts.items() if each.closed_on}
    usable = {
        number: hours_of(each.available_hours) for number, each in source.accounts.items() if each.available_hours
    }
    rows = zip(records["day"], hours, records["account"], records[kw_column], strict=True)
    for row, (day, hour, account, award) in enumerate(rows, 1):
        if not award:
            continue
        if (account, day) not in seen:
            seen.add((account, day))
            if not contracts.on(account, date.fromisoformat(day)):
                cause = msg("Account {account} has no contract in this market on {day}", account=account, day=day)
                yield warning("no-contract", cause, row, "account")
        if award > limits.get(account, award):
            del limits[account]
            cause = msg("The award is above account {account}'s maximum response", account=account)
            yield warning("above-maximum", cause, row, kw_column)
        if account in closed and closed[account].isoformat() <= day:
            cause = msg("Closed or transferred on {day}", day=closed.pop(account))
            yield warning("account-closed", _about(account, cause), row, "account")
        if account in usable and hour not in usable[account]:
            del usable[account]
            cause = msg("It is not available in {hours}", hours=slot_span(4 * hour, 4))
            yield warning("unavailable", _about(account, cause), row, "account")


def _about(account: str, cause: Words) -> Words:
    return msg("Account {account}: {cause}", account=account, cause=cause)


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
