"""The review's tables, the same on the screen and in a member's report."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from vpp_desk.analysis.ledger.grids import side_fields
from vpp_desk.analysis.review.baseline_quality import Quality
from vpp_desk.analysis.review.event_day import EventReview, Outcome, outcome_of
from vpp_desk.analysis.review.scorecards import MonthResult, Scorecard
from vpp_desk.core.charts import DayChart
from vpp_desk.core.clock import slot_span
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import tr
from vpp_desk.core.money import grouped, rounded, unscaled, yuan
from vpp_desk.core.parties import Account
from vpp_desk.core.portfolio_tables import MARKET
from vpp_desk.markets.interface.settlement import Interval, Performance

STEADY = Fraction(5, 100)  # a smaller change in the delivery rate is not called a rise or a fall


def kwh(energy_wh: int | None) -> Decimal | None:
    return None if energy_wh is None else unscaled(energy_wh, 3)


def whole_percent(share: Fraction) -> int:
    return int(rounded(share * 100, 0))


def percent(share: Fraction | None) -> Decimal | None:
    return None if share is None else rounded(share * 100, 1)


def period_text(first: str, last: str) -> str:
    return first if first == last else tr("{first} to {last}", first=first, last=last)


def trend_text(trend: Fraction | None) -> str:
    if trend is None:
        return ""
    if abs(trend) < STEADY:
        return tr("→ steady")
    points = grouped(abs(trend) * 100, 0)
    return tr("↑ {points} points", points=points) if trend > 0 else tr("↓ {points} points", points=points)


def member_of(accounts: Mapping[str, Account], account: str) -> str:
    return accounts[account].member if account in accounts else account


def narrowed(grid: Grid) -> Grid:
    """For the screen: a header of several words takes two lines, so that its column is as narrow as its numbers."""

    def broken(label: str) -> str:
        words = label.split()
        halves = [(" ".join(words[:at]), " ".join(words[at:])) for at in range(1, len(words))]
        return "\n".join(min(halves, key=lambda pair: max(map(len, pair)), default=words))

    return replace(grid, fields=[replace(field, label=broken(str(field.label))) for field in grid.fields])


def _result(performance: Performance) -> str:
    outcome = outcome_of(performance)
    invalid = performance.intervals - performance.valid_intervals
    if outcome is Outcome.INVALID:
        return tr("{count} of {total} intervals not valid", count=invalid, total=performance.intervals)
    if outcome is Outcome.UNKNOWN:
        return tr("Cannot be judged")
    if outcome is Outcome.SHORT:
        return tr("Fell short")
    if performance.lost_fen > 0:
        return tr("Passed, with a loss")
    return tr("Delivered as asked") if performance.awarded_wh else tr("Standing by only")


def _told_apart(names: Mapping[str, str]) -> dict[str, str]:
    """A name that several accounts share is followed by the end of each one's number."""
    counts = Counter(names.values())
    return {account: f"{name} ({account[-4:]})" if counts[name] > 1 else name for account, name in names.items()}


def ranking_grid(event: EventReview, accounts: Mapping[str, Account]) -> Grid:
    """The first row is the sum."""
    fields = [
        Field(tr("Member")),
        Field(tr("Lost (yuan)"), 2),
        Field(tr("Shortfall (kWh)"), 1),
        Field(tr("Delivery (%)"), 1),
        Field(tr("How it went")),
        Field(tr("Account")),
        Field(tr("Awarded (kWh)"), 1),
        Field(tr("Delivered (kWh)"), 1),
    ]

    def cells(name: str, result: str, p: Performance) -> tuple[object, ...]:
        known = p.delivered_wh is not None
        rate = Fraction(p.delivered_wh or 0, p.awarded_wh) if known and p.awarded_wh else None
        lost = yuan(p.lost_fen) if known else None
        return name, lost, kwh(p.shortfall_wh), percent(rate), result, p.account, kwh(p.awarded_wh), kwh(p.delivered_wh)

    count = len(event.ranked)
    unknown = event.outcomes[Outcome.UNKNOWN]
    whole = tr("All accounts ({count})", count=count)
    if 0 < unknown < count:
        whole = tr("Total ({known} of {count} measured)", known=count - unknown, count=count)
    names = _told_apart({p.account: member_of(accounts, p.account) for p in event.ranked})
    rows = [cells(names[p.account], _result(p), p) for p in event.ranked]
    return Grid(tr("Accounts ranked by loss, {day}", day=event.day), fields, [cells(whole, "", event.total), *rows])


def interval_grid(intervals: Sequence[Interval], chart: DayChart) -> Grid:
    """Power is in the chart's unit. A figure that this market never gives has no column."""
    unit = chart.unit
    reference = tr("Instructed ({unit})", unit=unit) if chart.measures_delivery else tr("Baseline ({unit})", unit=unit)
    divisor, places = (1000, 3) if unit == "MW" else (1, 1)
    powers = {
        tr("Award ({unit})", unit=unit): [each.award_kw for each in intervals],
        reference: [each.baseline_kw for each in intervals],
        tr("Actual ({unit})", unit=unit): [each.actual_kw for each in intervals],
        tr("Effective ({unit})", unit=unit): [each.effective_kw for each in intervals],
    }
    powers = {label: column for label, column in powers.items() if any(kw is not None for kw in column)}
    fields = [Field(tr("Interval")), Field(tr("Verdict")), Field(tr("Lost (yuan)"), 2)]
    rows = [
        (
            slot_span(each.first_slot, each.slots),
            each.verdict,
            None if each.valid is None and not each.lost_fen else yuan(each.lost_fen),
            *(None if (kw := column[index]) is None else Fraction(kw) / divisor for column in powers.values()),
        )
        for index, each in enumerate(intervals)
    ]
    return Grid(tr("Verdicts"), [*fields, *(Field(label, places) for label in powers)], rows)


def card_member(card: Scorecard, accounts: Mapping[str, Account]) -> str:
    """With the member's code where it has one, since two may have the same name."""
    account = accounts.get(min(card.accounts))
    if account is None:
        return card.key
    return f"{account.member} ({account.member_id})" if account.member_id else account.member


def scorecard_grid(cards: Sequence[Scorecard], accounts: Mapping[str, Account], by_member: bool) -> Grid:
    fields = [
        Field(tr("Member")),
        Field(tr("Number of accounts"), 0) if by_member else Field(tr("Account")),
        Field(tr("Days taken part"), 0),
        Field(tr("Participation (%)"), 0),
        Field(tr("Delivery rate (%)"), 1),
        Field(tr("Valid intervals"), 0),
        Field(tr("Intervals measured"), 0),
        Field(tr("To members (yuan)"), 2),
        Field(tr("Charges deducted (yuan)"), 2),
        Field(tr("Revenue missed (yuan)"), 2),
        Field(tr("Trend")),
    ]
    rows = [
        [
            card_member(card, accounts),
            len(card.accounts) if by_member else card.key,
            card.day_count,
            percent(card.participation),
            percent(card.total.rate),
            card.total.valid_intervals,
            card.total.intervals,
            yuan(card.net_fen),
            yuan(card.charges_fen),
            yuan(card.total.lost_fen),
            trend_text(card.trend),
        ]
        for card in cards
    ]
    return Grid(tr("Scorecards"), fields, rows)


def _split_fields() -> list[Field]:
    return [*side_fields(), Field(tr("Margin rate (%)"), 1)]


def _split_cells(members_fen: int, operator_fen: int) -> list[Decimal | None]:
    total = members_fen + operator_fen
    rate = percent(Fraction(operator_fen, total)) if total > 0 else None
    return [yuan(total), yuan(members_fen), yuan(operator_fen), rate]


def margin_by_period_grid(months: Sequence[MonthResult], by_market: bool) -> Grid:
    groups: dict[str, list[MonthResult]] = {}
    for month in months if by_market else sorted(months, key=lambda each: each.month):
        groups.setdefault(MARKET.shown(month.market) if by_market else month.month, []).append(month)
    rows = [
        [
            name,
            *_split_cells(sum(m.members_fen for m in group), sum(m.operator_fen for m in group)),
            sum(len(m.unsettled_days) for m in group),
        ]
        for name, group in groups.items()
    ]
    first = Field(tr("Market") if by_market else tr("Month"))
    return Grid(tr("Operator's margin"), [first, *_split_fields(), Field(tr("Days not settled"), 0)], rows)


def margin_by_member_grid(
    months: Sequence[MonthResult], members: Sequence[Scorecard], accounts: Mapping[str, Account]
) -> Grid:
    """Largest margin first. The last row holds what belongs to no member, so the column adds up to the ledger."""
    ranked = sorted(members, key=lambda card: -card.margin_fen)
    rows = [[card_member(card, accounts), *_split_cells(card.net_fen, card.margin_fen)] for card in ranked]
    if rest := sum(month.operator_fen for month in months) - sum(card.margin_fen for card in members):
        rows.append([tr("Not attributable to one member"), yuan(rest), yuan(0), yuan(rest), None])
    return Grid(tr("Operator's margin"), [Field(tr("Member")), *_split_fields()], rows)


def _quality_verdict(quality: Quality) -> str:
    if not quality.is_judged:
        return tr("Too little to judge")
    return tr("Unreliable") if quality.is_unreliable else tr("Reliable")


def quality_grid(qualities: Sequence[Quality], accounts: Mapping[str, Account]) -> Grid:
    """Adding 0.0 turns a bias of -0.0 into 0.0."""
    fields = [
        Field(tr("Member")),
        Field(tr("Account")),
        Field(tr("Verdict")),
        Field(tr("Relative RMSE (%)"), 1),
        Field(tr("Bias (%)"), 1),
        Field(tr("Mean load (kW)"), 1),
        Field(tr("Days compared"), 0),
    ]
    rows = [
        [member_of(accounts, each.account), each.account, _quality_verdict(each)]
        + [None if share is None else round(share * 100, 1) + 0.0 for share in (each.rrmse, each.bias)]
        + [each.mean_kw, each.days]
        for each in qualities
    ]
    return Grid(tr("Baseline quality"), fields, rows)
