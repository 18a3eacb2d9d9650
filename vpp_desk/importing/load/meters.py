"""An account's several meters, in one sheet or in many."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from vpp_desk.core.cells import is_no_value
from vpp_desk.core.i18n import msg
from vpp_desk.importing.load.quarters import Curves, Days, finished, joined, summed
from vpp_desk.importing.problems import Problems


class Metered(NamedTuple):
    """A sheet's exact values before its meters were summed."""

    meters: list[tuple[str, str]]  # account and meter
    parts: list[Days]


def refuse_unnamed(sheet: Metered, problems: Problems) -> None:
    """Values with no meter, on a day that has named ones, may be a further meter, their total, or the one above."""
    unnamed = {account for account, meter in sheet.meters if is_no_value(meter)}
    rows: dict[bool, dict[tuple[str, int], int]] = {True: {}, False: {}}
    for part in sheet.parts if unnamed else ():
        for at in np.flatnonzero(part.present.any(axis=1)).tolist():
            account, meter = sheet.meters[part.meter[at]]
            rows[is_no_value(meter)][account, int(part.day[at])] = int(part.row[at])
    for account, day in rows[True].keys() & rows[False].keys():
        cause = msg(
            "Account {account} has a row with no meter beside rows that name one; "
            "name its meter, or remove it if it is a total",
            account=account,
        )
        problems.error("no-meter", cause, rows[True][account, day])


def scattered(sheets: Sequence[Metered]) -> dict[tuple[int, ...], set[str]]:
    """The accounts for which two sheets give different meters on one day, by the sheets that hold them."""
    holders: dict[str, dict[int, set[str]]] = {}
    for number, sheet in enumerate(sheets):
        for account, meter in sheet.meters:
            holders.setdefault(account, {}).setdefault(number, set()).add(meter)
    varied = {account for account, held in holders.items() if len(set(map(frozenset, held.values()))) > 1}
    by_day: dict[tuple[str, int], set[str]] = {}
    groups: dict[tuple[int, ...], set[str]] = {}
    for number, sheet in enumerate(sheets):
        for part in sheet.parts if varied else ():
            for meter, day in zip(part.meter.tolist(), part.day.tolist(), strict=True):
                if (account := sheet.meters[meter][0]) in varied:
                    own = holders[account][number]
                    if by_day.setdefault((account, day), own) != own:
                        groups.setdefault(tuple(holders[account]), set()).add(account)
    return groups


def pooled(sheets: Sequence[Metered], accounts: set[str], problems: Problems) -> Curves:
    """These accounts' load, as if their rows were all in one sheet."""
    numbers: dict[tuple[str, str], int] = {}
    parts = []
    for sheet in sheets:
        new = np.array([numbers.setdefault(each, len(numbers)) if each[0] in accounts else -1 for each in sheet.meters])
        parts += [replace(part, meter=new[part.meter]).take(new[part.meter] >= 0) for part in sheet.parts]
    owners = [account for account, _ in numbers]
    return finished(summed(joined(parts), owners, problems), owners, problems)
