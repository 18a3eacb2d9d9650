"""What the portfolio itself shows to be wrong with a file: a ruined account number, or a likely wrong unit."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from vpp_desk.core.curves import LOAD_SCALE
from vpp_desk.core.findings import Finding, Severity, warning
from vpp_desk.core.i18n import Words, msg
from vpp_desk.importing.batch import Batch
from vpp_desk.importing.load.quarters import UNSTATED
from vpp_desk.store.imports import load_days
from vpp_desk.store.snapshot import Snapshot

_SUSPECT_RATIO = 3.2  # short of the 4 between a quarter hour's kWh and kW
_DAYS_COMPARED = 14
_CURVES_READ = 30_000  # a few accounts are looked for further back
_ACCOUNTS_AT_ONCE = 500
_LEAST_POINTS = 24  # a day with fewer says nothing about its peak
_LISTED = 50
_EXCEL_DIGITS = 15


def ruined_accounts(source: Snapshot, batch: Batch) -> list[Finding]:
    """Finds load under an unknown account number that is what Excel makes of a known one."""
    strangers = {account for account in batch.accounts if account not in source.accounts}
    if not strangers:
        return []
    findings = []
    for account in source.accounts:
        for ruined in strangers.intersection(_as_excel_keeps(account)):
            cause = msg(
                "{text} is not in the portfolio, and looks like account {account} after Excel dropped digits; "
                "format the column as text and write it in full",
                text=ruined,
                account=account,
            )
            sheet, row = batch.place_of(ruined)
            findings.append(Finding("ruined-account", Severity.ERROR, cause, sheet.file, sheet.name, row, value=ruined))
    return findings


def _as_excel_keeps(account: str) -> tuple[str, ...]:
    """In a number cell, an account loses its leading zeros, and is cut or rounded to 15 digits."""
    digits = account.lstrip("0")
    if not (digits.isascii() and digits.isdigit()):
        return ()
    cut = digits[:_EXCEL_DIGITS].ljust(len(digits), "0")
    rounded = round(int(digits), _EXCEL_DIGITS - len(digits))
    return cut, str(rounded)


def scale_warnings(stored: Snapshot, batch: Batch) -> list[Finding]:
    """Warns of each account whose daily peak in the file is several times above or below that of its stored load."""
    days = _days_to_compare(stored, batch)
    if not days:
        return []
    stored_peaks_kw = np.stack([_peaks_kw(stored.load(batch.accounts, [day])[:, 0]) for day in days], axis=1)
    with_history = np.flatnonzero((stored_peaks_kw > 0).any(axis=1)).tolist()
    findings = []
    for index, new_peaks_kw in _peaks_in_file(batch, with_history):
        new_kw = _typical_kw(new_peaks_kw)
        usual_kw = _typical_kw(stored_peaks_kw[index])
        if new_kw and _ratio(new_kw, usual_kw) >= _SUSPECT_RATIO:
            findings.append(warning("scale", _scale_message(batch.accounts[index], new_kw, usual_kw)))
    if len(findings) <= _LISTED:
        return findings
    the_rest = warning("scale", msg("Likewise for {count} more accounts", count=len(findings) - _LISTED))
    return [*findings[:_LISTED], the_rest]


def _days_to_compare(stored: Snapshot, batch: Batch) -> list[date]:
    """The days with stored load that are nearest to the file's last day, nearest first."""
    if not len(batch.day):
        return []
    latest = date.fromordinal(int(batch.day[-1]))
    count = max(_DAYS_COMPARED, _CURVES_READ // len(batch.accounts))
    return sorted(load_days(stored.portfolio), key=lambda day: abs(day - latest))[:count]


def _peaks_in_file(batch: Batch, indexes: Sequence[int]) -> Iterator[tuple[int, np.ndarray]]:
    """For the accounts at these indexes of the batch, the peaks of each one's latest days."""
    lines_in_account_order = np.argsort(batch.account, kind="stable")
    starts = np.searchsorted(batch.account[lines_in_account_order], np.arange(len(batch.accounts) + 1))

    def latest_lines(index: int) -> np.ndarray:
        own_lines = lines_in_account_order[starts[index] : starts[index + 1]]
        return own_lines[-_DAYS_COMPARED:]

    for first in range(0, len(indexes), _ACCOUNTS_AT_ONCE):
        some_indexes = indexes[first : first + _ACCOUNTS_AT_ONCE]
        lines = [latest_lines(index) for index in some_indexes]
        peaks_kw = _peaks_kw(batch.points(np.concatenate(lines)))
        ends = np.cumsum([len(own_lines) for own_lines in lines])
        yield from zip(some_indexes, np.split(peaks_kw, ends[:-1]), strict=True)


def _peaks_kw(points: np.ndarray) -> np.ndarray:
    """Each day's largest size, or 0 for a day with too few points to tell."""
    present = points > UNSTATED
    peaks = np.abs(np.where(present, points, 0)).max(axis=1, initial=0)
    has_enough = present.sum(axis=1) >= _LEAST_POINTS
    return np.where(has_enough, peaks, 0) / LOAD_SCALE


def _typical_kw(peaks_kw: np.ndarray) -> float:
    """The median of the first days that have a peak."""
    found = sorted(peaks_kw[peaks_kw > 0][:_DAYS_COMPARED].tolist())
    return found[len(found) // 2] if found else 0.0


def _ratio(one_kw: float, other_kw: float) -> float:
    return max(one_kw / other_kw, other_kw / one_kw)


def _scale_message(account: str, new_kw: float, usual_kw: float) -> Words:
    ratio = _ratio(new_kw, usual_kw)
    if ratio < 5.5:
        hint = msg("kWh per quarter hour and kW may be mixed up")
    elif 600 < ratio < 1600:
        hint = msg("kW and MW may be mixed up")
    else:
        hint = msg("the unit or the multiplier may be wrong")
    return msg(
        "Account {account} peaks at {new} kW a day here, against {usual} kW in its stored load: {hint}",
        account=account,
        new=f"{new_kw:,.2f}",
        usual=f"{usual_kw:,.2f}",
        hint=hint,
    )
