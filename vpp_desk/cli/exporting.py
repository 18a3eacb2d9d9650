from pathlib import Path

import click

from vpp_desk.cli.common import file_argument, print_csv
from vpp_desk.services.tables.exporting import export_table
from vpp_desk.store.portfolio import Portfolio


@click.command("export")
@file_argument
@click.argument("table")
def command(file: Path, table: str) -> None:
    """Print a table, or `load`, as UTF-8 CSV that `import` reads back."""
    with Portfolio.open(file) as portfolio:
        print_csv(*export_table(portfolio, table))
