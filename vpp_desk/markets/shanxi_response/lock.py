"""A monthly bid binds the combination for the month, and a ten-day bid for its days (Art. 24)."""

from collections.abc import Iterator
from datetime import date

from vpp_desk.core.findings import Finding, Place, warning
from vpp_desk.core.i18n import msg
from vpp_desk.core.portfolio_tables import COMBINATIONS
from vpp_desk.core.source import Source
from vpp_desk.markets.common.combinations import Combinations
from vpp_desk.markets.shanxi_response.tables import AWARDS, BIDS
from vpp_desk.markets.shanxi_response.terms import MONTHLY, STAGE, TEN_DAY, period_of


def binding_periods(source: Source, first: date, last: date) -> list[tuple[date, date, str]]:
    """The periods that a bid or an award between these days has bound, with the stage that did so."""
    made = [row for row in source.rows(BIDS, first, last) if row["bid_mw"]] + source.rows(AWARDS, first, last)
    months = {period_of(MONTHLY, row["day"]) for row in made if row["stage"] == MONTHLY}
    rest = [row["day"] for row in made if row["stage"] == TEN_DAY and period_of(MONTHLY, row["day"]) not in months]
    tens = {period_of(TEN_DAY, day) for day in rest}
    return sorted([*((*period, MONTHLY) for period in months), *((*period, TEN_DAY) for period in tens)])


def broken_locks(source: Source, combinations: Combinations, first: date, last: date) -> Iterator[Finding]:
    """Warnings only: what was declared is a fact, and is settled as it stands."""
    for start, end, stage in binding_periods(source, first, last):
        if day := combinations.first_change(start, end):
            cause = msg(
                "The combination changes on {day}, though the {stage} bound it from {start} to {end} (Art. 24)",
                day=day,
                stage=STAGE.shown(stage),
                start=start,
                end=end,
            )
            yield warning("combination-locked", cause, place=Place("bids", COMBINATIONS.name, day))
