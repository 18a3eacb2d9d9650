"""What the portfolio itself shows to be wrong with a file: a ruined account number, or a likely wrong unit."""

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
_LISTED = 50


def ruined_accounts(source: Snapshot, batch: Batch) -> list[Finding]:
    """Load under a stranger that is what Excel makes of a known account: no leading zeros, or only 15 digits."""
    strangers = {account for account in batch.accounts if account not in source.accounts}
    findings = []
    for account in source.accounts if strangers else ():
        digits = account.lstrip("0")
        if digits.isascii() and digits.isdigit():
            kept = (digits[:15].ljust(len(digits), "0"), str(round(int(digits), 15 - len(digits))))
            for ruined in strangers.intersection(kept):
                cause = msg(
                    "{text} is not in the portfolio, and looks like account {account} after Excel dropped digits; "
                    "format the column as text and write it in full",
                    text=ruined,
                    account=account,
                )
                sheet, row = batch.place_of(ruined)
                findings.append(
                    Finding("ruined-account", Severity.ERROR, cause, sheet.file, sheet.name, row, value=ruined)
                )
    return findings


def scale_warnings(stored: Snapshot, batch: Batch) -> list[Finding]:
    if not len(batch.day) or not (days := load_days(stored.portfolio)):
        return []
    latest = date.fromordinal(int(batch.day[-1]))
    days = sorted(days, key=lambda day: abs(day - latest))[: max(_DAYS_COMPARED, _CURVES_READ // len(batch.accounts))]
    history = np.stack([_peaks(stored.load(batch.accounts, [day])[:, 0]) for day in days], axis=1)
    order = np.argsort(batch.account, kind="stable")
    ends = np.searchsorted(batch.account[order], np.arange(len(batch.accounts) + 1))
    known = np.flatnonzero((history > 0).any(axis=1)).tolist()
    findings = []
    for start in range(0, len(known), 500):
        accounts = known[start : start + 500]
        lines = [order[ends[at] : ends[at + 1]][-_DAYS_COMPARED:] for at in accounts]
        peaks = np.split(_peaks(batch.points(np.concatenate(lines))), np.cumsum([len(each) for each in lines])[:-1])
        for at, own in zip(accounts, peaks, strict=True):
            new = _middle(own)
            usual = _middle(history[at])
            if new and max(new / usual, usual / new) >= _SUSPECT_RATIO:
                findings.append(warning("scale", _doubt(batch.accounts[at], new, usual)))
    if len(findings) > _LISTED:
        findings[_LISTED:] = [
            warning("scale", msg("Likewise for {count} more accounts", count=len(findings) - _LISTED))
        ]
    return findings


def _peaks(points: np.ndarray) -> np.ndarray:
    """Each day's largest size in kW; 0 for a day with too few points to tell."""
    present = points > UNSTATED
    return np.abs(np.where(present, points, 0)).max(axis=1, initial=0) * (present.sum(axis=1) >= 24) / LOAD_SCALE


def _middle(peaks: np.ndarray) -> float:
    found = sorted(peaks[peaks > 0][:_DAYS_COMPARED].tolist())
    return found[len(found) // 2] if found else 0.0


def _doubt(account: str, new: float, usual: float) -> Words:
    ratio = max(new / usual, usual / new)
    if ratio < 5.5:
        hint = msg("kWh per quarter hour and kW may be mixed up")
    elif 600 < ratio < 1600:
        hint = msg("kW and MW may be mixed up")
    else:
        hint = msg("the unit or the multiplier may be wrong")
    return msg(
        "Account {account} peaks at {new} kW a day here, against {usual} kW in its stored load: {hint}",
        account=account,
        new=f"{new:,.2f}",
        usual=f"{usual:,.2f}",
        hint=hint,
    )
