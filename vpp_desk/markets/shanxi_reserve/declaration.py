"""The combination behind a day's bid. The text binds none, so it can be changed until the day's result is in."""

from collections.abc import Iterator, Mapping
from datetime import date, timedelta

from vpp_desk.core.clock import last_day, month_of
from vpp_desk.core.columns import Row
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import rounded
from vpp_desk.core.source import Source
from vpp_desk.markets.common.combinations import Combination, Combinations
from vpp_desk.markets.common.roster import CombinationRoster
from vpp_desk.markets.shanxi_reserve.tables import AWARDS
from vpp_desk.markets.shanxi_reserve.terms import MARKET_ID


def roster(
    source: Source, combinations: Combinations, day: date, bars: Mapping[str, Words | None]
) -> CombinationRoster:
    """It holds to the month's end, but stops short of another combination and of a later day with a result."""
    end = last_day(month_of(day))
    declared = combinations.on(day)
    decided = {row["day"] for row in source.rows(AWARDS, day, end)}
    stops = [each for each in (*decided, combinations.first_change(day, end)) if each and each > day]
    last = min(stops) - timedelta(1) if stops else end
    if not declared.accounts:
        proposed = Combination.of(list(_proposed(source, combinations.latest_before(day), bars)))
        return CombinationRoster(source, MARKET_ID, day, last, proposed, bars, unsaved=bool(proposed.accounts))
    lock = msg("This day's result is in. To correct its combination, edit it under “Combinations”.")
    return CombinationRoster(source, MARKET_ID, day, last, declared, bars, lock=lock if day in decided else None)


def _proposed(source: Source, before: Combination, bars: Mapping[str, Words | None]) -> Iterator[Row]:
    """The last combination's accounts that may still take part, or at first every account at its maximum."""
    for number in (number for number, bar in bars.items() if not bar):
        if not before.accounts:
            yield {"account": number, "committed_kw": source.accounts[number].max_kw}
        elif (row := before.row_of.get(number)) is not None:
            yield {"account": number, "committed_kw": rounded(before.up.kw(row), 6)}
