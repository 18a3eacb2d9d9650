from datetime import date
from pathlib import Path

import click

from vpp_desk.cli.common import day_option, file_argument, format_option, market_option, print_csv, report
from vpp_desk.core.findings import warning
from vpp_desk.core.i18n import msg, tr
from vpp_desk.markets.interface.advice import STANCES, DayAdvice
from vpp_desk.services.bids.advising import advise_day
from vpp_desk.store.portfolio import Portfolio


@click.command("advise")
@file_argument
@market_option
@day_option
@click.option("--stance", type=click.Choice(STANCES), default="balanced", show_default=True)
@format_option
def command(file: Path, market_id: str, day: date, stance: str, output: str) -> None:
    """Advise bids for a day's events, from what was known two days before."""
    with Portfolio.open(file) as portfolio:
        advice = advise_day(portfolio, market_id, day, stance)
    if output == "csv":
        rows = ((each.account, hour, kw) for each in advice.accounts for hour, kw in each.bids_kw.items())
        print_csv(("account", "hour", "bid_kw"), rows)
    else:
        _print_summary(advice)
    report(
        warning("left-out", msg("Account {account} is left out. {cause}", account=account, cause=cause))
        for account, cause in advice.left_out
    )
    if not advice.accounts:
        report([warning("no-bidders", msg("No account can bid on {day}", day=day))])


def _print_summary(advice: DayAdvice) -> None:
    for label, value in advice.figures:
        print(f"{label}: {value}")
    hours = sorted({hour for each in advice.accounts for hour in each.bids_kw})
    if not advice.accounts:
        return
    width = max(len(each.account) for each in advice.accounts)
    print()
    print("kW".ljust(width), *(f"{hour:02d}:00".rjust(8) for hour in hours))
    for each in advice.accounts:
        print(each.account.ljust(width), *(f"{each.bids_kw.get(hour, 0):8,}" for hour in hours), "", each.reason)
    totals = (sum(each.bids_kw.get(hour, 0) for each in advice.accounts) for hour in hours)
    print(" " * width, *(f"{kw:8,}" for kw in totals), "", tr("Total"))
