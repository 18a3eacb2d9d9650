from datetime import date
from pathlib import Path

import click

from vpp_desk.cli.common import Cell, file_argument
from vpp_desk.core.columns import DAY
from vpp_desk.core.i18n import tr
from vpp_desk.markets import MARKET_IDS
from vpp_desk.services.demo.portfolio import SEED, make_demo


@click.command("demo")
@file_argument
@click.option("--market", "market_ids", type=click.Choice(MARKET_IDS), multiple=True, help="Only these markets.")
@click.option("--today", type=Cell(DAY), help="The day that the demo's months lead up to.")
@click.option("--seed", type=click.IntRange(0), default=SEED)
def command(file: Path, market_ids: tuple[str, ...], today: date | None, seed: int) -> None:
    """Make a demo portfolio."""
    make_demo(file, today, market_ids, seed).close()
    print(tr("Made the demo portfolio {path}", path=file))
