"""The combination behind a day's bid. The text binds none, so it can be changed until the day's result is in."""

from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from decimal import Decimal

from vpp_desk.core.clock import last_day, month_of
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.source import Source
from vpp_desk.core.typed_rows import as_records
from vpp_desk.markets.common.combinations import AccountCommitment, Combination, Combinations
from vpp_desk.markets.common.roster import CombinationRoster
from vpp_desk.markets.shanxi_reserve.tables import AWARDS, AwardRow
from vpp_desk.markets.shanxi_reserve.words import MARKET_ID


def day_roster(
    source: Source, combinations: Combinations, day: date, bars: Mapping[str, Words | None]
) -> CombinationRoster:
    """The roster holds to the month's end, but stops short of another combination and of a later day with a result."""
    month_end = last_day(month_of(day))
    result_days = {award.day for award in as_records(AwardRow, source.rows(AWARDS, day, month_end))}
    stops = [each for each in result_days if each > day]
    if change_day := combinations.first_change(day, month_end):
        stops.append(change_day)
    last = min(stops) - timedelta(1) if stops else month_end

    combination = combinations.on(day)
    lock = None
    unsaved = False
    if not combination.accounts:
        combination = Combination.of(_proposed(source, combinations.latest_before(day), bars))
        unsaved = bool(combination.accounts)
    elif day in result_days:
        lock = msg("This day's result is in. To correct its combination, edit it under “Combinations”.")
    return CombinationRoster(
        source=source,
        market=MARKET_ID,
        first=day,
        last=last,
        combination=combination,
        bars=bars,
        lock=lock,
        unsaved=unsaved,
    )


def _proposed(source: Source, previous: Combination, bars: Mapping[str, Words | None]) -> Iterator[AccountCommitment]:
    """The previous combination's accounts that may still take part. The first time, every account at its maximum."""
    for account, bar in bars.items():
        if bar:
            continue
        if not previous.accounts:
            yield AccountCommitment(account=account, committed_kw=source.accounts[account].max_kw or Decimal(0))
        elif account in previous.row_of:
            yield AccountCommitment(account=account, committed_kw=previous.up.typed_kw(previous.row_of[account]))
