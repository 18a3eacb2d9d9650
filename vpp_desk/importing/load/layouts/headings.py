"""Accounts, days and meters that head the columns of a sheet in which time runs down."""

import re
from dataclasses import dataclass

from vpp_desk.core.cells import tidy, unguarded
from vpp_desk.importing.cells.stamps import any_stamp, has_day
from vpp_desk.importing.cells.text import cell_at
from vpp_desk.importing.choices import Choices
from vpp_desk.importing.load.layouts.layout import Layout
from vpp_desk.importing.load.layouts.names import METER, names_role

_ACCOUNT_IN_HEADER = re.compile(
    r"(?<![\w.])[0-9]\.[0-9]+[Ee]\+[0-9]+|(?<![A-Za-z0-9])[A-Za-z]{0,4}[0-9]{6,}(?![A-Za-z0-9])"
)
_SHORT_ACCOUNT = re.compile("[0-9]{3,5}")


@dataclass(frozen=True, kw_only=True)
class Headings:
    """Each heading as it is written, by the position of its column."""

    accounts: dict[int, str]
    days: dict[int, str]
    meters: dict[int, str]

    @property
    def positions(self) -> list[int]:
        """The columns that have any of the three."""
        return list({**self.accounts, **self.days, **self.meters})


def headings_of(layout: Layout, choices: Choices) -> Headings:
    meters = _meters(layout)
    return Headings(accounts=_accounts(layout, meters, choices), days=_days(layout), meters=meters)


def _meters(layout: Layout) -> dict[int, str]:
    """Meters are a row of the header that has 表号 over the times, or else names such as 1号电表."""
    if "meter" in layout.roles:
        return {}
    for row in layout.header.rows:
        if names_role("meter", cell_at(row, layout.roles["time"])):
            return {at: unguarded(text) for at in layout.figures if (text := tidy(cell_at(row, at)))}
    return {at: part for at in layout.figures for part in layout.header.parts[at] if METER.fullmatch(part.lower())}


def _days(layout: Layout) -> dict[int, str]:
    return {at: part for at in layout.figures for part in layout.header.parts[at] if has_day(part)}


def _accounts(layout: Layout, meters: dict[int, str], choices: Choices) -> dict[int, str]:
    if "account" in layout.roles:
        return {}
    accounts = {}
    for at in layout.figures:
        parts = [unguarded(part) for part in layout.header.parts[at]]
        known = [part for part in parts if part in choices.known_accounts]
        besides_meter = [part for part in parts if part != meters.get(at)]
        if candidates := known or _account_numbers(besides_meter):
            accounts[at] = candidates[0]
    return accounts


def _account_numbers(parts: list[str]) -> list[str]:
    """A long number counts anywhere in a header, and a short one only if it is a whole part of it."""
    long = [number for part in parts if not any_stamp(part) for number in _ACCOUNT_IN_HEADER.findall(part)]
    return long or [part for part in parts if _SHORT_ACCOUNT.fullmatch(part)]
