"""Who may bid, and between which capacities (§3.3, §4.4). The wizards and the advice share these limits."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from fractions import Fraction

import numpy as np

from vpp_desk.core.clock import add_months, days_between, first_day, month_of
from vpp_desk.core.curves import LOAD_SCALE, MISSING
from vpp_desk.core.findings import Finding, Severity, errors_in
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import Exact, plain
from vpp_desk.core.parties import Account, Terms
from vpp_desk.core.portfolio_tables import CONTRACTS
from vpp_desk.core.source import Source
from vpp_desk.markets.sichuan import baseline
from vpp_desk.markets.sichuan.baseline.barred_days import barred_days
from vpp_desk.markets.sichuan.eligibility import bid_limit_share, eligibility
from vpp_desk.markets.sichuan.pay.reserve import holdings
from vpp_desk.markets.sichuan.tables import AWARDS
from vpp_desk.markets.sichuan.words import MARKET_ID

LeftOut = list[tuple[str, Words]]


def kw_id(hour: int) -> str:
    """The grid's column for an hour's capacity."""
    return f"kw_{hour}"


def regions_of(text: str | None) -> list[str]:
    return list(dict.fromkeys(filter(None, re.split(r"[\s,，、;；]+", text or ""))))


@dataclass(frozen=True)
class Bidder:
    """A legal bid is 0, or a whole number of steps from `least_kw` to the hour's `most_kw`."""

    account: Account
    terms: Terms
    share: Fraction | None  # of its load, that a public account may bid
    least_kw: int
    most_kw: Mapping[int, int]  # 0 in an hour for which it may not bid
    cautions: Sequence[Finding]
    baseline_avg: Mapping[int, Fraction | None] = field(default_factory=dict)  # the grid's, where entered
    baseline_max: Mapping[int, Fraction | None] = field(default_factory=dict)
    reserve_kw: Fraction | None = None
    load_sums: Mapping[int, tuple[int, int]] = field(default_factory=dict)  # reserve: 0.0001 kW and points, by hour

    @property
    def public(self) -> bool:
        return self.share is not None

    def mean_load_kw(self, hours: Sequence[int]) -> Fraction | None:
        points = sum(self.load_sums[hour][1] for hour in hours)
        return Fraction(sum(self.load_sums[hour][0] for hour in hours), points * LOAD_SCALE) if points else None

    def limited(self, loads_kw: Mapping[int, Fraction | None], step: int) -> "Bidder":
        """With a public account's share of these loads as a further limit; without a load it cannot bid."""
        if self.share is None:
            return self
        limits = {h: min(most, steps_below(self.share * (loads_kw[h] or 0), step)) for h, most in self.most_kw.items()}
        return replace(self, most_kw={hour: kw if kw >= self.least_kw else 0 for hour, kw in limits.items()})


def steps_below(kw: Exact, step: int) -> int:
    return max(int(kw // step), 0) * step


def _entrants(source: Source, day: date, hours: Sequence[int], regions: Sequence[str]) -> tuple[list[Bidder], LeftOut]:
    """By the rules of entry and the account's own range. Accounts with only another market's contract are not asked."""
    rules = source.rules(MARKET_ID)
    contracts = source.contracts(MARKET_ID)
    barred = eligibility(source, day)
    step = rules.whole("bid_step_kw", day)
    elsewhere = in_other_markets(source)
    bidders: list[Bidder] = []
    left_out: LeftOut = []
    for number, account in source.accounts.items():
        if number in elsewhere:
            continue
        findings = barred.get(number, ())
        contract = contracts.on(number, day)
        least = max(-int(-Fraction(account.least_kw) // step) * step, step)
        most = steps_below(account.max_kw or 0, step)
        open_hours = {hour: most if account.is_available(hour) else 0 for hour in hours}
        if regions and account.region not in regions:
            left_out.append(
                (
                    number,
                    msg("Outside the regions of the demand")
                    if account.region
                    else msg("Its region is blank, and the demand is regional"),
                )
            )
        elif (errors := errors_in(findings)) or contract is None:
            left_out.extend((number, each.message) for each in errors)
        elif most < least:
            left_out.append(
                (number, msg("No multiple of {step} kW lies between its minimum and its maximum", step=step))
            )
        elif not any(open_hours.values()):
            left_out.append((number, msg("It is available only {hours}", hours=account.available_hours)))
        else:
            cautions = [each for each in findings if each.severity is Severity.WARNING]
            bidders.append(
                Bidder(
                    account, contract.terms, bid_limit_share(rules, account.category, day), least, open_hours, cautions
                )
            )
    return bidders, left_out


def in_other_markets(source: Source) -> set[str]:
    return set(source.read(CONTRACTS, only=("account",))["account"]) - source.contracts(MARKET_ID).by_account.keys()


def _too_small(bidder: Bidder) -> Words:
    share = plain((bidder.share or 0) * 100)
    return msg("{share}% of its load is below its minimum of {least} kW", share=share, least=bidder.least_kw)


def day_ahead_bidders(
    source: Source, day: date, hours: Sequence[int], regions: Sequence[str] = ()
) -> tuple[list[Bidder], LeftOut]:
    entrants, left_out = _entrants(source, day, hours, regions)
    ours = baseline.hourly(baseline.baselines(source, day, [each.account.account for each in entrants]))
    published = {
        (row["account"], row["hour"]): row
        for row in source.rows(AWARDS, day, day)
        if row["baseline_avg_kw"] is not None and row["baseline_max_kw"] is not None
    }
    held = holdings(source, month_of(day))
    step = source.rules(MARKET_ID).whole("bid_step_kw", day)
    bidders = []
    for index, entrant in enumerate(entrants):
        number = entrant.account.account
        averages = {}
        maxima = {}
        for hour in hours:
            given = published.get((number, hour))
            averages[hour] = Fraction(given["baseline_avg_kw"]) if given else ours.average_kw(index, hour)
            maxima[hour] = Fraction(given["baseline_max_kw"]) if given else ours.maximum_kw(index, hour)
        reserve_kw = held[number].capacity_kw if number in held else None
        bidder = replace(entrant, baseline_avg=averages, baseline_max=maxima, reserve_kw=reserve_kw).limited(
            averages, step
        )
        if any(bidder.most_kw.values()):
            bidders.append(bidder)
        elif all(kw is None for kw in averages.values()):
            left_out.append(
                (
                    number,
                    msg(
                        "Its limit is a share of its baseline, and there is none: import its load, or "
                        "enter the published baseline"
                    ),
                )
            )
        else:
            left_out.append((number, _too_small(bidder)))
    return bidders, sorted(left_out, key=lambda pair: pair[0])


def reserve_sample_days(source: Source, month: str) -> list[date]:
    first = first_day(add_months(month, -1))
    count = source.rules(MARKET_ID).whole("reserve_limit_last_day", first_day(month))
    return days_between(first, first + timedelta(count - 1))


def reserve_bidders(
    source: Source, month: str, hours: Sequence[int], regions: Sequence[str] = ()
) -> tuple[list[Bidder], LeftOut]:
    """`most_kw` is the account's own maximum: a public account's further limit depends on which hours it bids."""
    entrants, left_out = _entrants(source, first_day(month), hours, regions)
    public = [each.account.account for each in entrants if each.public]
    sums = _load_sums(source, public, reserve_sample_days(source, month), hours)
    bidders = []
    for entrant in entrants:
        bidder = replace(entrant, load_sums=sums.get(entrant.account.account, {}))
        means = [bidder.mean_load_kw([hour]) for hour in hours if bidder.most_kw[hour]] if bidder.public else []
        if bidder.share is None or any(kw is not None and kw * bidder.share >= bidder.least_kw for kw in means):
            bidders.append(bidder)
        elif all(kw is None for kw in means):
            left_out.append(
                (
                    bidder.account.account,
                    msg(
                        "Its limit is a share of its load in {month}, and none is imported", month=add_months(month, -1)
                    ),
                )
            )
        else:
            left_out.append((bidder.account.account, _too_small(bidder)))
    return bidders, sorted(left_out, key=lambda pair: pair[0])


def _load_sums(
    source: Source, accounts: Sequence[str], days: Sequence[date], hours: Sequence[int]
) -> dict[str, dict[int, tuple[int, int]]]:
    """Days of response or load management are left out, and missing points passed over."""
    points, _ = source.fitted_load(MARKET_ID, accounts, days)
    skipped = barred_days(source)
    used = np.array([[account not in skipped.accounts(day) for day in days] for account in accounts], dtype=bool)
    counted = (points != MISSING) & used.reshape(len(accounts), len(days), 1)
    shape = (len(accounts), len(days), 24, 4)
    totals = np.where(counted, points, 0).reshape(shape).sum((1, 3))
    counts = counted.reshape(shape).sum((1, 3))
    return {a: {h: (int(totals[i, h]), int(counts[i, h])) for h in hours} for i, a in enumerate(accounts)}
