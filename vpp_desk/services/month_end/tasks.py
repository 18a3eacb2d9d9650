"""What reconciliation and month end put on the desk."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime, timedelta

from vpp_desk.core.clock import add_months, first_day, month_of
from vpp_desk.core.findings import Place
from vpp_desk.core.i18n import msg
from vpp_desk.core.money import show_fen
from vpp_desk.core.month_end_tables import APPEAL, DECISIONS, EXCHANGE_LINES, period_start
from vpp_desk.markets import market
from vpp_desk.markets.interface.market import Task
from vpp_desk.services.month_end import closing, reconciling
from vpp_desk.services.month_end.appeals import stage_of
from vpp_desk.store.month_end import closings
from vpp_desk.store.month_end.closed_month import ClosedMonth
from vpp_desk.store.portfolio import Portfolio

_MONTHS_WATCHED = 3
_DIFFERENCES_WATCHED = timedelta(14)  # from a statement's publication
_WITHOUT_EFFECT = {closing.CLOSE, closing.CORRECT, closing.PROGRESS}


def tasks(portfolio: Portfolio, market_id: str, now: datetime) -> list[Task]:
    """It settles the months with a recent statement, and recent closed months after which something was changed."""
    return [
        *_undecided(portfolio, market_id, now),
        *_appeals(portfolio, market_id, now),
        *_closing(portfolio, market_id, now),
    ]


def _undecided(portfolio: Portfolio, market_id: str, now: datetime) -> Iterator[Task]:
    since = now.date() - _DIFFERENCES_WATCHED
    first = first_day(add_months(month_of(since), -_MONTHS_WATCHED))
    rows = portfolio.source().read(EXCHANGE_LINES, first, only=("published_on",), market=market_id)
    recent = {period for period, day in zip(rows["period"], rows["published_on"], strict=True) if day >= str(since)}
    for month in sorted({period[:7] for period in recent}):
        found = reconciling.reconcile(portfolio, market_id, month)
        for period, count in sorted(Counter(key[1] for key in found.undecided if key[1] in recent).items()):
            yield Task(
                msg("Decide the differences in the statement of {period}", period=period),
                msg("Lines to accept or appeal: {count}.", count=count),
                Place("settlement", reconciling.TAB, period_start(period)),
                found.appeal_by(period),
            )


def _appeals(portfolio: Portfolio, market_id: str, now: datetime) -> Iterator[Task]:
    source = portfolio.source()
    appeals = [row for row in source.rows(DECISIONS, market=market_id, decision=APPEAL) if not row["outcome"]]
    for (period, stage), count in Counter((row["period"], stage_of(source, row, now)) for row in appeals).items():
        title = (
            msg("File the appeal for {period}", period=period)
            if stage.ours
            else msg("The appeal for {period} is being examined", period=period)
        )
        detail = msg("{state}. Lines appealed: {count}.", state=stage.state, count=count)
        yield Task(
            title, detail, Place("settlement", reconciling.TAB, period_start(period)), stage.due, ours=stage.ours
        )


def _closing(portfolio: Portfolio, market_id: str, now: datetime) -> Iterator[Task]:
    latest = {each.month: each for each in closings.closings(portfolio, market_id)}
    present = month_of(now.date())
    with_events = portfolio.source().months_of(market(market_id).event_table)
    recent = [month for month in with_events if add_months(present, -_MONTHS_WATCHED) <= month < present]
    if still_open := [month for month in recent if month not in latest]:
        detail = msg(
            "Closing freezes the ledger and numbers the statements. Open: {months}.", months=" ".join(still_open)
        )
        yield Task(msg("Close {month}", month=still_open[0]), detail, _place(still_open[0]))
    for month, each in list(latest.items())[-_MONTHS_WATCHED:]:
        if closings.actions_since(portfolio, each) - _WITHOUT_EFFECT and (
            changes := closing.pending(portfolio, ClosedMonth(portfolio, each), explained=0).changes
        ):
            detail = msg(
                "Lines that would change: {count}, by {amount} yuan in all. Issue a correction, or put the data back.",
                count=len(changes),
                amount=show_fen(sum(line.new_fen - line.old_fen for line in changes)),
            )
            yield Task(msg("{month} has changed since it was closed", month=month), detail, _place(month))
        standing = [
            one for one in closing.tracked_statements(portfolio, each) if one.statement.due_fen and not one.paid_on
        ]
        if standing:
            unsent = sum(not (one.sent_on or one.is_replaced) for one in standing)
            detail = msg("Not sent: {unsent}. Not paid: {unpaid}.", unsent=unsent, unpaid=len(standing))
            yield Task(msg("Follow up the statements of {month}", month=month), detail, _place(month))


def _place(month: str) -> Place:
    return Place("settlement", "closing", first_day(month))
