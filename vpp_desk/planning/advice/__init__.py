"""Advised bids. A market with advice has a module here, named like its package, with `ADVISERS` by round id."""

from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec

from vpp_desk.core.source import Source
from vpp_desk.markets.bidding import Advice, BidSheet

Adviser = Callable[[Source, BidSheet, str], Advice]
"""Fills in a sheet that its round opened, for one of `bidding.STANCES`."""


def adviser(round_id: str) -> Adviser | None:
    """A round's id starts with its market's: `sichuan.day_ahead`."""
    module = f"{__name__}.{round_id.partition('.')[0].replace('-', '_')}"
    return import_module(module).ADVISERS.get(round_id) if find_spec(module) else None
