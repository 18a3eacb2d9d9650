"""VPP Desk: bids, settlement and member statements for Chinese demand-response aggregators.

What this module exports is the public API, and keeps working in every later release. Everything else may change.
"""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from vpp_desk.core.findings import Refused
from vpp_desk.core.ledger import Line

__version__ = "1.0.0"
__all__ = ["Ledger", "Line", "Refused", "__version__", "settle"]


@dataclass(frozen=True)
class Ledger:
    lines: tuple[Line, ...]  # one for each party, day and item; income is positive
    unsettled_days: tuple[str, ...]  # these have no lines


def settle(file: str | PathLike[str], market: str, month: str) -> Ledger:
    """The ledger of a month such as "2026-07", as `vpp-desk settle` gives it. Raises `Refused`."""
    from vpp_desk.services.portfolio.files import settle_file

    settled = settle_file(Path(file), market, month)
    return Ledger(tuple(settled.lines), tuple(sorted({each.day for each in settled.unsettled})))
