from pathlib import Path

import click

from vpp_desk.cli.common import file_argument, report
from vpp_desk.services.importing import import_files
from vpp_desk.store.portfolio import Portfolio


@click.command("import")
@file_argument
@click.argument("paths", nargs=-1, required=True, type=click.Path(path_type=Path))
def command(file: Path, paths: tuple[Path, ...]) -> None:
    """Read files, or every table in a folder, all or nothing."""
    is_new = not file.exists()
    try:
        with Portfolio.create(file) if is_new else Portfolio.open(file) as portfolio:
            report(import_files(portfolio, paths))
    except BaseException:
        if is_new:
            file.unlink(missing_ok=True)
        raise
