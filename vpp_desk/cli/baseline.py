from collections.abc import Iterator
from datetime import date
from fractions import Fraction
from pathlib import Path

import click
import numpy as np

from vpp_desk.cli.common import day_option, file_argument, format_option, market_option, print_csv, report
from vpp_desk.core.clock import slot_time
from vpp_desk.core.curves import LOAD_PLACES, LOAD_SCALE
from vpp_desk.core.i18n import tr
from vpp_desk.core.money import grouped, round_div, unscaled
from vpp_desk.markets import all_markets
from vpp_desk.markets.interface.market import Baselines
from vpp_desk.services.settlement.settling import baselines
from vpp_desk.store.portfolio import Portfolio

_STAGES = list(dict.fromkeys(stage.id for each in all_markets() for stage in each.stages))


@click.command("baseline")
@file_argument
@market_option
@day_option
@click.option(
    "--stage", type=click.Choice(_STAGES), help="For a market whose baseline depends on the stage of bidding."
)
@format_option
def command(file: Path, market_id: str, day: date, stage: str | None, output: str) -> None:
    """Print our own baselines for a day."""
    with Portfolio.open(file) as portfolio:
        found = baselines(portfolio, market_id, day, stage)
    if output == "csv":
        _print_csv(found)
    else:
        _print_summary(found)
    report(found.findings)


def _print_csv(found: Baselines) -> None:
    rows = (
        (account, slot_time(slot), unscaled(units, LOAD_PLACES))
        for account, curve in _curves(found)
        for slot, units in curve
    )
    print_csv(("account", "time", "kw"), rows)


def _print_summary(found: Baselines) -> None:
    for account, curve in _curves(found):
        values_kw = [Fraction(units, LOAD_SCALE) for _, units in curve]
        if not values_kw:
            print(account, tr("no baseline"))
            continue
        mean = grouped(Fraction(sum(values_kw), len(values_kw)), 2)
        peak = grouped(max(values_kw), 2)
        print(account, tr("mean {mean} kW, peak {peak} kW, {count} points", mean=mean, peak=peak, count=len(values_kw)))


def _curves(found: Baselines) -> Iterator[tuple[str, list[tuple[int, int]]]]:
    for account, sums, counts in zip(found.accounts, found.sums, found.counts, strict=True):
        slots = [int(slot) for slot in np.flatnonzero(counts) if slot % found.step == 0]
        yield account, [(slot, round_div(int(sums[slot]), int(counts[slot]))) for slot in slots]
